import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/connections.js';
import { described, multistatus, withStatus } from '../support/doubles/carddav.js';
import type { Fault } from '../support/doubles/loopback.js';
import { sampleCard } from '../support/remote-contract.js';
import { dated, edited, halved, LOGIN_PAGE, methodsOf, stage } from './stage.js';

const BROKEN: Record<string, Fault> = {
  'a login page': () => LOGIN_PAGE,
  'a web page sent as 207': () => ({ ...LOGIN_PAGE, status: 207 }),
  'an empty 207': () => multistatus(),
  'a 207 with no body': () => ({ status: 207 }),
  'half a reply': (_, proceed) => halved(proceed()),
  'a 401': () => ({ status: 401 }),
  'a 403': () => ({ status: 403 }),
  'a 404': () => ({ status: 404 }),
  'a 500': () => ({ status: 500 }),
  'a 404 for the book inside a 207': ({ path }) => multistatus(withStatus(path, 404), '<sync-token>t</sync-token>'),
  'cards of another book': (_, proceed) => edited(proceed(), (body) => body.replaceAll('/contacts/', '/other/')),
  'a closed connection': () => 'hang up',
};

describe.each([
  ['with sync-collection', {}],
  ['without sync-collection', { noSyncReport: true }],
])('listing a server %s', (_, quirks) => {
  it.each(Object.keys(BROKEN))('takes %s for an error, not for an empty or unchanged book', async (name) => {
    const { server, remote } = await stage(3, quirks);
    const { token } = await remote.list();
    await server.put('new.vcf', sampleCard('new'));
    server.inject(BROKEN[name]);
    expect((await failureOf(remote.list())).message).toContain('"home"');
    expect((await failureOf(remote.list(token))).message).toContain('"home"');
  });

  it('costs one request when nothing has changed', async () => {
    const { server, remote } = await stage(3, quirks);
    const { token } = await remote.list();
    server.requests.length = 0;
    expect(await remote.list(token)).toMatchObject({ complete: false, cards: [], removed: [], token });
    expect(server.requests.map(({ headers }) => headers.depth)).toEqual(['0']);
  });

  it.each([
    ['Sun, 06 Nov 1994 08:49:37 GMT', '1994-11-06T08:49:37.000Z'],
    ['Sunday, 06-Nov-94 08:49:37 GMT', '1994-11-06T08:49:37.000Z'],
    ['Sun, 06 Nov 1994 08:49:37 +0100', '1994-11-06T07:49:37.000Z'],
    ['0', undefined],
    ['Someday, 08:49:37 GMT', undefined],
    ['Sun, 06 Nov 19940 08:49:37 GMT', undefined],
  ])('reads "Date: %s" as the time %s, also when nothing has changed', async (date, time) => {
    const { server, remote } = await stage(1, quirks);
    server.inject(dated(date));
    const first = await remote.list();
    expect(first.serverTime).toBe(time);
    expect((await remote.list(first.token)).serverTime).toBe(time);
  });
});

describe('a sync report', () => {
  it('is all that a complete listing needs', async () => {
    const { server, remote } = await stage(3);
    expect((await remote.list()).cards).toHaveLength(3);
    expect(methodsOf(server)).toEqual(['REPORT']);
  });

  it('is followed through its pages, where a later page overrules an earlier one', async () => {
    const { server, remote } = await stage(5, { pageSize: 2 });
    server.inject(async (_, proceed) => {
      if (server.requests.length === 2) await server.delete('0.vcf');
      return proceed();
    });
    expect((await remote.list()).cards.map(({ href }) => href)).toEqual(['1.vcf', '2.vcf', '3.vcf', '4.vcf']);
  });

  it.each<[string, Fault]>([
    ['makes no progress', ({ path }) => multistatus(withStatus(path, 507), '<sync-token>same</sync-token>')],
    ['has no token', (_, proceed) => edited(proceed(), (body) => body.replace(/<sync-token>.*<\/sync-token>/, ''))],
    ['is an empty 207', () => multistatus()],
    ['is cut off', (_, proceed) => halved(proceed())],
    ['gets a web page', () => LOGIN_PAGE],
    ["gets a front server's 404", () => ({ ...LOGIN_PAGE, status: 404 })],
    ["gets a firewall's 406", () => ({ ...LOGIN_PAGE, status: 406 })],
  ])('that %s gives way to PROPFIND, and then to the ctag', async (_, fault) => {
    const { server, remote } = await stage(2);
    const before = await remote.list();
    await server.delete('0.vcf');
    server.inject((asked, proceed) => (asked.method === 'REPORT' ? fault(asked, proceed) : proceed()));
    const listing = await remote.list(before.token);
    expect(listing).toMatchObject({ complete: true, cards: [{ href: '1.vcf' }] });
    server.requests.length = 0;
    expect((await remote.list(listing.token)).cards).toEqual([]);
    expect(methodsOf(server)).toEqual(['PROPFIND']);
  });

  it('that is too slow for a gateway gives way to PROPFIND, and is used again for the changes', async () => {
    const { server, remote } = await stage(2);
    server.inject(({ method, body }, proceed) =>
      method === 'REPORT' && !body.includes('urn:sync') ? { status: 504 } : proceed(),
    );
    const { cards, token } = await remote.list();
    expect(cards).toHaveLength(2);
    await server.delete('0.vcf');
    expect(await remote.list(token)).toMatchObject({ complete: false, removed: ['0.vcf'] });
  });

  it('is not believed when it says that a full book is empty', async () => {
    const { server, remote } = await stage(2);
    server.inject(({ method }, proceed) =>
      method === 'REPORT' ? multistatus('<sync-token>t</sync-token>') : proceed(),
    );
    expect((await remote.list()).cards).toHaveLength(2);
  });

  it.each([400, 403, 500])('gives way to a complete listing when its token gets %i', async (badTokenStatus) => {
    const { remote } = await stage(2, { badTokenStatus });
    const listing = await remote.list(`${(await remote.list()).token}99`);
    expect([listing.complete, listing.cards.length]).toEqual([true, 2]);
  });

  it('keeps a card whose ETag is withheld, and passes over folders', async () => {
    const { server, remote } = await stage();
    server.inject(({ path, body }, proceed) =>
      body.includes('sync-collection')
        ? multistatus(withStatus(`${path}a.vcf`, 403), described(`${path}sub/`, ''), '<sync-token>t</sync-token>')
        : proceed(),
    );
    expect(await remote.list()).toMatchObject({ cards: [{ href: 'a.vcf', etag: '' }], removed: [] });
  });
});

describe('a listing by PROPFIND', () => {
  it('shows again a change that was made while it ran', async () => {
    const { server, remote } = await stage(1, { noSyncReport: true });
    server.inject(async ({ headers }, proceed) => {
      const answer = proceed();
      if (headers.depth === '1') await server.put('late.vcf', sampleCard('late'));
      return answer;
    });
    const { token } = await remote.list();
    server.inject();
    expect((await remote.list(token)).cards.map(({ href }) => href)).toContain('late.vcf');
  });

  it.each([
    ['empty', () => multistatus()],
    ['marked as cut short', (path: string) => multistatus(described(`${path}0.vcf`, ''), withStatus(path, 507))],
  ])('is an error when it alone is %s', async (_, answer) => {
    const { server, remote } = await stage(2, { noSyncReport: true });
    server.inject(({ headers, path }, proceed) => (headers.depth === '1' ? answer(path) : proceed()));
    expect((await failureOf(remote.list())).message).toContain('a listing that');
  });
});
