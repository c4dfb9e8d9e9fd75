import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { type Mount, remoteOf } from '../../sync/mount.js';
import type { Href } from '../../sync/remote.js';
import { remoteFailure } from '../../sync/report.js';
import type { Copy } from './erasure.js';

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
      hint: advise`Try again. To go on without it, run ${step('pauseRemote', { name: remoteOf(mount.name) })} first.`,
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
