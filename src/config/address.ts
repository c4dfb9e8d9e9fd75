import { isIPv4 } from 'node:net';
import { hostname } from 'node:os';
import { TempodexError } from '../base/errors.js';

export interface Address {
  /** An IPv6 address has no brackets. */
  readonly host: string;
  readonly port: number;
}

export interface Site {
  /** HOST:PORT. With port 0, any free one. */
  readonly listen: string;
  readonly tls?: { readonly certFile: string; readonly keyFile: string } | 'self-signed' | undefined;
  /** A proxy in front does TLS, so plain HTTP may leave loopback. */
  readonly reverseProxy?: boolean | undefined;
  /** Where devices reach the server, if not at `listen`. */
  readonly publicUrl?: string | undefined;
}

export function parseListen(listen: string): Address {
  const [, name, ipv6, port] = /^(?:([\w.-]+)|\[([\da-f:.]+)\]):(\d{1,5})$/i.exec(listen) ?? [];
  const host = name ?? ipv6;
  if (host !== undefined && URL.canParse(`http://${listen}`)) return { host, port: Number(port) };
  throw new TempodexError('config', `${JSON.stringify(listen)} is not an address to listen on.`, {
    hint: 'Write HOST:PORT, such as 127.0.0.1:5233, or [::1]:5233 for IPv6.',
  });
}

export function isLoopback(host: string): boolean {
  return /^(?:localhost|[0:]*:0*1)$/i.test(host) || (isIPv4(host) && host.startsWith('127.'));
}

export const isWildcard = (host: string) => /^[0.:]+$/.test(host);

/** The address to give a device, ending in `/`. `port` is the one that was bound. */
export function urlOf({ listen, tls, publicUrl }: Site, port = parseListen(listen).port): string {
  if (publicUrl) return new URL(new URL(publicUrl).pathname.replace(/\/*$/, '/'), publicUrl).href;
  const { host } = parseListen(listen);
  const name = isWildcard(host) ? hostname() : host.includes(':') ? `[${host}]` : host;
  return `${tls ? 'https' : 'http'}://${name}:${port}/`;
}
