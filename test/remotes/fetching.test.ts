import { describe, expect, it } from 'vitest';
import { batchSize } from '../../src/remotes/carddav/pace.js';
import { failureOf } from '../support/connections.js';
import { multistatus, withStatus } from '../support/doubles/carddav.js';
import type { Answer, Fault } from '../support/doubles/loopback.js';
import { fetchAll, fetchCard, sampleCard } from '../support/remote-contract.js';
import { edited, halved, isMultiget, LOGIN_PAGE, methodsOf, stage } from './stage.js';

const INSTANT = { stopwatch: () => 0 };

function foundIn(answers: readonly { status: string; href: string }[]): string[] {
  return answers.flatMap(({ status, href }) => (status === 'found' ? [href] : [])).sort();
}

describe('batches', () => {
  it('grow while the server is quick', async () => {
    const { server, remote, hrefs } = await stage(1500, {}, INSTANT);
    expect(foundIn(await fetchAll(remote, [...hrefs, '0.vcf']))).toEqual(hrefs.toSorted());
    expect(server.requests).toHaveLength(4);
  });

  it('shrink for large cards, slow replies and a short time-out', () => {
    expect(batchSize({ cards: 100, bytes: 20 * 2 ** 20, milliseconds: 1 }, 60)).toBe(10);
    expect(batchSize({ cards: 100, bytes: 1, milliseconds: 10_000 }, 60)).toBe(50);
    expect(batchSize({ cards: 100, bytes: 1, milliseconds: 10_000 }, 4)).toBe(10);
    expect(batchSize({ cards: 1, bytes: 2 ** 30, milliseconds: 1 }, 60)).toBe(1);
  });

  it('are asked for no more than one ahead of a reader who stops', async () => {
    const { server, remote, hrefs } = await stage(500);
    for await (const _ of remote.fetch(hrefs)) break;
    await remote.list();
    expect(server.requests.filter(isMultiget).length).toBeLessThanOrEqual(2);
  });

  it('give way to one query when each href is slow, and what it omits is still fetched', async () => {
    let clock = 0;
    const { server, remote, hrefs } = await stage(200, {}, { stopwatch: () => clock });
    server.inject((asked, proceed) => {
      if (!isMultiget(asked)) return edited(proceed(), (body) => body.replace('/77.vcf', '/other.vcf'));
      clock += 2000;
      return proceed();
    });
    expect(foundIn(await fetchAll(remote, hrefs))).toEqual(hrefs.toSorted());
    expect(server.requests.map(isMultiget)).toEqual([true, false, true]);
  });

  it('are taken apart when their reply is too large, which costs only the oversized card', async () => {
    const { server, remote, hrefs } = await stage(3, {}, { maxReplyBytes: 10_000 });
    await server.put('1.vcf', sampleCard('big', `NOTE:${'x'.repeat(20_000)}`));
    const answers = await fetchAll(remote, hrefs);
    expect(foundIn(answers)).toEqual(['0.vcf', '2.vcf']);
    expect(answers).toContainEqual({ status: 'unreadable', href: '1.vcf', reason: 'it is too large' });
  });
});

describe("a gateway's time-out", () => {
  const sizeOf = ({ body }) => body.split('<d:href>').length - 1;

  it.each([504, 502, 524])('with %i halves the batch, and the later ones stay small', async (status) => {
    const { server, remote, hrefs } = await stage(200, {}, { ...INSTANT, concurrency: 1 });
    server.inject((asked, proceed) => (sizeOf(asked) > 30 ? { status } : proceed()));
    expect(foundIn(await fetchAll(remote, hrefs))).toEqual(hrefs.toSorted());
    expect(server.requests.map(sizeOf)).toEqual([10, 100, 50, 25, 25, 50, 25, 25, 50, 25, 25, 25, 15]);
  });

  it.each([
    ['a 503', { status: 503 }],
    ['a closed connection', 'hang up'],
  ])('that shows as %s halves it too', async (_, outcome) => {
    const { server, remote, hrefs } = await stage(10);
    server.inject((asked, proceed) => (sizeOf(asked) > 5 ? outcome : proceed()));
    expect(foundIn(await fetchAll(remote, hrefs))).toEqual(hrefs);
    expect(server.requests.map(sizeOf)).toEqual([10, 10, 10, 10, 5, 5]);
  });

  it('on one card costs only that card, and the batches grow again', async () => {
    const { server, remote, hrefs } = await stage(400, {}, INSTANT);
    server.inject(({ path, body }, proceed) => ((path + body).includes('/3.vcf') ? { status: 504 } : proceed()));
    const answers = await fetchAll(remote, hrefs);
    expect(answers.filter(({ status }) => status !== 'found')).toMatchObject([{ status: 'unreadable', href: '3.vcf' }]);
    expect(answers).toHaveLength(400);
    expect(server.requests.length).toBeLessThan(65);
  });

  it('on every card soon becomes an error of the book', async () => {
    const { server, remote, hrefs } = await stage(400);
    server.inject(({ method }, proceed) => (method === 'PROPFIND' ? proceed() : { status: 504 }));
    expect((await failureOf(fetchAll(remote, hrefs))).message).toContain('HTTP 504');
    expect(server.requests.length).toBeLessThan(25);
  });
});

