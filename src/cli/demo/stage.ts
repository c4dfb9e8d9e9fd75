import { rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TempodexError } from '../../base/errors.js';
import { addDevice } from '../../operations/devices/devices.js';
import { openWorkspace } from '../../operations/local/open.js';
import type { SyncResult } from '../../operations/sync/results.js';
import { sync } from '../../operations/sync/sync.js';
import type { Workspace } from '../../operations/workspace.js';
import type { Connection } from '../../remotes/connection.js';
import { connect } from '../../remotes/kinds.js';
import { startServer } from '../../server/server.js';
import type { Property } from '../../vcard/card.js';
import { readCards } from '../../vcard/reading/read.js';
import { writeCard } from '../../vcard/write.js';

export const SERVERS = ['home', 'work'] as const;
export type ServerName = (typeof SERVERS)[number];

/** Values by vCard property. Each replaces the one that the card had. */
export type Values = Readonly<Record<string, string>>;

type Cleanups = (() => unknown)[];

interface Server {
  readonly url: string;
  readonly workspace: Workspace;
  /** The address book as someone's phone has it, with a login of its own. */
  readonly phone: ReturnType<Connection['open']>;
  readonly login: { readonly username: string; readonly password: string };
}

const failed = (what: string) =>
  new TempodexError('remote', `The demo could not ${what}`, { hint: 'Your own contacts were not touched.' });

async function startOne(workspace: Workspace, name: string, cleanups: Cleanups): Promise<Server> {
  const { tree, home } = workspace;
  const server = await startServer({ tree: () => tree, listen: '127.0.0.1:0', certificateFolder: home.secretsFolder });
  cleanups.push(() => server.close());
  const login = await addDevice(workspace, { name: 'bridge' });
  const own = await addDevice(workspace, { name: 'phone' });
  const limits = { allowHttp: false, timeout: 60, concurrency: 1 };
  const connection = await connect({
    name,
    url: server.url,
    user: own.username,
    password: async () => own.password,
    ...limits,
  });
  cleanups.push(() => connection.close());
  return { url: server.url, workspace, login, phone: connection.open(new URL(own.path, server.url).href) };
}

/** Two CardDAV servers and an installation that syncs them, all on one clock that can be set to a past day. */
export class Stage {
  constructor(
    readonly bridge: Workspace,
    readonly servers: Readonly<Record<ServerName, Server>>,
    readonly setDay: (day: string | undefined) => void,
    private readonly signal: AbortSignal,
  ) {}

  /** The properties of a card as that server gives it out now. */
  async card(
    server: ServerName,
    uid: string,
  ): Promise<{ href: string; etag?: string; properties: readonly Property[] }> {
    const { phone } = this.servers[server];
    for await (const batch of phone.fetch((await phone.list()).cards.map(({ href }) => href))) {
      for (const fetched of batch) {
        const [read] = fetched.status === 'found' ? readCards(fetched.body) : [];
        const properties = read && 'card' in read ? read.card.properties : [];
        if (properties.some(({ name, value }) => name === 'UID' && value === uid)) return { ...fetched, properties };
      }
    }
    return { href: phone.hrefFor(uid), properties: [] };
  }

  /** Makes or changes a card on a server, as a phone would. */
  async edit(server: ServerName, uid: string, values: Values): Promise<void> {
    this.signal.throwIfAborted();
    const { href, etag, properties: old } = await this.card(server, uid);
    const changed = { ...values, UID: uid, REV: this.bridge.tree.moment().now };
    const properties = [
      ...old.filter(({ name }) => !(name in changed)),
      ...Object.entries(changed).map(([name, value]) => ({ name, value })),
    ];
    const { status } = await this.servers[server].phone.put(href, writeCard({ version: '3.0', properties }), etag);
    if (status !== 'done') throw failed(`write to its server "${server}" (${status}).`);
  }

  async sync(): Promise<SyncResult> {
    this.signal.throwIfAborted();
    const report = await sync(this.bridge, { steps: true });
    const [trouble] = report.remotes.flatMap(({ error, problems }) => error?.message ?? problems);
    if (trouble) throw failed(`sync: ${trouble}`);
    return report;
  }
}

/** Sets the stage in a temporary folder, and leaves nothing behind. It reads none of the user's files or variables. */
export async function withStage(signal: AbortSignal, play: (stage: Stage) => Promise<void>): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'tempodex-demo-'));
  const remove = () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  // Output that is piped into `head` ends the process on the spot.
  process.once('exit', remove);
  const cleanups: Cleanups = [remove];
  let shift = 0;
  const setDay = (day: string | undefined) => {
    shift = day === undefined ? 0 : new Date(`${day}T12:00`).getTime() - Date.now();
  };
  const open = (name: string, variables = {}) =>
    openWorkspace({
      env: { ...variables, TEMPODEX_HOME: join(folder, name) },
      clock: () => new Date(Date.now() + shift),
    });
  try {
    const servers = {
      home: await startOne(await open('home'), 'home', cleanups),
      work: await startOne(await open('work'), 'work', cleanups),
    };
    const bridge = await open(
      'bridge',
      Object.fromEntries(SERVERS.map((name) => [name, servers[name].login.password])),
    );
    for (const name of SERVERS) {
      const { url, login } = servers[name];
      await bridge.settings.setRemote(name, {
        url,
        user: login.username,
        passwordEnv: name,
        book: 'people',
      });
    }
    await play(new Stage(bridge, servers, setDay, signal));
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}
