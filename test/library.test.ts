import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, it, onTestFinished } from 'vitest';
import * as library from '../src/index.js';
import { installation } from './support/cli.js';
import { startDouble } from './support/doubles/carddav.js';
import { temporaryFolder } from './support/folders.js';
import { vcard } from './support/trees.js';

const EXPORTS = `
  OsidError TempodexError VERSION ValidationError addFeed allEmailAddresses always atDate atprotoDid atprotoHandle
  atprotoServices bestUrl blueskyHandle compare current currentEmail currentOrganization currentOrganizations
  currentServices currentUrl decodeContact discourse emailAt emailOfString emailsAt encodeContact filter
  formatContact formatDate github githubHandle instagram isCurrent linkedin linkedinHandle makeContact makeEmail
  makeFeed makeOrg makeRange makeService makeUrl mastodon mastodonHandle matrix name openTempodex organizationAt
  overlaps parseActivityPubVariant parseAtprotoServiceType
  parseContactKind parseCountryCode parseDateString parseEmailAddress parseEmailType
  parseFeedType parsePhoneNumber parsePostalAddress parseServiceKind parseWebsite peertube primaryName primaryService
  removeFeed serviceOfUrl servicesAt servicesOfKind setAtprotoDid threads toE164 today twitter twitterHandle urlAt
  urlOfString validAt zulip
`;

async function open(options = {}) {
  const tempodex = await library.openTempodex({ home: temporaryFolder(), ...options });
  onTestFinished(() => tempodex.close());
  return tempodex;
}

it('exports exactly these names', () => {
  expect(Object.keys(library).sort()).toEqual(EXPORTS.trim().split(/\s+/));
});

it('gives through each subpath a part of what the root exports', async () => {
  const parts = [
    await import('../src/entries/v1.js'),
    await import('../src/entries/osid.js'),
    await import('../src/entries/values.js'),
  ];
  expect({ ...library }).toEqual(
    Object.assign({ openTempodex: library.openTempodex, TempodexError: library.TempodexError }, ...parts),
  );
});

it('runs the examples of its manual, which print nothing', () => {
  const folder = temporaryFolder();
  const installed = join(folder, 'node_modules', 'tempodex');
  mkdirSync(installed, { recursive: true });
  cpSync('package.json', join(installed, 'package.json'));
  symlinkSync(inject('build'), join(installed, 'dist'), 'junction');
  const examples = [...readFileSync('docs/reference/library.md', 'utf8').matchAll(/^```js\r?\n(.*?)^```/gms)];
  expect(examples.length).toBeGreaterThan(3);
  for (const [, code] of examples) {
    writeFileSync(join(folder, 'example.mjs'), code);
    const { status, stdout, stderr } = spawnSync(process.execPath, ['example.mjs'], { cwd: folder, encoding: 'utf8' });
    expect([stderr, stdout, status]).toEqual(['', '', 0]);
  }
});

it("takes a session's edits to a server at the next sync", async () => {
  const server = await startDouble();
  onTestFinished(() => server.stop());
  await server.put('ines.vcf', vcard('Ines Varga', 'EMAIL:old@x.example', 'URL:https://wrong.example/'));
  const app = installation({ PASSWORD: server.password });
  await app.run('remote', 'add', 'home', server.url, '--user', server.user, '--password-env', 'PASSWORD');
  const tempodex = await open({ home: app.home, env: app.env });
  expect(await tempodex.sync()).toMatchObject({ run: 1, remotes: [{ pulled: { create: 1 }, error: null }] });

  const [admin, ines] = [await tempodex.adminSession({ book: 'home' }), await tempodex.referenceId('Ines')];
  const [email, url] = await (await tempodex.lookupSession()).getContactsForReference(ines);
  await admin.updateContact((await admin.getContactFormForUpdate(email.id)).set({ endDate: 'now' }));
  await admin.deleteContact(url.id);
  const form = await admin.getContactFormForCreate(tempodex.addressId('phone', '+44 113 496 0001'), ines, []);
  await admin.createContact(form.set({ genusType: 'phone/cell' }));
  await tempodex.sync();
  expect((await server.get('ines.vcf')).match(/^(?:EMAIL|URL|TEL).*/gm)).toEqual(['TEL;TYPE=cell:+441134960001']);
  expect(await tempodex.sync()).toEqual(await app.json('sync'));
});

it('gives V1 contacts as they stand today', async () => {
  let now = new Date('2025-06-15T12:00:00Z');
  const tempodex = await open({ clock: () => now });
  const bytes = Buffer.from(vcard('Omar Lind') + vcard('Ines Varga', 'X-FEED;X-VALID-FROM=2030:https://x.example/f'));
  await tempodex.import([{ name: 'a.vcf', bytes }], { book: 'work/clients' });
  const handles = async (options) => (await tempodex.contacts(options)).map(({ handle }) => handle);
  expect([await handles(), await handles({ query: 'LIND' }), await handles({ book: 'work', isolated: true })]).toEqual([
    ['ines-varga', 'omar-lind'],
    ['omar-lind'],
    [],
  ]);
  expect((await tempodex.contact('Ines')).feeds).toBeUndefined();
  now = new Date('2030-06-15T12:00:00Z');
  expect((await tempodex.contact('Ines')).feeds).toHaveLength(1);
});

it('refuses an unknown book, a wrong address and any call after it is closed', async () => {
  const tempodex = await open();
  await expect(tempodex.lookupSession({ book: 'nowhere' })).rejects.toMatchObject({ code: 'usage' });
  expect(() => tempodex.addressId('email', 'nobody')).toThrow(library.ValidationError);
  expect(() => tempodex.addressId('fax', '1234')).toThrow(library.ValidationError);
  const [lookup, adding] = [await tempodex.lookupSession(), tempodex.addReference('Ines Varga')];
  await tempodex.close();
  expect(await adding).toMatch(/^\w+$/);
  await expect(tempodex.contacts()).rejects.toThrow('closed');
  await expect(lookup.getContacts()).rejects.toMatchObject({ code: 'OPERATION_FAILED' });
});
