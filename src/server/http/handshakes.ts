import type { Server } from 'node:https';
import { systemCode } from '../../base/errors.js';
import type { Notify } from '../events.js';

/** By OpenSSL's code. Any other failure is a scanner's or the network's. */
const MISTAKES: readonly (readonly [code: RegExp, message: string])[] = [
  [
    /_HTTP_REQUEST$/,
    'A client sent plain HTTP, but this server uses TLS. Give it an address that starts with https://.',
  ],
  [
    /_ALERT_(?:UNKNOWN_CA|BAD_CERTIFICATE|CERTIFICATE_\w+)$/,
    "A client refused the server's certificate. It must trust it, and use a host name that is in it.",
  ],
];

/** Logs each mistake in a device's set-up that ends its connection before any request. Once, as anyone can cause it. */
export function watchHandshakes(server: Server, notify: Notify): void {
  const untold = new Set(MISTAKES);
  server.on('tlsClientError', (error) => {
    const mistake = MISTAKES.find(([code]) => code.test(systemCode(error) ?? ''));
    if (mistake && untold.delete(mistake)) notify({ level: 'warn', message: mistake[1] });
  });
}
