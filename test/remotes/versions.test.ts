import { describe, expect, it } from 'vitest';
import { connect } from '../../src/remotes/carddav/connection.js';
import { contentVersion } from '../../src/remotes/carddav/versions.js';
import { optionsFor } from '../support/connections.js';
import { startDouble } from '../support/doubles/carddav.js';
import { fetchCard, remoteContract, sampleCard } from '../support/remote-contract.js';
import { edited, isMultiget, methodsOf, noEtags, stage, withoutEtags } from './stage.js';

const CARD = sampleCard('changed');

describe.each([
  ['and with sync reports', {}],
  ['or sync reports', { noSyncReport: true }],
])('a server without ETags %s, as a Remote', (_, quirks) => {
  remoteContract(async () => {
    const server = await startDouble(quirks);
    server.inject(noEtags);
    const connection = connect(optionsFor(server));
    async function stop() {
      connection.close();
      await server.stop();
    }
    return { open: () => connection.open(server.url), stop };
  });
});

describe('a server without ETags', () => {
  it('is read in batches after the first, and not at all while its ctag stands', async () => {
    const { server, remote } = await stage(100, { noSyncReport: true }, { stopwatch: () => 0 });
    server.inject(noEtags);
    const { token } = await remote.list();
    expect(methodsOf(server).filter((method) => method === 'GET')).toHaveLength(10);
    server.requests.length = 0;
    expect((await remote.list(token)).cards).toEqual([]);
    expect(server.requests).toHaveLength(1);
  });

  it('is written to although it stamps each reading, and writes a report otherwise than a GET', async () => {
    let readings = 0;
    const serve = (card, asked) => card.replace('END:', `REV:${++readings}\r\nX-READ-BY:${asked.method}\r\nEND:`);
    const { server, remote } = await stage(1, { serve });
    server.inject(noEtags);
    await remote.list();
    const { etag } = await fetchCard(remote, '0.vcf');
    expect((await remote.put('0.vcf', CARD, etag)).status).toBe('done');
  });

  it('is written to although it answers 412 to any If-Match', async () => {
    const { server, remote } = await stage(1);
    server.inject((_, proceed) => withoutEtags(proceed()));
    const { etag } = await fetchCard(remote, '0.vcf');
    expect((await remote.put('0.vcf', CARD, etag)).status).toBe('done');
    expect(await server.get('0.vcf')).toBe(CARD);
  });

  it('is not written to while the card cannot be read', async () => {
    const { server, remote } = await stage(1);
    server.inject(noEtags);
    const { etag } = await fetchCard(remote, '0.vcf');
    server.inject((asked, proceed) => (asked.method === 'PUT' ? proceed() : { status: 403 }));
    expect(await remote.put('0.vcf', CARD, etag)).toEqual({ status: 'stale' });
    expect(methodsOf(server)).not.toContain('PUT');
  });
});

describe('the version of a content', () => {
  const card = sampleCard('a', 'NOTE:Zoë', 'TEL:1');

  it('is the same for text and bytes, whatever the line ends and folds', () => {
    expect(contentVersion(Buffer.from(`\ufeff${card.replace('NOTE:Z', 'NOTE:\r\n Z')}`))).toBe(
      contentVersion(card.replaceAll('\r', '').trim()),
    );
  });

  it('follows any value', () => {
    expect(contentVersion(card.replace('TEL:1', 'TEL:2'))).not.toBe(contentVersion(card));
  });
});

describe('a server with some ETags', () => {
  it('is not read by content because its multiget alone has none', async () => {
    const { server, remote } = await stage(1);
    server.inject((asked, proceed) => (isMultiget(asked) ? withoutEtags(proceed()) : proceed()));
    expect((await fetchCard(remote, '0.vcf')).etag).toBe('"1"');
  });

  it('has the ETag of a listing believed over one that a front server made weak', async () => {
    const { server, remote } = await stage(1);
    server.inject((asked, proceed) =>
      isMultiget(asked) ? { status: 501 } : { ...proceed(), headers: { etag: 'W/"1"' } },
    );
    expect((await fetchCard(remote, '0.vcf')).etag).toBe('"1"');
  });

  it('whose weak ETags never match is written to only while the card is unchanged', async () => {
    const { server, remote } = await stage(1);
    server.inject(({ headers: { 'if-match': match, ...headers }, ...asked }, proceed) => {
      if (match?.startsWith('W/')) return { status: 412 };
      return edited(proceed({ ...asked, headers }), (body) => body.replace('<getetag>', '<getetag>W/'));
    });
    const { etag } = await fetchCard(remote, '0.vcf');
    expect((await remote.put('0.vcf', CARD, etag)).status).toBe('done');
    expect(await remote.put('0.vcf', sampleCard('late'), etag)).toEqual({ status: 'stale' });
    expect(await server.get('0.vcf')).toBe(CARD);
  });
});
