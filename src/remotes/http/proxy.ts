import { BlockList, isIP } from 'node:net';
import { TempodexError } from '../../base/errors.js';
import type { HttpOptions } from './options.js';
import { isLoopbackUrl } from './origins.js';

/**
 * The proxy that the environment names for a URL, if any. Plain HTTP never goes through one, which could read the
 * login. Nor does loopback go through a proxy on another machine, where it would mean that machine.
 */
export function proxyFor(url: URL, { name, variable }: Pick<HttpOptions, 'name' | 'variable'>): URL | undefined {
  const read = (key: string) => (variable?.(key.toLowerCase()) || variable?.(key) || '').trim();
  const setting = read('HTTPS_PROXY');
  if (url.protocol !== 'https:' || setting === '') return undefined;
  const exceptions = read('NO_PROXY')
    .toLowerCase()
    .split(/[\s,]+/);
  if (exceptions.some((exception) => covers(exception, url))) return undefined;

  const spelled = setting.includes('://') ? setting : `http://${setting}`;
  const proxy = URL.canParse(spelled) ? new URL(spelled) : undefined;
  if (isLoopbackUrl(url) && !(proxy && isLoopbackUrl(proxy))) return undefined;
  if (proxy?.protocol === 'http:' || proxy?.protocol === 'https:') return proxy;
  // The value is not shown, since it may hold a password.
  throw new TempodexError('config', `HTTPS_PROXY is not the URL of an HTTP proxy, so remote "${name}" was not tried.`, {
    hint: `Set it like http://proxy.example.org:3128, or add ${url.hostname} to NO_PROXY. SOCKS is not supported.`,
  });
}

/** The host as sockets name it: an IPv6 address has no brackets. */
export function bareHost({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

/** An entry of NO_PROXY is `*`, a domain with all below it, an address or a network, and may end in a port. */
function covers(entry: string, url: URL): boolean {
  if (entry === '*') return true;
  const [, named = entry, port] = /^\[(.+)\](?::(\d+))?$/.exec(entry) ?? /^([^:]+):(\d+)$/.exec(entry) ?? [];
  if (port !== undefined && port !== (url.port || '443')) return false;
  const host = bareHost(url);
  if (isIP(host)) return isInNetwork(host, named);
  const domain = named.replace(/^\*?\.|\.$/g, '');
  return domain !== '' && `.${host.replace(/\.$/, '')}`.endsWith(`.${domain}`);
}

function isInNetwork(address: string, network: string): boolean {
  const [family, bits] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  const [, start = '', prefix = bits] = /^([^/]+)(?:\/(\d+))?$/.exec(network) ?? [];
  if (isIP(start) !== isIP(address) || Number(prefix) > bits) return false;
  const members = new BlockList();
  members.addSubnet(start, Number(prefix), family);
  return members.check(address, family);
}
