import { isIP } from 'node:net';
import type { Dns } from '../../options.js';

/** The CardDAV services that DNS names for a bare host, best first (RFC 6764). Only those over TLS are sought. */
export async function findServices(address: URL, given: Dns | undefined): Promise<URL[]> {
  const { protocol, hostname, port, pathname } = address;
  if (protocol !== 'https:' || port !== '' || pathname !== '/' || !hostname.includes('.') || isIP(hostname)) return [];
  const dns = given ?? new (await import('node:dns/promises')).Resolver({ timeout: 2000, tries: 2 });
  const name = `_carddavs._tcp.${hostname}`;
  // Most domains have neither record, and the host itself is tried next.
  const [records, texts] = await Promise.all([
    dns.resolveSrv(name).catch(() => []),
    dns.resolveTxt(name).catch(() => []),
  ]);
  const path = texts.flat().find((text) => text.startsWith('path=/'));
  return records
    .toSorted((a, b) => a.priority - b.priority || b.weight - a.weight)
    .map((record) => ({ host: record.name.replace(/\.$/, ''), port: record.port }))
    .filter((target) => /^[\w.-]+$/.test(target.host))
    .map((target) => `https://${target.host}:${target.port}${path?.slice('path='.length) ?? '/.well-known/carddav'}`)
    .filter((url) => URL.canParse(url))
    .map((url) => new URL(url));
}
