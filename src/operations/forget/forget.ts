import { TempodexError } from '../../base/errors.js';
import { type Named, named } from '../../books/log/entries.js';
import { type ContactRecord, isInScope, type RecordId } from '../../books/records/record.js';
import { findWho } from '../../books/search/search.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Connection } from '../../remotes/connection.js';
import { connect } from '../../remotes/kinds.js';
import { type Mount, remoteOf } from '../../sync/mount.js';
import { MOUNTS } from '../../sync/state.js';
import { mountPoints, sourceOf } from '../books/mount-points.js';
import { discardDraft } from '../local/drafts.js';
import { ACCOUNTS, addressOf, mountsOf } from '../remotes/accounts.js';
import { connectionOptions, settingsOf } from '../remotes/connections.js';
import { betweenSyncs, type Workspace } from '../workspace.js';
import { deleteCopies } from './delete-copies.js';
import { eraseEverywhere } from './erase.js';
import { type Copy, copiesOf, recordsOfPerson } from './erasure.js';

/** What becomes of a remote's card: it is deleted, or it stays there for this reason. */
export type Fate = 'deleted' | 'pull-only' | 'paused' | 'readdressed';

/** What forgetting a person does. */
export interface Forgetting {
  readonly contact: Named;
  /** The contacts that were merged into it. */
  readonly merged: readonly Named[];
  /** The remotes that hold a card. */
  readonly remotes: readonly { readonly name: string; readonly fate: Fate }[];
  /** The devices that are shown the contact, or once fetched it. */
  readonly devices: readonly string[];
}

async function fateOf(reader: Reader, workspace: Workspace, mount: string, isPullOnly: boolean): Promise<Fate> {
  const settings = settingsOf(workspace, remoteOf(mount));
  // The href is of the old address, and at the new one may be someone else's card.
  if (!(await reader.data.get(MOUNTS, mount))?.address.startsWith(`${addressOf(settings)} `)) return 'readdressed';
  return isPullOnly ? 'pull-only' : settings.paused ? 'paused' : 'deleted';
}

async function planFor(
  reader: Reader,
  workspace: Workspace,
  record: ContactRecord,
): Promise<Forgetting & { copies: Copy[] }> {
  const records = await recordsOfPerson(reader, record);
  const copies = await copiesOf(reader, records);
  const [remotes, devices]: [Forgetting['remotes'][number][], string[]] = [[], []];
  for (const point of await mountPoints(reader, workspace.config)) {
    const { kind, name, isPullOnly } = point;
    const hasCard = copies.some(({ source }) => source === sourceOf(point));
    if (kind === 'device' && (hasCard || isInScope(record, point))) devices.push(name);
    else if (hasCard) remotes.push({ name, fate: await fateOf(reader, workspace, name, isPullOnly) });
  }
  const merged = records.slice(1).map((other) => named(other, reader));
  return { contact: named(record, reader), merged, remotes, devices, copies };
}

/** It changes nothing, so that a person can be asked. */
export function planForgetting(workspace: Workspace, who: string): Promise<Forgetting> {
  return workspace.tree.read(async (reader) => planFor(reader, workspace, await findWho(reader, who)));
}

async function stillThere(reader: Reader, id: RecordId): Promise<ContactRecord> {
  const record = await reader.record(id);
  if (record && !record.mergedInto) return record;
  throw new TempodexError('not-found', 'The contact was merged or forgotten meanwhile, so nothing was erased.', {
    hint: 'Look it up with `tempodex show`, and try again.',
  });
}

async function deleteFromRemotes(
  workspace: Workspace,
  { remotes, copies }: Forgetting & { copies: Copy[] },
): Promise<void> {
  const names = remotes.filter(({ fate }) => fate === 'deleted').map(({ name }) => name);
  const connections: Connection[] = [];
  const mounts: Mount[] = [];
  try {
    for (const remote of new Set(names.map(remoteOf))) {
      const settings = settingsOf(workspace, remote);
      const account = await workspace.tree.read(({ data }) => data.get(ACCOUNTS, remote));
      const connection = await connect(connectionOptions(workspace, remote, settings));
      connections.push(connection);
      if (account) mounts.push(...mountsOf(remote, settings, account, connection));
    }
    await deleteCopies(
      mounts.filter(({ name }) => names.includes(name)),
      copies,
    );
  } finally {
    for (const connection of connections) connection.close();
  }
}

/**
 * Deletes a person's cards from the remotes, and then erases them here. In the other order a pull would bring them
 * back, and a note of what is still to be deleted would itself be a trace.
 */
export function forget(opened: Workspace, id: RecordId): Promise<Forgetting> {
  return betweenSyncs(opened, async (workspace) => {
    const plan = await workspace.tree.read(async (reader) => planFor(reader, workspace, await stillThere(reader, id)));
    await deleteFromRemotes(workspace, plan);
    for (const { id } of [plan.contact, ...plan.merged]) await discardDraft(workspace.home, id);
    await eraseEverywhere(workspace.tree, async (writer) => recordsOfPerson(writer, await stillThere(writer, id)));
    return plan;
  });
}
