// A remote that somebody other than the operator has added must not make the host call its own or private networks.
// The check is made on the address that is about to be connected to, so no DNS answer or redirect gets past it.

import { lookup as systemLookup } from 'node:dns';
import { BlockList, isIP, type LookupFunction } from 'node:net';
import { networkInterfaces } from 'node:os';
import { PrivateNetworkError } from './failures.js';
import type { HttpOptions } from './options.js';
import { bareHost } from './proxy.js';

/** The special-purpose blocks of IPv4, with multicast and the reserved rest. */
const PRIVATE_IPV4 = [
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12', '192.0.0.0/24'],
  ...['192.0.2.0/24', '192.88.99.0/24', '192.168.0.0/16', '198.18.0.0/15', '198.51.100.0/24', '203.0.113.0/24'],
  '224.0.0.0/3',
  // Azure's hosts answer their machines here.
  '168.63.129.16',
];
/** Of IPv6 only this block is public, and these parts of it are not. Teredo and 6to4 can wrap any IPv4 address. */
const [GLOBAL_IPV6, PRIVATE_IPV6] = [['2000::/3'], ['2001::/23', '2001:db8::/32', '2002::/16', '3fff::/20']];

const familyOf = (address: string) => (isIP(address) === 4 ? 'ipv4' : 'ipv6');

/** Each network is an address, or an address and a prefix length. */
function isAmong(address: string, networks: readonly string[]): boolean {
  const list = new BlockList();
  for (const network of networks) {
    const [start = '', prefix] = network.split('/');
    if (familyOf(start) !== familyOf(address)) continue;
    if (prefix === undefined) list.addAddress(start, familyOf(start));
    else list.addSubnet(start, Number(prefix), familyOf(start));
  }
  return list.check(address, familyOf(address));
}

/** An IPv4 address that is written as IPv6, mapped or behind NAT64, counts as itself. */
function unwrapped(address: string): string {
  if (isIP(address) === 4) return address;
  const canonical = new URL(`http://[${address.replace(/%.*/, '')}]`).hostname.slice(1, -1);
  const [, high, low] = /^(?:::ffff:|64:ff9b::)(\w{1,4}):(\w{1,4})$/.exec(canonical) ?? [];
  if (high === undefined || low === undefined) return canonical;
  return Buffer.from(high.padStart(4, '0') + low.padStart(4, '0'), 'hex').join('.');
}

/** Whether a guest's remote may be at this address. `own` are the host's addresses, and `allowed` the operator's exceptions. */
export function mayReach(given: string, { own, allowed }: Record<'own' | 'allowed', readonly string[]>): boolean {
  if (isIP(given) === 0) return false;
  const address = unwrapped(given);
  if (isAmong(address, allowed)) return true;
  if (isAmong(address, own)) return false;
  if (isIP(address) === 4) return !isAmong(address, PRIVATE_IPV4);
  return isAmong(address, GLOBAL_IPV6) && !isAmong(address, PRIVATE_IPV6);
}

type Guard = Pick<HttpOptions, 'name' | 'allowedNetworks' | 'dns'>;

function isReachable(address: string, allowed: readonly string[]): boolean {
  const own = Object.values(networkInterfaces()).flatMap((addresses = []) => addresses.map((one) => one.address));
  return mayReach(address, { own, allowed });
}

/** The resolver for a remote's sockets. A guarded one gives only addresses that may be reached, or fails. */
export function lookupFor({ name, allowedNetworks: allowed, dns }: Guard): LookupFunction | undefined {
  if (!allowed) return dns?.lookup;
  const lookup: LookupFunction = dns?.lookup ?? systemLookup;
  return (host, options, callback) => {
    lookup(host, { ...options, all: true }, (error, found, family) => {
      if (error) return callback(error, []);
      const all = typeof found === 'string' ? [{ address: found, family: family ?? isIP(found) }] : found;
      const reachable = all.filter(({ address }) => isReachable(address, allowed));
      const [first] = reachable;
      if (!first) callback(new PrivateNetworkError(name), []);
      else if (options.all) callback(null, reachable);
      else callback(null, first.address, first.family);
    });
  };
}

/** A socket asks no resolver about an address, so that is checked before it is opened. */
export function checkLiteral(host: string, { name, allowedNetworks: allowed }: Guard): void {
  if (allowed && isIP(host) !== 0 && !isReachable(host, allowed)) throw new PrivateNetworkError(name);
}

/** What a proxy is asked to connect to. For a guarded remote that is an address, lest the proxy resolve another. */
export function hostForProxy(target: URL, guard: Guard): Promise<string> {
  const lookup = guard.allowedNetworks && isIP(bareHost(target)) === 0 ? lookupFor(guard) : undefined;
  if (!lookup) return Promise.resolve(target.hostname);
  return new Promise((resolve, reject) => {
    lookup(target.hostname, {}, (error, address, family) => {
      if (error) reject(error);
      else resolve(family === 6 ? `[${address}]` : String(address));
    });
  });
}
