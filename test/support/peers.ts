import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe } from 'vitest';
import { LAUNCHERS, PEER_PASSWORD, PEER_USER, type PeerKind } from './peer-launchers.js';
import { canRun } from './programs.js';

export { PEER_KINDS, type PeerKind } from './peer-launchers.js';

/** An address book as another client sees it. A card is named by its file name, such as `ada.vcf`, not encoded. */
export interface OtherClient {
  put(name: string, card: string): Promise<void>;
  get(name: string): Promise<string | undefined>;
  list(): Promise<string[]>;
  delete(name: string): Promise<void>;
}

/** A real CardDAV server on loopback, with one empty address book at `url`. */
export interface Peer extends OtherClient {
  readonly kind: PeerKind;
  readonly url: string;
  readonly user: string;
  /** Xandikos takes any. */
  readonly password: string;
  /** Holds the server's files until `stop`. */
  readonly folder: string;
  stop(): Promise<void>;
}

/** Like `describe`, but skips aloud where a server is not installed, or fails if TEMPODEX_REQUIRE_PEERS is 1. */
export function describeWithPeers(kinds: PeerKind | readonly PeerKind[], title: string, suite: () => void): void {
  describe.runIf(canRun([kinds].flat().flatMap((kind) => LAUNCHERS[kind].lacks())))(title, suite);
}

export async function startPeer(kind: PeerKind): Promise<Peer> {
  const launcher = LAUNCHERS[kind];
  const [port, sparePort] = await Promise.all([freePort(), freePort()]);
  const site = { folder: mkdtempSync(join(tmpdir(), `tempodex-${kind}-`)), port, sparePort };
  const [program, ...parameters] = launcher.prepare(site);
  // A process group of its own, so that Cyrus's workers end with it.
  const server = spawn(program, parameters, { detached: true, stdio: 'ignore' });
  await once(server, 'spawn');
  const exited = once(server, 'exit');
  const running = () => server.exitCode === null && server.signalCode === null;
  const kill = () => {
    if (server.pid !== undefined && running()) process.kill(-server.pid, 'SIGKILL');
  };
  process.once('exit', kill);
  const stop = async () => {
    process.off('exit', kill);
    kill();
    await exited;
    rmSync(site.folder, { recursive: true, force: true, maxRetries: 5 });
  };

  const url = `http://127.0.0.1:${port}${launcher.bookPath}`;
  const client = otherClient(url, PEER_USER, PEER_PASSWORD);
  const deadline = Date.now() + 60_000;
  for (;;) {
    try {
      await launcher.createBook?.(site);
      await client.list();
      return { kind, url, user: PEER_USER, password: PEER_PASSWORD, folder: site.folder, stop, ...client };
    } catch (cause) {
      if (!running() || Date.now() > deadline) {
        await stop();
        throw new Error(`${kind} did not start`, { cause });
      }
      await sleep(50);
    }
  }
}

/** A plain client that shares no code with the one under test. */
export function otherClient(bookUrl: string, user: string, password: string): OtherClient {
  const authorization = `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
  async function send(method: string, name: string, expected: number[], body?: string, headers = {}) {
    const reply = await fetch(bookUrl + encodeURIComponent(name), {
      method,
      body,
      headers: { authorization, ...headers },
    });
    const text = await reply.text();
    if (!expected.includes(reply.status)) throw new Error(`${method} ${name}: ${reply.status} ${text.slice(0, 300)}`);
    return reply.status === 404 ? undefined : text;
  }
  return {
    async put(name, card) {
      await send('PUT', name, [200, 201, 204], card, { 'content-type': 'text/vcard; charset=utf-8' });
    },
    get: (name) => send('GET', name, [200, 404]),
    async list() {
      const request = '<propfind xmlns="DAV:"><prop><getetag/></prop></propfind>';
      const reply = await send('PROPFIND', '', [207], request, { depth: '1', 'content-type': 'application/xml' });
      const names = [...(reply ?? '').matchAll(/href>[^<]*\/([^</]+)<\//g)];
      return names.map(([, name = '']) => decodeURIComponent(name.replaceAll('&amp;', '&'))).sort();
    },
    async delete(name) {
      await send('DELETE', name, [200, 204]);
    },
  };
}

/** A loopback port on which nothing listens. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
