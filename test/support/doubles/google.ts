import { createHash } from 'node:crypto';
import type { OAuthOptions, OAuthTokens } from '../../../src/remotes/options.js';
import { PROVIDERS, type Provider } from '../../../src/remotes/providers.js';
import { type Double, linesOf, startDouble } from './carddav.js';
import type { Answer, Asked } from './loopback.js';

interface GoogleDouble extends Double {
  readonly provider: Provider;
  /** Settings that also work with no provider given. They keep tokens in memory, and start logged in. */
  readonly oauth: Required<OAuthOptions>;
  /** Does what a person does on the consent page, and gives the address that the browser is sent back to. */
  consent(pageUrl: string): Promise<string>;
  expireAccessTokens(): void;
  /** Withdraws every token. */
  revoke(): void;
}

const CLIENT = { clientId: 'desktop-client', clientSecret: 'desktop-secret' };
const PRINCIPAL = '/carddav/v1/principals/ada@example.org/';

/** What Google keeps of a card: its own UID, no categories, no birthday without a year, and one TYPE with PREF. */
function rewritten(card: string, uid: string): string {
  return linesOf(card)
    .filter((line) => !/^(UID[;:]|CATEGORIES[;:]|BDAY[^:]*:--)/i.test(line))
    .map((line) => {
      if (line.startsWith('VERSION:')) return `${line}\r\nUID:${uid}`;
      return line.replace(
        /^(TEL|EMAIL);TYPE=(\w+)[^:]*/i,
        (_, name, type) => `${name};TYPE=${type.toUpperCase()},PREF`,
      );
    })
    .join('\r\n');
}

function json(status: number, content: object): Answer {
  return { status, headers: { 'content-type': 'application/json' }, body: JSON.stringify(content) };
}

export async function startGoogle(): Promise<GoogleDouble> {
  const accessTokens = new Set(['access-0']);
  const refreshTokens = new Set(['refresh-0']);
  const grants = new Map<string, URLSearchParams>();
  let saved: OAuthTokens = { accessToken: 'access-0', refreshToken: 'refresh-0' };
  let serial = 0;

  function authorize(query: URLSearchParams): Answer {
    const sound = query.get('client_id') === CLIENT.clientId && query.get('code_challenge_method') === 'S256';
    if (!sound || query.get('scope') !== 'https://www.googleapis.com/auth/carddav') return { status: 400 };
    const code = `code-${++serial}`;
    grants.set(code, query);
    const back = new URLSearchParams({ code, state: query.get('state') ?? '', iss: 'https://accounts.google.com' });
    return { status: 302, headers: { location: `${query.get('redirect_uri')}?${back}` } };
  }

  function issue(form: URLSearchParams): Answer {
    if (form.get('client_secret') !== CLIENT.clientSecret) return json(401, { error: 'invalid_client' });
    const grant = grants.get(form.get('code') ?? '');
    grants.delete(form.get('code') ?? '');
    const challenge = createHash('sha256')
      .update(form.get('code_verifier') ?? '')
      .digest('base64url');
    const proven = grant?.get('code_challenge') === challenge && grant.get('redirect_uri') === form.get('redirect_uri');
    if (!proven && !refreshTokens.has(form.get('refresh_token') ?? '')) return json(400, { error: 'invalid_grant' });
    const access_token = `access-${++serial}`;
    const refresh_token = grant?.get('access_type') === 'offline' ? `refresh-${serial}` : undefined;
    accessTokens.add(access_token);
    if (refresh_token) refreshTokens.add(refresh_token);
    return json(200, { access_token, refresh_token, token_type: 'Bearer', expires_in: 3599 });
  }

  function first({ path, body, headers }: Asked): Answer | undefined {
    if (path.startsWith('/authorize?')) return authorize(new URLSearchParams(path.slice(path.indexOf('?'))));
    if (path === '/token') return issue(new URLSearchParams(body));
    const badReport = body.includes('sync-collection') && (headers.depth !== '1' || !/sync-token>[^<\s]/.test(body));
    return badReport ? { status: 400 } : undefined;
  }

  const double = await startDouble({
    paths: { wellKnown: `${PRINCIPAL}lists/default/`, principal: PRINCIPAL, home: `${PRINCIPAL}lists/` },
    book: 'default',
    displayName: 'Address Book',
    badTokenStatus: 400,
    ignoresConditions: true,
    first,
    admits: ({ headers }) => accessTokens.has(/^Bearer (.*)/.exec(headers.authorization ?? '')?.[1] ?? ''),
    refuse: (card) => (/^VERSION:3\.0/m.test(card) && /^N[;:]/m.test(card) ? undefined : { status: 400 }),
    store(name, card, existing) {
      const id = existing === undefined ? (0x9f3c0000 + ++serial).toString(16) : name;
      return { name: id, card: rewritten(card, id) };
    },
  });
  const endpoints = { authorizationUrl: `${double.origin}/authorize`, tokenUrl: `${double.origin}/token` };
  const parameters = PROVIDERS.google.oauth?.parameters ?? {};
  return {
    ...double,
    provider: {
      ...PROVIDERS.google,
      address: `${double.origin}/.well-known/carddav`,
      origins: new RegExp(`^${double.origin}$`),
      oauth: { ...PROVIDERS.google.oauth, ...endpoints, parameters },
    },
    oauth: {
      ...CLIENT,
      tokenUrl: endpoints.tokenUrl,
      authorizationUrl: `${endpoints.authorizationUrl}?${new URLSearchParams(parameters)}`,
      load: async () => saved,
      async save(tokens) {
        saved = tokens;
      },
    },
    async consent(pageUrl) {
      const location = (await fetch(pageUrl, { redirect: 'manual' })).headers.get('location');
      if (location === null) throw new Error(`The consent page refused ${pageUrl}`);
      return location;
    },
    expireAccessTokens: () => accessTokens.clear(),
    revoke() {
      accessTokens.clear();
      refreshTokens.clear();
    },
  };
}
