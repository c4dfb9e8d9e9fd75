import { describe, expect, it } from 'vitest';
import { Spellings } from '../../src/remotes/carddav/spellings.js';
import { connectTo, failureOf } from '../support/connections.js';
import { fetchAll, fetchCard, sampleCard } from '../support/remote-contract.js';
import { methodsOf, respelling, stage } from './stage.js';

const CARD = sampleCard('changed');

/** A server that writes these spellings for its first cards, and understands no other. */
async function stageSpelling(...names) {
  const staged = await stage(names.length);
  const pairs = names.map((name, number) => [`/${number}.vcf`, `/${name}`]);
  staged.server.inject(respelling(...pairs));
  return { ...staged, nextRun: () => staged.connection.open(staged.server.url) };
}

describe("a card's href", () => {
  it.each([
    ['a+b.vcf', 'a%2Bb.vcf'],
    ['ada@example.org.vcf', 'ada%40example.org.vcf'],
    ['%c3%a9;v=(1).vcf', '%C3%A9%3Bv%3D%281%29.vcf'],
    ['a%7Eb%2Evcf', 'a~b.vcf'],
  ])('%s is %s to the sync, and goes back as it came in a later run too', async (name, href) => {
    const { server, remote, nextRun } = await stageSpelling(name);
    const { cards, token } = await remote.list();
    expect(cards.map((card) => card.href)).toEqual([href]);

    server.requests.length = 0;
    const later = nextRun();
    expect((await later.list(token)).cards).toEqual([]);
    expect((await later.put(href, CARD, cards[0].etag)).status).toBe('done');
    await later.remove(href, (await fetchCard(later, href)).etag);
    expect(methodsOf(server)).toEqual(['REPORT', 'PUT', 'REPORT', 'DELETE']);
    expect(await server.list()).toEqual([]);
  });

  it('keeps its own spelling among others of the same character', async () => {
    const { remote, nextRun } = await stageSpelling('a%2Bb.vcf', 'c+d.vcf', 'e%2bf+.vcf');
    const { cards, token } = await remote.list();
    const later = nextRun();
    await later.list(token);
    for (const { href, etag } of cards) expect((await later.put(href, CARD, etag)).status).toBe('done');
  });

  it('that comes to stand for two cards is unreadable, so that neither is taken for an edit of the other', async () => {
    const { server, remote, nextRun } = await stageSpelling('a%2Bb.vcf', 'a+b.vcf');
    await server.delete('1.vcf');
    const { token } = await remote.list();
    await server.put('1.vcf', sampleCard('twin'));
    const later = nextRun();
    expect(await later.list(token)).toMatchObject({ complete: true, cards: [{ href: 'a%2Bb.vcf', etag: '' }] });
    expect(await fetchAll(later, ['a%2Bb.vcf'])).toMatchObject([{ status: 'unreadable' }]);
    await server.delete('1.vcf');
    await later.list();
    expect((await fetchCard(later, 'a%2Bb.vcf')).text).toContain('UID:0.vcf');
  });

  it('is looked up by a caller that has not listed the book', async () => {
    const { server, remote } = await stageSpelling('a+b.vcf');
    expect(await remote.remove('a%2Bb.vcf', '"1"')).toEqual({ status: 'done' });
    expect(await server.list()).toEqual([]);
  });

  it('goes in its canonical spelling after a token that holds no spellings', async () => {
    const { server, remote } = await stage();
    await server.put('a@b.vcf', sampleCard('a'));
    expect(await remote.list('sync:urn:sync:1')).toMatchObject({ complete: false, cards: [] });
    expect((await remote.put('a%40b.vcf', CARD, '"1"')).status).toBe('done');
    expect(methodsOf(server)).toEqual(['REPORT', 'PUT']);
  });

  it('is never one that leaves the book', async () => {
    const { server, remote } = await stage();
    expect((await failureOf(remote.put('../a.vcf', CARD))).message).toContain('not the address of a card');
    expect(server.requests).toEqual([]);
  });
});

describe('the spellings in a token', () => {
  it('do not grow with the book', () => {
    const spellings = new Spellings('/book/');
    for (let number = 0; number < 1000; number++) spellings.learn(`${number}%40x.vcf`, `/book/${number}@x.vcf`);
    expect(spellings.saveIn('token').length).toBeLessThan(100);
  });

  it('lead to a complete listing when they are damaged', async () => {
    const { remote } = await stage(1);
    expect((await remote.list('spelled:{\nsync:urn:sync:1')).complete).toBe(true);
  });
});

describe("a book's path", () => {
  async function syncedAt(server, path) {
    const connection = connectTo({ ...server, url: server.origin + path });
    const [{ url }] = await connection.discover();
    const remote = connection.open(url);
    const { cards } = await remote.list();
    server.requests.length = 0;
    const hrefs = cards.map(({ href }) => href);
    const fetched = await fetchAll(remote, hrefs);
    expect((await remote.put('0.vcf', CARD, fetched[0].etag)).status).toBe('done');
    expect(methodsOf(server)).toEqual(['REPORT', 'PUT']);
    return new URL(url).pathname;
  }

  /** Changes the path of each request, and nothing in the replies. */
  const routing = (change) => (asked, proceed) => proceed({ ...asked, path: change(asked.path) });

  it.each([
    ['in another case', '/dav/books/ADA/contacts/', (path) => path.toLowerCase()],
    ['with a doubled slash', '//dav/books//ada/contacts/', (path) => path.replace(/\/+/g, '/')],
    ['under another name', '/short/', (path) => path.replace('/short/', '/dav/books/ada/contacts/')],
  ])("typed %s gives way to the server's own", async (_, path, change) => {
    const { server } = await stage(2);
    server.inject(routing(change));
    expect(await syncedAt(server, path)).toBe('/dav/books/ada/contacts/');
  });

  it.each(['/front/dav/books/ada/contacts/', '/front/dav/books/ada/', '/front/dav/'])(
    "keeps a proxy's prefix that the server does not know of, from %s",
    async (path) => {
      const { server } = await stage(2);
      server.inject(routing((path) => (path.startsWith('/front/') ? path.slice('/front'.length) : '/nowhere')));
      expect(await syncedAt(server, path)).toBe('/front/dav/books/ada/contacts/');
    },
  );

  it('is refused when the server calls it by a path that does not work', async () => {
    const { server } = await stage(2);
    server.inject(routing((path) => (path === '/short/' ? '/dav/books/ada/contacts/' : '/nowhere')));
    const error = await failureOf(connectTo({ ...server, url: `${server.origin}/short/` }).discover());
    expect(error.message).toContain('by another path, /dav/books/ada/contacts/');
  });

  it.each(['/dav/books/ada/a+b/', '/'])('stays as it came if no other spelling works, from %s', async (path) => {
    const { server } = await stage(2);
    server.inject(respelling(['/contacts/', '/a+b/']));
    expect(await syncedAt(server, path)).toBe('/dav/books/ada/a+b/');
  });

  it('is otherwise canonical, so that a mount keeps its address', async () => {
    const { server } = await stage(2, { book: 'a@b' });
    expect(await syncedAt(server, '/')).toBe('/dav/books/ada/a%40b/');
    expect(server.requests.at(-1).path).toBe('/dav/books/ada/a@b/0.vcf');
  });
});
