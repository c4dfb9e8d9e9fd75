import { describe, expect, it } from 'vitest';
import { login } from '../../src/remotes/http/oauth.js';
import type { OAuthOptions } from '../../src/remotes/options.js';
import { connectTo, failureOf, optionsFor } from '../support/connections.js';
import { startGoogle } from '../support/doubles/google.js';
import { sampleCard } from '../support/remote-contract.js';
import { during } from './stage.js';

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
