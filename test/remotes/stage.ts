import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { ConnectionOptions } from '../../src/remotes/options.js';
import { connectTo } from '../support/connections.js';
import { type Quirks, startDouble } from '../support/doubles/carddav.js';
import type { Answer, Asked, Fault } from '../support/doubles/loopback.js';
import { sampleCard } from '../support/remote-contract.js';

export const LOGIN_PAGE: Answer = {
  status: 200,
  headers: { 'content-type': 'text/html' },
  body: '<html>Log in</html>',
};

/** A server that is stopped when the test ends. */
export async function during<Server extends { stop(): Promise<void> }>(starting: Promise<Server>): Promise<Server> {
  const server = await starting;
  onTestFinished(() => server.stop());
  return server;
}

/** A double that holds `0.vcf`, `1.vcf` and so on, and a remote on it. */
export async function stage(count = 0, quirks: Quirks = {}, options: Partial<ConnectionOptions> = {}) {
  const server = await during(startDouble(quirks));
  const hrefs = Array.from({ length: count }, (_, number) => `${number}.vcf`);
  for (const href of hrefs) await server.put(href, sampleCard(href));
  const connection = connectTo(server, options);
  return { server, connection, remote: connection.open(server.url), hrefs };
}

export function edited(answer: Answer, edit: (body: string) => string): Answer {
  return { ...answer, body: edit(String(answer.body ?? '')) };
}

export function halved(answer: Answer): Answer {
  return edited(answer, (body) => body.slice(0, body.length / 2));
}

/** A server that writes the second text of each pair for the first, and reads only that spelling back. */
export function respelling(...pairs: [string, string][]): Fault {
  const read = (text: string) => pairs.reduce((rest, [own, shown]) => rest.replaceAll(shown, own), text);
  const write = (text: string) => pairs.reduce((rest, [own, shown]) => rest.replaceAll(own, shown), text);
  return (asked, proceed) => edited(proceed({ ...asked, path: read(asked.path), body: read(asked.body) }), write);
}

/** A server whose clock stands at this `Date` header. */
export function dated(date: string): Fault {
  return (_, proceed) => {
    const answer = proceed();
    return { ...answer, headers: { ...answer.headers, date } };
  };
}

/** The option that stands for this environment. */
export function within(env: Record<string, string>): Pick<ConnectionOptions, 'variable'> {
  return { variable: (name) => env[name] };
}

export function isMultiget({ body }: Asked): boolean {
  return body.includes('addressbook-multiget');
}

export function methodsOf({ requests }: { requests: readonly Asked[] }): string[] {
  return requests.map(({ method }) => method);
}

export function fileHolding(content: string | Buffer): string {
  const folder = mkdtempSync(join(tmpdir(), 'tempodex-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'file'), content);
  return join(folder, 'file');
}

export function withoutEtags({ headers: { etag: _, ...headers } = {}, ...answer }) {
  return edited({ ...answer, headers }, (body) => body.replace(/<getetag>[^<]*<\/getetag>/g, ''));
}

/** Such a server cannot judge If-Match either, but for `*`. */
export const noEtags = (asked, proceed) => {
  const { 'if-match': _, ...headers } = asked.headers;
  return withoutEtags(proceed({ ...asked, headers }));
};
