import { describe, expect, it, onTestFinished } from 'vitest';
import { runTitle } from '../../../src/cli/render/run-report.js';
import { configSchema } from '../../../src/config/settings.js';
import { addMember, memberKeyOf, members, removeMember } from '../../../src/operations/access/members.js';
import { OPERATIONS } from '../../../src/operations/catalogue.js';
import { CALL_NAMES } from '../../../src/server/api/calls/offers.js';
import { startDouble } from '../../support/doubles/carddav.js';
import { CLIENT_SECRET, cookieBrowser, startProvider } from '../../support/oidc.js';
import { vcard } from '../../support/trees.js';
import { ask, basic } from '../stage.js';
import { apiServed, clientOf } from './stage.js';

/** Ada is an owner, Ed an editor and Rea a reader. */
async function office({ settings = {}, secret = CLIENT_SECRET, ...atProvider } = {}) {
  const stage = await apiServed([vcard('Ines Varga')]);
  const { url, workspace } = stage;
  const provider = await startProvider(url, atProvider);
  workspace.config = configSchema.parse({ daemon: { oidc: { ...provider.settings, ...settings } } });
  workspace.secrets.variable = (name) => ({ OIDC_SECRET: secret })[name];
  for (const [name, role] of Object.entries({ ada: 'owner', ed: 'editor', rea: 'reader' }))
    await addMember(workspace, { email: `${name}@example.org`, role });
  async function signIn(account) {
    const browser = cookieBrowser();
    const end = await browser.signIn(url, account);
    return { ...clientOf(url, { cookie: browser.cookieFor(url) }), end };
  }
  const tokenOf = async (client, name) =>
    clientOf(url, { authorization: `Bearer ${(await client.call('addToken', { name })).token}` });
  const put = async (login, name) =>
    (await ask(url, 'PUT', `${login.path}new.vcf`, vcard(name), { authorization: basic(login) })).status;
  return { ...stage, provider, signIn, tokenOf, put };
}

async function expectTurnedBack(client, status, words) {
  expect(client.end).toMatchObject({ status, text: expect.stringContaining(words) });
  expect((await client.send('GET', '/contacts')).status).toBe(401);
}

