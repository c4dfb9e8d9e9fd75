import { describe, expect, it } from 'vitest';
import { login } from '../../../src/remotes/login.js';
import type { OAuthOptions } from '../../../src/remotes/options.js';
import { connectTo, failureOf, optionsFor } from '../../support/connections.js';
import { startGoogle } from '../../support/doubles/google.js';
import { sampleCard } from '../../support/remote-contract.js';
import { during, edited } from '../stage.js';

async function stageGoogle(changes: Partial<OAuthOptions> = {}) {
  const google = await during(startGoogle());
  const options = optionsFor(google, { oauth: { ...google.oauth, ...changes } });
  const refreshes = () => google.requests.filter(({ path }) => path === '/token').length;
  return { google, options, refreshes, remote: connectTo(google, options).open(google.url) };
}

describe('logging in', () => {
  it('ends when the browser returns to loopback, and ignores other visitors', async () => {
    const { google, options, remote } = await stageGoogle({ authorizationUrl: undefined, tokenUrl: undefined });
    google.revoke();
    let stray = 0;
    await login(
      { ...options, provider: google.provider },
      {
        async open(url) {
          const back = await google.consent(url);
          stray = (await fetch(back.replace('state=', 'state=x'))).status;
          await fetch(back);
        },
      },
    );
    expect(stray).toBe(400);
    expect((await google.oauth.load())?.refreshToken).toMatch(/^refresh-[1-9]/);
    expect((await remote.list()).complete).toBe(true);
  });

  it('takes a pasted address where there is no browser', async () => {
    const { google, options, remote } = await stageGoogle();
    google.revoke();
    let page = '';
    await login(options, {
      open(url) {
        page = url;
      },
      paste: async () => ` ${await google.consent(page)}\n`,
    });
    expect((await remote.list()).complete).toBe(true);
  });

  it('refuses the address of another login', async () => {
    const { options, refreshes } = await stageGoogle();
    const error = await failureOf(login(options, { open() {}, paste: async () => 'http://127.0.0.1/?code=a&state=b' }));
    expect([error.code, refreshes()]).toEqual(['login', 0]);
  });

  it('says so when consent is denied', async () => {
    const { options } = await stageGoogle();
    async function open(url: string) {
      const { searchParams: asked } = new URL(url);
      await fetch(`${asked.get('redirect_uri')}?error=access_denied&state=${asked.get('state')}`);
    }
    expect((await failureOf(login(options, { open }))).message).toContain('access_denied');
  });

  it('can be stopped', async () => {
    const { options } = await stageGoogle();
    const stopping = new AbortController();
    const error = await failureOf(login({ ...options, signal: stopping.signal }, { open: () => stopping.abort() }));
    expect(error.message).toContain('stopped');
  });

  it('does not use a token endpoint on plain HTTP', async () => {
    const { options } = await stageGoogle({ tokenUrl: 'http://login.example.test/token' });
    expect((await failureOf(login(options, { open() {} }))).message).toContain('plain HTTP');
  });
});

