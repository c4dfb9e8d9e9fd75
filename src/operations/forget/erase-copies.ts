import { TempodexError } from '../../base/errors.js';
import type { ContactRecord, RecordId } from '../../books/records/record.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import { placesOf } from '../../sides/links.js';
import { type Mount, remoteOf } from '../../sync/mount.js';
import type { Href } from '../../sync/remote.js';
import { remoteFailure } from '../../sync/report.js';
import { MOUNTS } from '../../sync/state.js';
import { type Copy, copiesOf, eraseRecords } from './erase-records.js';

interface Target {
  readonly mount: Mount;
  readonly href: Href;
  readonly etag: string;
}

/** The cards as they are now. An edit made there since the last sync does not save one. */
async function locate(mount: Mount, copies: readonly Copy[]): Promise<Target[]> {
  const hrefs = copies.filter(({ source }) => source === `remote:${mount.name}`).map(({ link }) => link.href);
  const targets: Target[] = [];
  for await (const batch of hrefs.length > 0 ? mount.remote.fetch(hrefs) : []) {
    for (const card of batch) {
      if (card.status === 'unreadable') throw new TempodexError('remote', `The card cannot be read: ${card.reason}`);
      if (card.status === 'found') targets.push({ mount, href: card.movedTo ?? card.href, etag: card.etag });
    }
  }
  return targets;
}

async function remove({ mount, href, etag }: Target): Promise<void> {
  const outcome = await mount.remote.remove(href, etag);
  if (outcome.status === 'done') return;
  throw new TempodexError('remote', outcome.status === 'stale' ? 'The card was changed just now.' : outcome.reason);
}

/**
 * Deletes cards from these mounts. Every mount is asked first, so that one which is down leaves the others as they
 * were. The caller holds the store's `sync` lock.
 */
export async function deleteCopies(mounts: readonly Mount[], copies: readonly Copy[]): Promise<void> {
  const done = new Set<string>();
  const failedAt = (mount: Mount) => (error: unknown) => {
    const { code, message } = remoteFailure(error);
    throw new TempodexError(code, `The card could not be deleted from ${mount.name}, so nothing was erased here.`, {
      details: [message, ...(done.size > 0 ? [`It is already deleted from ${[...done].join(', ')}.`] : [])],
      hint: `Try again. To go on without it, run \`tempodex remote pause ${remoteOf(mount.name)}\` first.`,
      cause: error,
    });
  };
  const targets: Target[] = [];
  for (const mount of mounts) targets.push(...(await locate(mount, copies).catch(failedAt(mount))));
  for (const target of targets) {
    await remove(target).catch(failedAt(target.mount));
    done.add(target.mount.name);
  }
}

/** An href may be made from a name. That of a card deleted earlier has no link left to tell whose it was. */
async function eraseFromMounts(writer: Writer, ids: ReadonlySet<RecordId | undefined>, copies: readonly Copy[]) {
  for await (const [name, state] of writer.data.scan(MOUNTS)) {
    const hrefs = new Set(copies.filter(({ side }) => side.id === state.id).map(({ link }) => link.href));
    const unlisted: Href[] = [];
    for (const href of state.unlisted) if (await writer.data.get(placesOf(state), href)) unlisted.push(href);
    writer.data.put(MOUNTS, name, {
      ...state,
      // A complete listing finds all that the dropped hrefs stood for.
      token: unlisted.length < state.unlisted.length ? undefined : state.token,
      unlisted,
      pending: state.pending.filter((id) => !ids.has(id)),
      retry: state.retry.filter((href) => !hrefs.has(href)),
      held: state.held.filter(({ record }) => !ids.has(record)),
      setAside: state.setAside.filter(({ record, href }) => !ids.has(record) && !hrefs.has(href)),
    });
  }
}

/** Erases records from every table and file of the store. `recordsOf` is asked inside the transaction. */
export async function eraseEverywhere(
  tree: Tree,
  recordsOf: (writer: Writer) => Promise<ContactRecord[]>,
): Promise<void> {
  await tree.write({ kind: 'edit' }, async (writer) => {
    const records = await recordsOf(writer);
    const copies = await copiesOf(writer, records);
    await eraseRecords(writer, records);
    await eraseFromMounts(writer, new Set(records.map(({ id }) => id)), copies);
  });
  await tree.store.compact();
}
