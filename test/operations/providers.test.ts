import { appendFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { installation } from '../support/cli.js';
import { startDouble } from '../support/doubles/carddav.js';
import { startFastmail } from '../support/doubles/fastmail.js';
import { startGoogle } from '../support/doubles/google.js';
import { startICloud } from '../support/doubles/icloud.js';
import { startNextcloud } from '../support/doubles/nextcloud.js';
import { filesIn } from '../support/folders.js';
import { vcard } from '../support/trees.js';

const INES = 'Ines Varga';
const PHOTO = Buffer.from('\xff\xd8\xffsmile', 'latin1').toString('base64');
const RICH = [
  'TEL;TYPE=CELL,WORK:+441134960001',
  'BDAY:--0412',
  'CATEGORIES:Choir',
  `PHOTO;ENCODING=b;TYPE=JPEG:${PHOTO}`,
];

async function started(start) {
  const server = await start();
  onTestFinished(() => server.stop());
  return server;
}

const writesTo = (...servers) =>
  servers.flatMap(({ requests }) => requests.splice(0)).filter(({ method }) => method === 'PUT' || method === 'DELETE');

async function cardOf(server, name) {
  for (const href of await server.list()) {
    const text = (await server.get(href)).replace(/\r\n /g, '');
    if (text.includes(`FN:${name}`)) return { href, text };
  }
  throw new Error(`${name} is not there`);
}

async function addEmail(server) {
  const { href, text } = await cardOf(server, INES);
  await server.put(href, text.replace('END:VCARD', 'EMAIL:new@x.example\r\nEND:VCARD'));
}

/** An installation with a plain server that holds one rich card. */
async function withHome(variables) {
  const home = await started(startDouble);
  await home.put('ines.vcf', vcard(INES, ...RICH));
  const app = installation({ HOME_PASSWORD: home.password, ...variables });
  await app.run('remote', 'add', 'home', home.url, '--user', home.user, '--password-env', 'HOME_PASSWORD');
  return { app, home };
}

async function expectWholeAndQuiet(app, home, provider) {
  await app.run('sync');
  await addEmail(provider);
  await app.run('sync');
  const { text } = await cardOf(home, INES);
  for (const part of ['UID:ines-varga', 'EMAIL:new@x.example', 'TYPE=CELL,WORK', '04-12', 'CATEGORIES:Choir', PHOTO])
    expect(text).toContain(part);
  expect(await home.list()).toEqual(['ines.vcf']);
  writesTo(home, provider);
  await app.run('sync');
  expect(writesTo(home, provider)).toEqual([]);
}

it.each([
  ['iCloud', startICloud, [], 2],
  ['Nextcloud', startNextcloud, [], 1],
  // Fastmail is known by its host alone.
  ['Fastmail', startFastmail, ['--groups', 'apple'], 2],
])(
  'a card goes through a double of %s and comes back whole, with its group in the way of the house',
  async (_, start, options, cards) => {
    const provider = await started(start);
    const { app, home } = await withHome({ PASSWORD: provider.password });
    await app.run(
      'remote',
      'add',
      'cloud',
      provider.url,
      '--book',
      'home',
      '--user',
      provider.user,
      '--password-env',
      'PASSWORD',
      ...options,
    );
    await expectWholeAndQuiet(app, home, provider);
    expect((await provider.list()).length).toBe(cards);
  },
);

it('a double of Google is logged in to without a browser, synced, and asks for a new login when the token dies', async () => {
  const google = await started(startGoogle);
  const { clientId, clientSecret, authorizationUrl, tokenUrl } = google.oauth;
  const { app, home } = await withHome({ SECRET: clientSecret });
  const oauth = { clientId, clientSecretEnv: 'SECRET', authorizationUrl, tokenUrl };
  appendFileSync(`${app.home}/config.yaml`, `  google: ${JSON.stringify({ url: google.url, book: 'home', oauth })}\n`);

  const login = app.start(['remote', 'login', 'google', '--no-browser'], null);
  await expect.poll(() => login.err, { timeout: 60_000 }).toContain('paste');
  login.child.stdin.end(`${await google.consent(/^http.*/m.exec(login.err)[0])}\n`);
  expect(await login.ended).toMatchObject({ code: 0 });

  google.expireAccessTokens();
  await expectWholeAndQuiet(app, home, google);
  expect((await google.list()).length).toBe(1);

  google.revoke();
  const { code, err } = await app.attempt('sync');
  expect([code, err]).toEqual([1, expect.stringContaining('tempodex remote login google')]);
  const inTheOpen = Object.entries(filesIn(app.home)).filter(([path]) => !path.startsWith('secrets'));
  expect(JSON.stringify([inTheOpen, err, login.err])).not.toMatch(/desktop-secret|refresh-\d|access-\d/);
});
