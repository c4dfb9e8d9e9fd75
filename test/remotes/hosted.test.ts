import { describe, expect, it } from 'vitest';
import { connect } from '../../src/remotes/carddav/connection.js';
import type { ConnectionOptions } from '../../src/remotes/options.js';
import { connectTo, failureOf, optionsFor } from '../support/connections.js';
import { type Double, startDouble } from '../support/doubles/carddav.js';
import { startFastmail } from '../support/doubles/fastmail.js';
import { startGoogle } from '../support/doubles/google.js';
import { startICloud } from '../support/doubles/icloud.js';
import { startNextcloud } from '../support/doubles/nextcloud.js';
import { createCard, fetchAll, fetchCard, remoteContract, sampleCard } from '../support/remote-contract.js';
import { during, edited } from './stage.js';

type Hosted = Double & Pick<ConnectionOptions, 'provider' | 'oauth'>;

function optionsOf(double: Hosted): ConnectionOptions {
  const { provider, oauth } = double;
  return optionsFor(double, { url: provider?.address ?? double.origin, provider, oauth });
}

async function stageHosted<Server extends Hosted>(starting: Promise<Server>) {
  const server = await during(starting);
  const connection = connectTo(server, optionsOf(server));
  return { server, connection, remote: connection.open(server.url) };
}

describe.each<[string, () => Promise<Hosted>, string]>([
  ['Google', startGoogle, 'Address Book'],
  ['iCloud', startICloud, 'card'],
  ['Nextcloud', startNextcloud, 'Contacts'],
  ['Fastmail', startFastmail, 'Personal'],
])('a double of %s', (_, start, name) => {
  remoteContract(async () => {
    const double = await start();
    const connection = connect(optionsOf(double));
    async function stop() {
      connection.close();
      await double.stop();
    }
    return { open: () => connection.open(double.url), stop };
  });

  it("shows the user's one book from the provider's address", async () => {
    const { server, connection } = await stageHosted(start());
    expect(await connection.discover()).toEqual([{ url: server.url.replace('@', '%40'), name, readOnly: false }]);
  });
});

describe('Google', () => {
  it('has a new card found under the href that it chose', async () => {
    const { server, remote } = await stageHosted(startGoogle());
    for (const name of ['a', 'b']) await remote.put(`${name}.vcf`, sampleCard(name, 'CATEGORIES:x'));
    const [first, second] = await server.list();
    expect(await fetchAll(remote, ['a.vcf', 'b.vcf'])).toMatchObject([
      { href: 'a.vcf', movedTo: first, body: expect.stringContaining('FN:Person a') },
      { href: 'b.vcf', movedTo: second, body: expect.not.stringContaining('CATEGORIES') },
    ]);
  });

  it('gets no duplicate from writes to the href that a card was put to', async () => {
    const { server, remote } = await stageHosted(startGoogle());
    const { href, etag, text } = await createCard(remote, 'a');
    expect(await remote.put('a.vcf', text)).toEqual({ status: 'stale' });
    expect(await remote.put('a.vcf', text, etag)).toMatchObject({ status: 'done', movedTo: href });
    expect(await server.list()).toEqual([href]);
  });

  it('is not written to when the check before the write fails', async () => {
    const { server, remote } = await stageHosted(startGoogle());
    const { href, etag } = await createCard(remote, 'a');
    server.inject(({ method }, proceed) => (method === 'REPORT' ? { status: 500 } : proceed()));
    expect((await failureOf(remote.remove(href, etag))).code).toBe('remote');
    expect(await fetchAll(remote, ['a.vcf'])).toMatchObject([{ status: 'unreadable' }]);
    expect(await server.list()).toEqual([href]);
  });
});

describe('iCloud', () => {
  const image = Buffer.from('\xff\xd8\xff\xe0 a small picture', 'latin1').toString('base64');
  const photo = `PHOTO;ENCODING=b;TYPE=JPEG:${image}`;

  it('has its photo links fetched with the login and inlined', async () => {
    const { remote } = await stageHosted(startICloud());
    const { text, partial } = await createCard(remote, 'a', photo);
    expect(text).toBe(sampleCard('a', `PHOTO;X-ABCROP-RECTANGLE=ABClipRect_1&0&0&9&9;ENCODING=b;TYPE=JPEG:${image}`));
    expect(partial).toBeUndefined();
  });

  it.each([401, 404, 503, 200])('gives a partial card when its photo gets a page with status %i', async (status) => {
    const { server, remote } = await stageHosted(startICloud());
    server.inject(({ path }, proceed) => (path.startsWith('/photos/') ? { status, body: '<html/>' } : proceed()));
    expect(await createCard(remote, 'a', photo)).toMatchObject({ text: sampleCard('a', 'PHOTO:'), partial: true });
  });

  it('has a photo link to another site left alone', async () => {
    const { remote } = await stageHosted(startICloud());
    const other = await during(startDouble());
    const link = `PHOTO;VALUE=uri:${other.origin}/me.jpg`;
    expect((await createCard(remote, 'a', link)).text).toBe(sampleCard('a', link));
    expect(other.requests).toEqual([]);
  });

  it('refuses a large photo with its limits as the reason', async () => {
    const { remote } = await stageHosted(startICloud());
    const written = await remote.put('a.vcf', sampleCard('a', photo.replace(image, 'AAAA'.repeat(80_000))));
    expect(written).toMatchObject({ status: 'refused', reason: expect.stringContaining('224 KB a photo') });
  });

  it('asks for an app-specific password when the login fails', async () => {
    const server = await during(startICloud());
    const connection = connectTo(server, { ...optionsOf(server), password: async () => 'wrong' });
    expect((await failureOf(connection.discover())).hint).toContain('app-specific');
  });
});

describe('Nextcloud', () => {
  it.each([
    ['says so', (body: string) => body],
    [
      'does not say so',
      (body: string) => body.replace(/<response><href>[^<]*<\/href><status>[^<]* 507.*?<\/response>/, ''),
    ],
  ])('is listed in full when a report stops at 2,500 entries and %s', async (_, edit) => {
    const { server, remote } = await stageHosted(startNextcloud());
    const { token } = await remote.list();
    for (let number = 0; number < 2600; number++) await server.put(`${number}.vcf`, sampleCard(`${number}`));
    server.inject((_, proceed) => edited(proceed(), edit));
    expect([(await remote.list()).cards.length, (await remote.list(token)).cards.length]).toEqual([2600, 2600]);
  });

  it('refuses a card with two REV lines', async () => {
    const { remote } = await stageHosted(startNextcloud());
    const card = sampleCard('a', 'REV:20240101T000000Z', 'REV:20250101T000000Z');
    expect(await remote.put('a.vcf', card)).toEqual({ status: 'refused', reason: 'HTTP 415' });
  });
});

describe('Fastmail', () => {
  const card = sampleCard('a', 'PHOTO:data:image/png;base64,AAAA').replace('3.0', '4.0');

  it('gives a 4.0 photo whole', async () => {
    const { server, remote } = await stageHosted(startFastmail());
    await server.put('a.vcf', card);
    expect((await fetchCard(remote, 'a.vcf')).text).toBe(card);
  });

  it('gives a partial card when the 4.0 form cannot be had', async () => {
    const { server, remote } = await stageHosted(startFastmail());
    await server.put('a.vcf', card);
    server.inject(({ method }, proceed) => (method === 'GET' ? { status: 406 } : proceed()));
    expect(await fetchCard(remote, 'a.vcf')).toMatchObject({ text: sampleCard('a', 'PHOTO:'), partial: true });
  });
});
