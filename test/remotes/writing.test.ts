import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/connections.js';
import { davError, multistatus, withStatus } from '../support/doubles/carddav.js';
import type { Answer, Fault } from '../support/doubles/loopback.js';
import { fetchCard, sampleCard } from '../support/remote-contract.js';
import { LOGIN_PAGE, methodsOf, stage } from './stage.js';

const CARD = sampleCard('new');

function onPut(answer: Answer): Fault {
  return ({ method }, proceed) => (method === 'PUT' ? answer : proceed());
}

describe('a write', () => {
  it.each<[string, Answer, string]>([
    ['400', { status: 400 }, 'refused'],
    ['403', { status: 403 }, 'refused'],
    ['409', davError(409, 'C:no-uid-conflict'), 'refused'],
    ['413', { status: 413 }, 'refused'],
    ['415', { status: 415 }, 'refused'],
    ['507 for its size', davError(507, 'C:max-resource-size'), 'refused'],
    ['412 inside a 207', multistatus(withStatus('new.vcf', 412)), 'stale'],
    ['an empty 207', multistatus(), 'unknown'],
    ['502', { status: 502 }, 'unknown'],
    ['503 with no time', { status: 503 }, 'unknown'],
    ['303', { status: 303, headers: { location: 'new.vcf' } }, 'unknown'],
    ['302 to a card', { status: 302, headers: { location: 'other.vcf' } }, 'unknown'],
  ])('that gets %s is sent once, and judged', async (_, answer, status) => {
    const { server, remote } = await stage();
    server.inject(onPut(answer));
    expect((await remote.put('new.vcf', CARD)).status).toBe(status);
    expect(methodsOf(server).filter((method) => method !== 'PROPFIND')).toEqual(['PUT']);
  });

  it.each([401, 405, 507])('that gets %i concerns the whole book', async (status) => {
    const { server, remote } = await stage();
    server.inject(onPut({ status }));
    expect((await failureOf(remote.put('new.vcf', CARD))).message).toContain(`HTTP ${status}`);
  });

  it('to a read-only book is an error that suggests pulling', async () => {
    const { remote } = await stage(0, { readOnly: true });
    expect((await failureOf(remote.put('new.vcf', CARD))).hint).toContain('--mode pull');
  });

  it('follows its card to a new place as a PUT', async () => {
    const { server, connection } = await stage();
    const location = `${server.url}new.vcf`;
    server.inject(({ path }, proceed) =>
      path.startsWith('/old/') ? { status: 301, headers: { location } } : proceed(),
    );
    expect((await connection.open(`${server.origin}/old/`).put('new.vcf', CARD)).status).toBe('done');
    expect([methodsOf(server), await server.get('new.vcf')]).toEqual([['PUT', 'PUT'], CARD]);
  });

  it('says where the server put the card', async () => {
    const { server, remote } = await stage();
    server.inject(onPut({ status: 201, headers: { location: `${server.url}a@b` } }));
    expect(await remote.put('new.vcf', CARD)).toEqual({ status: 'done', movedTo: 'a%40b' });
  });

  it('returns an unquoted ETag as it came', async () => {
    const { server, remote } = await stage(1, { unquotedEtags: true });
    const { etag } = await fetchCard(remote, '0.vcf');
    expect((await remote.put('0.vcf', CARD, etag)).status).toBe('done');
    expect(server.requests.at(-1)?.headers['if-match']).toBe('1.10');
  });

  it('is never sent without a condition', async () => {
    const { server, remote } = await stage(1);
    expect(await remote.put('0.vcf', CARD, '')).toEqual({ status: 'stale' });
    expect(await remote.remove('0.vcf', '')).toEqual({ status: 'stale' });
    expect(server.requests).toEqual([]);
  });

  it('is sent again after a 429', async () => {
    const { server, remote } = await stage();
    server.inject((_, proceed) => (server.requests.length === 1 ? { status: 429 } : proceed()));
    expect((await remote.put('new.vcf', CARD)).status).toBe('done');
  });
});