describe('an object that is no vCard', () => {
  it.each([
    ['a mailing list', 'BEGIN:VLIST\r\nUID:choir\r\nEND:VLIST\r\n'],
    ['a text', 'notes for later'],
    ['a stored web page', '<html>My friends</html>'],
  ])('is found with its listed ETag when it is %s', async (_, text) => {
    const { server, remote } = await stage();
    await server.put('odd.vcf', text);
    expect(await fetchCard(remote, 'odd.vcf')).toMatchObject({ etag: (await remote.list()).cards[0]?.etag, text });
  });

  it.each(['', 'BEGIN:VCARD\r\nFN:Cut'])('is found as %j only if the server says that it is so short', async (text) => {
    const { server, remote } = await stage();
    await server.put('odd.vcf', text);
    expect(await fetchAll(remote, ['odd.vcf'])).toMatchObject([{ status: 'unreadable' }]);
    const length = `<getcontentlength>${text.length}</getcontentlength><getetag>`;
    server.inject((_, proceed) => edited(proceed(), (body) => body.replace('<getetag>', length)));
    expect((await fetchCard(remote, 'odd.vcf')).text).toBe(text);
  });
});

describe('a multiget', () => {
  it.each<[string, (honest: Answer) => Answer]>([
    ['is cut off', halved],
    ['is empty', () => multistatus()],
    ['fails as a whole', () => ({ status: 500 })],
    ['wrongly says 404', () => multistatus(withStatus('0.vcf', 404), withStatus('1.vcf', 404))],
    ['has empty cards', (honest) => edited(honest, (body) => body.replace(/BEGIN[^<]*/g, ''))],
    ['is ill-formed', (honest) => edited(honest, (body) => body.replace('FN:', '&#11;'))],
  ])('that %s gives way to GET', async (_, spoil) => {
    const { server, remote, hrefs } = await stage(2);
    server.inject((asked, proceed) => (isMultiget(asked) ? spoil(proceed()) : proceed()));
    const answers = await fetchAll(remote, hrefs);
    expect(foundIn(answers)).toEqual(hrefs);
    expect(methodsOf(server)).toEqual(['REPORT', 'GET', 'GET']);
  });

  it('with a control character in one card needs a GET for that card only', async () => {
    const { server, remote, hrefs } = await stage(5);
    await server.put('3.vcf', sampleCard('pasted', 'NOTE:a\u000bb'));
    expect(await fetchAll(remote, hrefs)).toContainEqual(
      expect.objectContaining({ href: '3.vcf', body: Buffer.from(sampleCard('pasted', 'NOTE:a\u000bb')) }),
    );
    expect(methodsOf(server)).toEqual(['REPORT', 'GET']);
  });
});

describe('a card', () => {
  it.each<[string, Fault]>([
    ['404', () => ({ status: 404 })],
    ['a login page', () => LOGIN_PAGE],
    ['an empty 207', () => multistatus()],
    ['half a reply', (_, proceed) => halved(proceed())],
  ])('is not missing when every request gets %s', async (_, fault) => {
    const { server, remote, hrefs } = await stage(2);
    server.inject(fault);
    expect((await failureOf(fetchAll(remote, hrefs))).code).toBe('remote');
  });

  it.each<[string, (honest: Answer) => Answer]>([
    ['forbidden', () => ({ status: 403 })],
    ['a 500', () => ({ status: 500 })],
    ['locked', () => ({ status: 423 })],
    ["a firewall's page", () => LOGIN_PAGE],
    ["a front server's text", () => ({ status: 200, body: 'Back soon' })],
    ['cut off', halved],
    ['a redirect to a 404', () => ({ status: 302, headers: { location: '/nowhere' } })],
  ])('is unreadable when it alone is %s', async (_, spoil) => {
    const { server, remote, hrefs } = await stage(2);
    server.inject((asked, proceed) => {
      if (isMultiget(asked)) return { status: 500 };
      return asked.method === 'GET' && asked.path.endsWith('/0.vcf') ? spoil(proceed()) : proceed();
    });
    expect((await fetchAll(remote, hrefs)).map(({ status }) => status)).toEqual(['unreadable', 'found']);
  });

  it('gets its listed ETag even where GET gives none', async () => {
    const { server, remote } = await stage(1);
    server.inject((asked, proceed) => (isMultiget(asked) ? { status: 501 } : { ...proceed(), headers: {} }));
    expect((await fetchCard(remote, '0.vcf')).etag).toBe((await remote.list()).cards[0]?.etag);
  });

  it('keeps a photo link on a server that is not known to make them', async () => {
    const { server, remote } = await stage();
    const card = sampleCard('a', `PHOTO;VALUE=uri:${server.origin}/me.png`);
    await server.put('a.vcf', card);
    expect((await fetchCard(remote, 'a.vcf')).text).toBe(card);
  });
});
