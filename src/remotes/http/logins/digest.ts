// Digest logins (RFC 7616, and the older forms of RFC 2617 and RFC 2069). A header is bytes, which Node shows as
// Latin-1. So all text here is in that form, and the user's own text is turned into its UTF-8 bytes first.
import { createHash, randomBytes } from 'node:crypto';
import type { HttpRequest } from '../messages.js';
import type { Challenge } from './challenges.js';

/** Node's names for the algorithms, strongest first. */
const HASHES: ReadonlyMap<string, string> = new Map([
  ['SHA-512-256', 'sha512-256'],
  ['SHA-256', 'sha256'],
  ['MD5', 'md5'],
]);

export interface DigestChallenge {
  readonly realm: string;
  readonly nonce: string;
  readonly opaque: string | undefined;
  /** As the server spelled it, if it named one. */
  readonly algorithm: string | undefined;
  readonly hash: string;
  readonly qop: 'auth' | 'auth-int' | undefined;
  readonly hashesUser: boolean;
  /** The password was right, but the nonce is used up. */
  readonly isStale: boolean;
}

/** The strongest Digest challenge that can be answered. */
export function chooseDigest(challenges: readonly Challenge[]): DigestChallenge | undefined {
  const usable = challenges.flatMap((challenge) => digestIn(challenge) ?? []);
  return [...HASHES.values()].flatMap((hash) => usable.filter((digest) => digest.hash === hash))[0];
}

function digestIn({ scheme, parameters }: Challenge): DigestChallenge | undefined {
  const nonce = parameters.get('nonce');
  const algorithm = parameters.get('algorithm');
  const hash = HASHES.get((algorithm ?? 'MD5').toUpperCase().replace(/-SESS$/, ''));
  const protections = parameters
    .get('qop')
    ?.toLowerCase()
    .match(/[\w-]+/g);
  const qop = (['auth', 'auth-int'] as const).find((known) => protections?.includes(known));
  if (scheme !== 'digest' || nonce === undefined || hash === undefined || (protections && !qop)) return undefined;
  const isSet = (flag: string) => parameters.get(flag)?.toLowerCase() === 'true';
  const [realm, opaque] = [parameters.get('realm') ?? '', parameters.get('opaque')];
  return { realm, nonce, opaque, algorithm, hash, qop, hashesUser: isSet('userhash'), isStale: isSet('stale') };
}

interface DigestAnswer {
  readonly user: string;
  readonly password: string;
  /** How often the nonce has been used, this request included. */
  readonly count: number;
  readonly clientNonce?: string;
}

/** The Authorization header that answers a challenge for one request. */
export function digestHeader(
  { realm, nonce, opaque, algorithm, hash, qop, hashesUser }: DigestChallenge,
  { method, url, body = '' }: HttpRequest,
  { user, password, count, clientNonce = randomBytes(16).toString('hex') }: DigestAnswer,
): string {
  const digest = (...parts: string[]) => createHash(hash).update(parts.join(':'), 'latin1').digest('hex');
  const uri = url.pathname + url.search;
  const nc = count.toString(16).padStart(8, '0');
  const isPerSession = /-sess$/i.test(algorithm ?? '');
  const login = digest(bytesOf(user), realm, bytesOf(password));
  const secret = isPerSession ? digest(login, nonce, clientNonce) : login;
  const target = qop === 'auth-int' ? digest(method, uri, digest(bytesOf(body))) : digest(method, uri);
  const response = qop ? digest(secret, nonce, nc, clientNonce, qop, target) : digest(secret, nonce, target);

  // sabre/dav reads no `username*`, so a name beyond ASCII goes as its bytes.
  const username = hashesUser ? digest(bytesOf(user), realm) : bytesOf(user);
  const quoted = {
    username,
    realm,
    nonce,
    uri,
    response,
    opaque,
    cnonce: qop || isPerSession ? clientNonce : undefined,
  };
  const bare = { algorithm, qop, nc: qop && nc, userhash: hashesUser ? 'true' : undefined };
  const fields = [
    ...givenIn(quoted).map(([name, value]) => `${name}="${value.replace(/["\\]/g, '\\$&')}"`),
    ...givenIn(bare).map(([name, value]) => `${name}=${value}`),
  ];
  return `Digest ${fields.join(', ')}`;
}

function bytesOf(text: string): string {
  return Buffer.from(text).toString('latin1');
}

function givenIn(fields: Record<string, string | undefined>): [string, string][] {
  return Object.entries(fields).filter((field): field is [string, string] => field[1] !== undefined);
}