describe('signing in', () => {
  it('leads a member to the page, whatever the case of their email', async () => {
    const { signIn, anonymous, workspace } = await office({ claims: { ed: { email: 'Ed@Example.ORG' } } });
    expect(await anonymous.get('/sign-in')).toEqual({ provider: true });
    const ed = await signIn('ed');
    expect(ed.end.url.pathname).toBe('/app/');
    expect(await ed.get('/session')).toMatchObject({ member: 'ed@example.org', role: 'editor' });
    expect((await members(workspace)).map(({ hasSignedIn }) => hasSignedIn)).toEqual([false, true, false]);
  });

  it.each([
    ['the email in its ID token', { configuration: { conformIdTokenClaims: false } }],
    ['no client secret', { client: { token_endpoint_auth_method: 'none' }, settings: { clientSecretEnv: undefined } }],
    [
      'the secret only in the body',
      {
        client: { token_endpoint_auth_method: 'client_secret_post' },
        configuration: { clientAuthMethods: ['client_secret_post'] },
      },
    ],
  ])('works with a provider that has %s', async (_, options) => {
    expect(await (await (await office(options)).signIn('ada')).names()).toEqual(['Ines Varga']);
  });

  it('turns back a stranger, and shows their email as text', async () => {
    const { signIn } = await office({
      claims: { eve: { email: '"eve"&co@example.org' } },
      settings: { workspaceForEach: true },
    });
    await expectTurnedBack(await signIn('eve'), 403, '&quot;eve&quot;&amp;co@example.org, who is not a member');
  });

  it.each([
    [false, false, 403],
    [false, true, 403],
    [undefined, false, 403],
    [undefined, true, 200],
  ])('with email_verified %s and trustEmails %s ends in %i', async (email_verified, trustEmails, status) => {
    const { signIn } = await office({ claims: { ada: { email_verified } }, settings: { trustEmails } });
    expect((await signIn('ada')).end.status).toBe(status);
  });

  it("keeps out whoever is given a member's email later, until they are added anew", async () => {
    const { signIn, workspace } = await office({ claims: { newcomer: { email: 'ed@example.org' } } });
    await signIn('ed');
    await expectTurnedBack(await signIn('newcomer'), 403, 'not a member');
    await removeMember(workspace, { email: 'ed@example.org' });
    await addMember(workspace, { email: 'ed@example.org' });
    expect((await signIn('newcomer')).end.status).toBe(200);
  });

  it('takes an answer only from the browser that asked, and only once', async () => {
    const { url } = await office();
    const [asker, other] = [cookieBrowser(), cookieBrowser()];
    const { url: answer } = await asker.signIn(url, 'ada', '/callback');
    expect((await other.go(answer)).status).toBe(400);
    await other.go(`${url}api/v1/sign-in/start`);
    expect((await other.go(answer)).status).toBe(400);
    expect((await asker.go(answer)).status).toBe(200);
    expect((await asker.go(answer)).status).toBe(400);
  });

  it('says so when it is cancelled, or the account has no email', async () => {
    const { signIn } = await office({ claims: { ada: { email: undefined } } });
    await expectTurnedBack(await signIn(''), 403, 'cancelled');
    await expectTurnedBack(await signIn('ada'), 403, 'no email address');
  });

  it.each([
    ['a wrong secret', 'invalid_client'],
    ['', 'OIDC_SECRET is not set'],
  ])('with the secret %j tells the log why it failed', async (secret, why) => {
    const { signIn, events } = await office({ secret });
    await expectTurnedBack(await signIn('ada'), 502, 'in its log');
    expect(events).toEqual([{ level: 'warn', message: expect.stringContaining(why) }]);
    expect(events[0].message).not.toContain('a wrong secret');
  });

  it('fails while the provider is away, and sessions and links go on working', async () => {
    const { signIn, provider, browser } = await office();
    const ada = await signIn('ada');
    provider.stop();
    await expectTurnedBack(await signIn('ed'), 502, 'could not be reached');
    for (const client of [ada, await browser()]) expect(await client.names()).toEqual(['Ines Varga']);
  });

  it('is not offered without a provider, and needs one with TLS', async () => {
    const { anonymous } = await apiServed();
    expect(await anonymous.get('/sign-in')).toEqual({ provider: false });
    expect((await anonymous.send('GET', '/sign-in/start')).status).toBe(404);
    const oidc = { issuer: 'http://login.example', clientId: 'tempodex' };
    expect(configSchema.safeParse({ daemon: { oidc } }).error.message).toContain('must start with https://');
  });
});

