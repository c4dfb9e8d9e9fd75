import { messageOf, TempodexError } from '../../base/errors.js';
import { isDid, isHandle } from './atproto.js';

/** AT Protocol resolves no handle under these. Nor must a card from elsewhere make us ask the local network. */
const RESERVED = /\.(?:alt|arpa|example|internal|invalid|local|localhost|onion)$/;
const MOST_BYTES = 4096;
const MOST_REDIRECTS = 3;

interface Network {
  resolveTxt(name: string): Promise<string[][]>;
  fetch(url: URL, init: RequestInit): Promise<Response>;
  /** Milliseconds for the whole of the HTTPS step. */
  readonly timeout: number;
}

/** `isDnsOnly` is for a host's guests, since a public name may lead to a private address. */
export async function systemNetwork({ isDnsOnly = false } = {}): Promise<Network> {
  const dns = new (await import('node:dns/promises')).Resolver({ timeout: 2000, tries: 2 });
  const refuse = () => Promise.reject(new Error('this host does not ask it'));
  return {
    resolveTxt: (name) => dns.resolveTxt(name),
    fetch: isDnsOnly ? refuse : (url, init) => fetch(url, init),
    timeout: 10_000,
  };
}

const isPublic = (host: string) => isHandle(host) && !RESERVED.test(host);

async function textOf({ body }: Response): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of body ?? []) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MOST_BYTES) throw new Error('its answer is too long for a DID');
  }
  return bytes.toString().trim();
}

async function askHost(handle: string, network: Network): Promise<string> {
  const signal = AbortSignal.timeout(network.timeout);
  let url = new URL(`https://${handle}/.well-known/atproto-did`);
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const response = await network.fetch(url, { redirect: 'manual', signal });
    if (response.ok) {
      const did = await textOf(response);
      if (isDid(did)) return did;
      throw new Error('its answer is not a DID');
    }
    await response.body?.cancel();
    const location = response.status < 400 ? response.headers.get('location') : null;
    if (location === null) throw new Error(`it answered ${response.status}`);
    url = new URL(location, url);
    if (url.protocol !== 'https:' || url.port || !isPublic(url.hostname)) {
      throw new Error('it redirects to what is not a public HTTPS host');
    }
  }
  throw new Error('it redirects too often');
}

/** The DID that a handle names: in its `_atproto` TXT record, or else at its host's well-known address. */
export async function resolveDid(handle: string, network: Network): Promise<string> {
  const failure = (reason: string) =>
    new TempodexError('network', `Cannot resolve the handle ${handle}: ${reason}.`, {
      hint: 'Nothing was changed. Check the handle, leave out --resolve-did, or give the DID with --did.',
    });
  if (!isPublic(handle)) throw failure('it is not a public domain name');
  const records = (await network.resolveTxt(`_atproto.${handle}`).catch(() => [])).map((parts) => parts.join(''));
  const [did, other] = new Set(records.flatMap((text) => /^did=(.*)/.exec(text)?.[1] ?? []).filter(isDid));
  if (other) throw failure('DNS names more than one DID for it');
  try {
    return did ?? (await askHost(handle, network));
  } catch (error) {
    const reason = error instanceof TypeError ? 'it cannot be reached' : messageOf(error);
    const isLate = error instanceof Error && error.name === 'TimeoutError';
    throw failure(`DNS names no DID, and as for its web server, ${isLate ? 'it did not answer in time' : reason}`);
  }
}
