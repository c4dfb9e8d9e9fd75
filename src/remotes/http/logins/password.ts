// A password goes out as Basic at once, which costs no round trip. A server that takes only Digest says so in its 401,
// and gets Digest from then on. A request that was answered 401 was not carried out, so a write may be sent again too.

import { TempodexError } from '../../../base/errors.js';
import { excerpt } from '../failures.js';
import { type HttpReply, type HttpRequest, withAuthorization } from '../messages.js';
import type { HttpOptions } from '../options.js';
import type { HttpTransport } from '../transport.js';
import { basicCredentials, type Challenge, parseChallenges } from './challenges.js';
import { chooseDigest, type DigestChallenge, digestHeader } from './digest.js';
import type { Login } from './login.js';

/** How many challenges one request answers. Requests that run side by side can use up each other's nonces. */
const MAX_CHALLENGES = 5;

/** A login by user and password, or none if there is no user. */
export class PasswordLogin implements Login {
  readonly secrets = new Set<string>();
  readonly #transport: HttpTransport;
  #password: Promise<string> | undefined;
  /** The last Digest challenge whose answer the server took. */
  #accepted: DigestChallenge | undefined;
  readonly #nonceCounts = new Map<string, number>();

  constructor(transport: HttpTransport) {
    this.#transport = transport;
  }

  async send(request: HttpRequest): Promise<HttpReply> {
    const { options } = this.#transport;
    let digest = this.#accepted;
    for (let challenged = 0; ; challenged++) {
      const reply = await this.#transport.send(await this.#withLogin(request, digest));
      if (reply.status !== 401) {
        if (digest) this.#accepted = withNextNonce(digest, reply);
        return reply;
      }
      const offered = parseChallenges(reply.headers['www-authenticate']);
      const next = challenged < MAX_CHALLENGES ? this.#challengeToAnswer(offered, digest) : undefined;
      if (!next) throw refusal(options, offered);
      digest = next;
    }
  }

  /** A password that seems wrong is not tried again, since that could lock the account. */
  #challengeToAnswer(offered: readonly Challenge[], tried: DigestChallenge | undefined): DigestChallenge | undefined {
    const { user, digestOnly } = this.#transport.options;
    const next = chooseDigest(offered);
    if (!next || user === undefined) return undefined;
    if (!tried) return digestOnly || !offers(offered, 'basic') ? next : undefined;
    // Not every server says `stale` of a nonce that has run out. A password that it took before shows the cause.
    return next.isStale || this.#accepted ? next : undefined;
  }

  async #withLogin(request: HttpRequest, digest: DigestChallenge | undefined): Promise<HttpRequest> {
    const { user, digestOnly } = this.#transport.options;
    if (user === undefined || (digestOnly && !digest)) return request;
    this.#password ??= this.#askPassword(user);
    const password = await this.#password;
    if (!digest) return withAuthorization(request, `Basic ${basicCredentials(user, password)}`);
    const count = (this.#nonceCounts.get(digest.nonce) ?? 0) + 1;
    this.#nonceCounts.set(digest.nonce, count);
    return withAuthorization(request, digestHeader(digest, request, { user, password, count }));
  }

  async #askPassword(user: string): Promise<string> {
    const password = (await this.#transport.options.password?.()) ?? '';
    this.secrets.add(basicCredentials(user, password));
    // Blanking a letter or two wherever it occurs would spell the password out.
    if (password.length > 3) this.secrets.add(password);
    return password;
  }
}

function withNextNonce(digest: DigestChallenge, { headers }: HttpReply): DigestChallenge {
  const [info] = parseChallenges(`Digest ${headers['authentication-info'] ?? ''}`);
  return { ...digest, nonce: info?.parameters.get('nextnonce') ?? digest.nonce };
}

function offers(challenges: readonly Challenge[], scheme: string): boolean {
  return challenges.some((challenge) => challenge.scheme === scheme);
}

function refusal({ name, user, digestOnly, passwordHint }: HttpOptions, offered: readonly Challenge[]): TempodexError {
  const failure = (what: string, hint: string) =>
    new TempodexError('login', `Remote "${name}" ${what} (HTTP 401).`, { hint: passwordHint ?? hint });
  if (user === undefined) return failure('needs a login', 'Give it a user name with --user, and a password.');
  const hasDigest = chooseDigest(offered) !== undefined;
  if (digestOnly && !hasDigest) {
    return failure('offers no Digest login', `Leave out --digest-only, or remotes.${name}.digestOnly.`);
  }
  if (offered.length > 0 && !hasDigest && !offers(offered, 'basic')) {
    const schemes = excerpt(offered.map(({ scheme }) => scheme).join(', '));
    const hint = 'Check the password, and that the server allows Basic, or Digest with MD5 or SHA-256.';
    return failure(`refused the login of user "${user}", and asks for another kind: ${schemes}`, hint);
  }
  return failure(`refused the password of user "${user}"`, 'Check the user name and password.');
}