describe('a write that is blocked', () => {
  const page = (status: number) => ({ ...LOGIN_PAGE, status, body: '<html><title>Request rejected</title></html>' });
  const onWrite =
    (answer: Answer): Fault =>
    ({ method }, proceed) =>
      ['PUT', 'DELETE'].includes(method) ? answer : proceed();

  it.each<[string, Answer, string]>([
    ['403', { status: 403 }, 'does not allow the write (HTTP 403)'],
    ['423', davError(423, 'lock-token-submitted'), 'is locked on the server (HTTP 423, lock-token-submitted)'],
    ...[200, 400, 403, 406, 451, 501].map((status) => [
      `a page with ${status}`,
      page(status),
      `a firewall before it, blocked the write (HTTP ${status}, a web page titled "Request rejected")`,
    ]),
    ['302 to a page', { status: 302, headers: { location: '/blocked' } }, 'blocked the write (HTTP 302)'],
  ])('by %s is the passing trouble of that card, however many there are', async (_, answer, reason) => {
    const { server, remote } = await stage(1);
    const refusal = { status: 'refused', reason: expect.stringContaining(reason), mayPass: true };
    server.inject(onWrite(answer));
    for (const name of ['a', 'b', 'c']) expect(await remote.put(`${name}.vcf`, CARD)).toEqual(refusal);
    expect(await remote.put('0.vcf', CARD, '"1"')).toEqual(refusal);
    expect(await remote.remove('0.vcf', '"1"')).toEqual(refusal);
    server.inject();
    expect((await remote.put('0.vcf', CARD, '"1"')).status).toBe('done');
  });

  it("by a front server's 404 is not taken for a changed card, though a deletion counts as done", async () => {
    const { server, remote } = await stage(1);
    server.inject(onWrite(page(404)));
    expect(await remote.put('0.vcf', CARD, '"1"')).toMatchObject({ status: 'refused', mayPass: true });
    expect(await remote.remove('0.vcf', '"1"')).toEqual({ status: 'done' });
  });

  it('for want of a privilege concerns one card, unless it is the right to create', async () => {
    const { server, remote } = await stage(1);
    server.inject(onPut(davError(403, 'need-privileges')));
    expect(await remote.put('0.vcf', CARD, '"1"')).toMatchObject({ status: 'refused', mayPass: true });
    expect((await failureOf(remote.put('new.vcf', CARD))).hint).toContain('--mode pull');
  });

  it('with every other request concerns the whole book', async () => {
    const { server, remote } = await stage();
    server.inject(() => page(403));
    expect((await failureOf(remote.put('new.vcf', CARD))).hint).toContain('firewall');
    server.inject(() => LOGIN_PAGE);
    expect((await remote.put('new.vcf', CARD)).status).toBe('unknown');
  });

  it('only in appearance, by a page after it was made, is unknown', async () => {
    const { server, remote } = await stage();
    server.inject(({ method }, proceed) => ({ ...proceed(), ...(method === 'PUT' && LOGIN_PAGE) }));
    expect((await remote.put('new.vcf', CARD)).status).toBe('unknown');
  });
});

describe('a write whose reply is lost', () => {
  it('is unknown and not repeated, and the next write waits for the server to be well', async () => {
    const { server, remote } = await stage();
    server.inject((_, proceed) => {
      proceed();
      return 'hang up';
    });
    expect((await remote.put('new.vcf', CARD)).status).toBe('unknown');
    expect((await failureOf(remote.put('next.vcf', CARD))).code).toBe('network');
    expect(methodsOf(server).filter((method) => method === 'PUT')).toHaveLength(1);
    expect(await server.list()).toEqual(['new.vcf']);
  });

  it('is unknown when it is stopped in flight', async () => {
    const stopping = new AbortController();
    const { server, remote } = await stage(1, {}, { signal: stopping.signal });
    server.inject(() => {
      stopping.abort();
      return 'stall';
    });
    expect((await remote.remove('0.vcf', '"1"')).status).toBe('unknown');
  });

  it('is an error if it never left', async () => {
    const { server, remote } = await stage();
    await server.stop();
    expect((await failureOf(remote.put('new.vcf', CARD))).message).toContain('Cannot reach');
  });
});

describe('a 500', () => {
  it('that one card always provokes refuses that card only', async () => {
    const { remote } = await stage(0, { refuse: (card) => (card.includes('poison') ? { status: 500 } : undefined) });
    expect(await remote.put('bad.vcf', sampleCard('poison'))).toEqual({
      status: 'refused',
      reason: 'HTTP 500',
      mayPass: true,
    });
    expect((await remote.put('new.vcf', CARD)).status).toBe('done');
  });

  it('that passes is overcome, once the card is seen not to have been written', async () => {
    const { server, remote } = await stage();
    server.inject((_, proceed) => (server.requests.length === 1 ? { status: 500 } : proceed()));
    expect((await remote.put('new.vcf', CARD)).status).toBe('done');
    expect(methodsOf(server)).toEqual(['PUT', 'PROPFIND', 'PROPFIND', 'PUT']);
  });

  it('after the card was written is unknown', async () => {
    const { server, remote } = await stage();
    server.inject(({ method }, proceed) => ({ ...proceed(), ...(method === 'PUT' && { status: 500 }) }));
    expect((await remote.put('new.vcf', CARD)).status).toBe('unknown');
  });

  it('to every request blames no card', async () => {
    const { server, remote } = await stage();
    server.inject(() => ({ status: 500 }));
    expect((await remote.put('new.vcf', CARD)).status).toBe('unknown');
  });

  it('to one card after another becomes an error of the book', async () => {
    const { remote } = await stage(0, { refuse: () => ({ status: 500 }) });
    await remote.put('a.vcf', CARD);
    await remote.put('b.vcf', CARD);
    expect((await failureOf(remote.put('c.vcf', CARD))).message).toContain('takes no writes');
  });
});