describe('a token endpoint', () => {
  const json = { 'content-type': 'application/json' };

  it('may add an id_token, at the login and at a refresh', async () => {
    const { google, options, remote } = await stageGoogle();
    const part = (content) => Buffer.from(JSON.stringify(content)).toString('base64url');
    const idToken = `${part({ alg: 'ES256' })}.${part({ iss: 'https://login.example.test/realm', sub: 'ada' })}.c2ln`;
    google.inject(({ path }, proceed) =>
      path === '/token' ? edited(proceed(), (body) => body.replace('{', `{"id_token":"${idToken}",`)) : proceed(),
    );
    await login(options, { open: async (url) => void (await fetch(await google.consent(url))) });
    google.expireAccessTokens();
    expect((await remote.list()).complete).toBe(true);
  });

  it('that is busy for a moment is waited for', async () => {
    const { google, remote, refreshes } = await stageGoogle();
    google.expireAccessTokens();
    google.inject(({ path }, proceed) => (path === '/token' && refreshes() < 3 ? { status: 429 } : proceed()));
    expect((await remote.put('a.vcf', sampleCard('a'))).status).toBe('done');
  });

  it.each([
    [429, 'rate_limit_exceeded'],
    [500, 'invalid_grant'],
    [400, 'temporarily_unavailable'],
  ])('that answers %i with %s is no reason to log in again', async (status, error) => {
    const { google, remote } = await stageGoogle();
    google.expireAccessTokens();
    const busy = { status, headers: json, body: JSON.stringify({ error }) };
    google.inject(({ path }, proceed) => (path === '/token' ? busy : proceed()));
    expect(await failureOf(remote.list())).toMatchObject({ code: 'remote', hint: 'Try again later.' });
  });

  it('that asks for a long pause is asked once, and the error says when to return', async () => {
    const { google, remote, refreshes } = await stageGoogle();
    google.expireAccessTokens();
    const busy = { status: 503, headers: { 'retry-after': '3600' } };
    google.inject(({ path }, proceed) => (path === '/token' ? busy : proceed()));
    expect(Date.parse((await failureOf(remote.list())).retryAt)).toBeGreaterThan(Date.now());
    expect(refreshes()).toBe(1);
  });

  it('that is down does not end a token before its time', async () => {
    const { google, remote } = await stageGoogle();
    await google.oauth.save({ accessToken: 'access-0', refreshToken: 'refresh-0', expiresAt: Date.now() + 59_000 });
    google.inject(({ path }, proceed) => (path === '/token' ? { status: 503 } : proceed()));
    expect((await remote.list()).complete).toBe(true);
  });
});

describe('an access token', () => {
  it('that has expired is renewed once for all requests, and the refresh token is kept', async () => {
    const { google, remote, refreshes } = await stageGoogle();
    await google.oauth.save({ accessToken: 'old', refreshToken: 'refresh-0', expiresAt: 0 });
    await Promise.all([remote.list(), remote.list(), remote.list()]);
    expect(refreshes()).toBe(1);
    expect(await google.oauth.load()).toMatchObject({ accessToken: 'access-1', refreshToken: 'refresh-0' });
  });

  it('that the server refuses early is renewed once, and the requests go on', async () => {
    const { google, remote, refreshes } = await stageGoogle();
    google.expireAccessTokens();
    const written = await Promise.all(['a', 'b', 'c'].map((name) => remote.put(`${name}.vcf`, sampleCard(name))));
    expect([written.map(({ status }) => status), refreshes()]).toEqual([['done', 'done', 'done'], 1]);
  });

  it('that cannot be renewed asks for a new login', async () => {
    const { google, remote } = await stageGoogle();
    google.revoke();
    expect(await failureOf(remote.list())).toMatchObject({ code: 'login', hint: 'Run `tempodex remote login home`.' });
  });

  it("that Google has ended points to the project's Testing status", async () => {
    const { google, options } = await stageGoogle();
    google.revoke();
    const remote = connectTo(google, { ...options, provider: google.provider }).open(google.url);
    expect((await failureOf(remote.list())).hint).toContain('Testing');
  });

  it('that was never had asks for a login', async () => {
    const { remote } = await stageGoogle({ load: async () => undefined });
    expect((await failureOf(remote.list())).hint).toContain('tempodex remote login home');
  });

  it('that is refused for a wrong client secret says so', async () => {
    const { google, remote } = await stageGoogle({ clientSecret: 'wrong' });
    google.expireAccessTokens();
    expect((await failureOf(remote.list())).hint).toContain('client id and secret');
  });

  it('is not given up because the token endpoint is down', async () => {
    const { google, remote } = await stageGoogle();
    google.expireAccessTokens();
    google.inject(({ path }, proceed) => (path === '/token' ? { status: 503 } : proceed()));
    expect((await failureOf(remote.list())).code).toBe('remote');
    google.inject();
    expect((await remote.list()).complete).toBe(true);
  });
});