describe('a role', () => {
  const OWN = [
    'addDevice',
    'addToken',
    'deviceSetup',
    'endSessions',
    'removeDevice',
    'removeToken',
    'resetDevicePassword',
  ];
  async function writesOf(client) {
    const allowed = [];
    for (const name of CALL_NAMES.filter((one) => OPERATIONS[one].writes))
      if ((await client.send('POST', `/${name}`, { wrong: true })).status !== 403) allowed.push(name);
    return allowed.sort();
  }

  it('lets a reader change only their own logins, and an editor no remote and no member', async () => {
    const { signIn } = await office();
    const [ada, ed, rea] = [await signIn('ada'), await signIn('ed'), await signIn('rea')];
    expect(await writesOf(rea)).toEqual(OWN);
    const ofEditor = await writesOf(ed);
    expect((await writesOf(ada)).filter((name) => !ofEditor.includes(name))).toEqual(
      'addMember addRemote changeMember forgetContact loginRemote pauseRemote removeMember removeRemote resumeRemote'.split(
        ' ',
      ),
    );
    expect((await ed.send('GET', '/backup')).status).toBe(403);
    expect(await ada.get('/status')).toMatchObject({ configFile: '', storeFolder: '', backups: { folder: '' } });
  });

  it("makes a reader's token and device read-only", async () => {
    const { signIn, tokenOf, put } = await office();
    const rea = await signIn('rea');
    expect(await writesOf(await tokenOf(rea, 'hers'))).toEqual([]);
    expect(await put(await rea.call('addDevice', { name: 'phone', readOnly: false }), 'Omar Lind')).toBe(403);
    expect((await rea.send('POST', '/addDevice', { name: 'tablet', book: 'new' })).status).not.toBe(200);
  });

  it("keeps an editor away from others' logins, which an owner can end", async () => {
    const { signIn } = await office();
    const [ada, ed] = [await signIn('ada'), await signIn('ed')];
    for (const name of ['addDevice', 'addToken']) await ada.call(name, { name: 'hers' });
    for (const list of ['devices', 'tokens']) expect((await ed.call(list)).items).toEqual([]);
    for (const name of ['resetDevicePassword', 'removeDevice', 'removeToken'])
      expect((await ed.send('POST', `/${name}`, { name: 'hers' })).status, name).toBe(400);
    expect((await ed.send('POST', '/endSessions', { ids: [(await ada.get('/session')).id] })).status).toBe(400);
    expect((await ed.call('endSessions', { all: true })).ended).toHaveLength(1);
    expect((await ada.call('sessions')).items).toMatchObject([{ member: 'ada@example.org' }]);
  });

  it('that is lowered takes effect at once for the session, the token and the device', async () => {
    const { signIn, tokenOf, put } = await office();
    const [ada, ed] = [await signIn('ada'), await signIn('ed')];
    const [token, phone] = [await tokenOf(ed, 'his'), await ed.call('addDevice', { name: 'phone' })];
    await ada.call('changeMember', { email: 'ed@example.org', role: 'reader' });
    for (const client of [ed, token]) expect((await client.send('DELETE', '/contacts/ines-varga')).status).toBe(403);
    expect(await put(phone, 'Omar Lind')).toBe(403);
  });

  it("does not let an owner add a remote on the server's own networks", async () => {
    const double = await startDouble();
    onTestFinished(() => double.stop());
    const ada = await (await office()).signIn('ada');
    const reply = await ada.send('POST', '/addRemote', {
      name: 'home',
      url: double.url,
      user: double.user,
      password: double.password,
    });
    expect(reply.status).not.toBe(200);
    expect(double.requests).toEqual([]);
  });

  it('of owner is not given up by the only one', async () => {
    const ada = await (await office()).signIn('ada');
    const email = 'ada@example.org';
    await expect(ada.call('removeMember', { email })).rejects.toThrow('the only owner');
    await expect(ada.call('changeMember', { email, role: 'editor' })).rejects.toThrow('the only owner');
    await ada.call('changeMember', { email: 'ed@example.org', role: 'owner' });
    await ada.call('removeMember', { email });
    expect((await ada.send('GET', '/session')).status).toBe(401);
  });
});

it("ends a removed member's sessions, tokens and devices for good, and the log still names them", async () => {
  const { signIn, tokenOf, put, script } = await office();
  const [ada, ed] = [await signIn('ada'), await signIn('ed')];
  const [token, phone] = [await tokenOf(ed, 'his'), await ed.call('addDevice', { name: 'phone' })];
  const hers = await ada.call('addDevice', { name: 'tablet' });
  await ed.call('addContact', { name: 'By Page' });
  await token.call('addContact', { name: 'By Token' });
  expect(await put(phone, 'By Phone')).toBe(201);
  await (await script()).call('addContact', { name: 'By Operator' });

  const email = 'ed@example.org';
  expect(await ada.call('removeMember', { email })).toEqual({
    email,
    sessions: 1,
    tokens: ['his'],
    devices: ['phone'],
  });
  await ada.call('addMember', { email });
  for (const client of [ed, token]) expect((await client.send('GET', '/contacts')).status).toBe(401);
  expect(await put(phone, 'Too Late')).toBe(401);

  const runs = (await ada.call('log')).items;
  expect(runs.map(({ member }) => member)).toEqual([undefined, email, email, email, undefined]);
  expect(runTitle(runs[1], 'UTC')).toContain('write from device phone by ed@example.org');
  expect(await put(hers, 'Still Here')).toBe(201);
});

it.each([
  [' Ada@Example.org ', 'ada@example.org'],
  ['\u212aim@example.org', '\u212aim@example.org'],
  ['Ada <ada@example.org>', undefined],
  ['ada', undefined],
  ['a@b\u202e.org', undefined],
])('reads %j as the member %j', (typed, key) => expect(memberKeyOf(typed)).toBe(key));
