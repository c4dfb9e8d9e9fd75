import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { type Named, named } from '../../books/log/entries.js';
import { type ContactRecord, isInScope, type RecordId } from '../../books/records/record.js';
import { findWho } from '../../books/search/search.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Connection } from '../../remotes/connection.js';
import { connect, kindOf } from '../../remotes/kinds.js';
import { type Mount, remoteOf } from '../../sync/mount.js';
import { MOUNTS } from '../../sync/state.js';
import { mountPoints, sourceOf } from '../books/mount-points.js';
import type { ForgetResult } from '../contacts/results.js';
import type { InputOf } from '../inputs.js';
import { discardDraft } from '../local/drafts.js';
import { ACCOUNTS, addressOf, mountsOf } from '../remotes/accounts.js';
import { knownBooks } from '../remotes/book-trees.js';
import { connectionOptions, settingsOf } from '../remotes/connections.js';
import { betweenSyncs } from '../sync/between-syncs.js';
import { withBackups } from '../upkeep/backup/folder.js';
import type { Workspace } from '../workspace.js';
import { deleteCopies } from './delete-copies.js';
import { eraseEverywhere } from './erase.js';
import { eraseFromBackups } from './erase-backups.js';
import { type Copy, copiesOf, recordsOfPerson } from './erasure.js';

type Fate = ForgetResult['remotes'][number]['fate'];

/** What forgetting a person does. */
interface Forgetting extends Omit<ForgetResult, 'backups'> {
  readonly contact: Named;
  readonly merged: readonly Named[];
}

async function fateOf(reader: Reader, workspace: Workspace, mount: string, isPullOnly: boolean): Promise<Fate> {
  const settings = settingsOf(workspace, remoteOf(mount));
  // The href is of the old address, and at the new one may be someone else's card.
  if (!(await reader.data.get(MOUNTS, mount))?.address.startsWith(`${addressOf(settings)} `)) return 'readdressed';
  if (isPullOnly) return 'pull-only';
  return settings.paused ? 'paused' : 'deleted';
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

async function stillThere(reader: Reader, id: RecordId): Promise<ContactRecord> {
  const record = await reader.record(id);
  if (record && !record.mergedInto) return record;
  throw new TempodexError('not-found', 'The contact was merged or forgotten meanwhile, so nothing was erased.', {
    hint: advise`Look it up with ${step('person', {}, ['who'])}, and try again.`,
  });
}

/** There the card would seem to be gone, while it is still on the disk. */
async function refuseBareMountPoint(workspace: Workspace, name: string, connection: Connection): Promise<void> {
  const known = await workspace.tree.read(async (reader) =>
    knownBooks(reader, name, settingsOf(workspace, name), await reader.data.get(ACCOUNTS, name)),
  );
  const bare = (await connection.discover(known)).find(({ place }) => place?.isReplaced);
  if (!bare) return;
  throw new TempodexError('remote', `The folder ${bare.url} does not seem to be mounted, so nothing was erased.`, {
    hint: advise`Mount it. To go on without it, run ${step('pauseRemote', { name })} first.`,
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
      if (kindOf(settings.url).hasBookTree) await refuseBareMountPoint(workspace, remote, connection);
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
function forget(opened: Workspace, id: RecordId): Promise<ForgetResult> {
  return betweenSyncs(opened, async (workspace) => {
    const plan = await workspace.tree.read(async (reader) => planFor(reader, workspace, await stillThere(reader, id)));
    await deleteFromRemotes(workspace, plan);
    for (const { id } of [plan.contact, ...plan.merged]) await discardDraft(workspace.home, id);
    const personIn = async (reader: Reader) => recordsOfPerson(reader, await stillThere(reader, id));
    // The backups go first, so that a `forget` that is cut off can be run again.
    return withBackups(workspace, async () => {
      const backups = await eraseFromBackups(workspace, await workspace.tree.read(personIn));
      await eraseEverywhere(workspace.tree, personIn);
      return { ...resultOf(plan), backups };
    });
  });
}

interface ForgetHooks {
  /** Shown the plan before anything is erased. To stop there, it throws. */
  readonly confirm?: ((plan: ForgetResult) => Promise<void>) | undefined;
}

const resultOf = ({ contact, merged, remotes, devices }: Forgetting): ForgetResult => ({
  contact,
  merged,
  remotes,
  devices,
  backups: [],
});

/** Erases a person with all their history, for good. */
export async function forgetContact(
  workspace: Workspace,
  { who, dryRun }: InputOf<'forgetContact'>,
  { confirm }: ForgetHooks = {},
): Promise<ForgetResult> {
  const plan = await workspace.tree.read(async (reader) => planFor(reader, workspace, await findWho(reader, who)));
  if (dryRun) return resultOf(plan);
  await confirm?.(resultOf(plan));
  return forget(workspace, plan.contact.id);
}
