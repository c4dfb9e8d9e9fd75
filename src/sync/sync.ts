import { together } from '../base/concurrently.js';
import { groupBy } from '../base/group-by.js';
import type { OpenRun } from '../books/tree/transaction.js';
import type { Tree } from '../books/tree/tree.js';
import { without } from '../history/facts/match.js';
import { warnOfDuplicates } from './first-join.js';
import type { Mount } from './mount.js';
import { remoteOf } from './mount.js';
import { MountSync, type SyncOptions } from './mount-sync.js';
import { list, pull } from './pull/pull.js';
import { hasRemovalsToJudge, judgeRemovals } from './pull/removals.js';
import { Pusher } from './push/push.js';
import { remoteFailure, type SyncReport } from './report.js';

/** A round can find edits made meanwhile, which the other remotes then need. Past this, the next sync takes over. */
const MOST_ROUNDS = 8;

async function attempt<Result>(mountSync: MountSync, work: () => Promise<Result>): Promise<Result | undefined> {
  if (!mountSync.isActive) return undefined;
  try {
    return await work();
  } catch (error) {
    const failure = remoteFailure(error);
    if (!mountSync.options.signal?.aborted) mountSync.report.error = failure;
    return undefined;
  }
}

const byAccount = (mountSyncs: readonly MountSync[]) =>
  groupBy(mountSyncs, ({ mount }) => remoteOf(mount.name)).values();

async function judgeAll(tree: Tree, run: OpenRun, mountSyncs: readonly MountSync[]): Promise<void> {
  const active = mountSyncs.filter((mountSync) => mountSync.isActive);
  if (!active.some(hasRemovalsToJudge)) return;
  await MountSync.writeAll(tree, run, active, async (writer) => {
    for (const ofOneBook of groupBy(active, ({ mount }) => mount.book).values()) await judgeRemovals(writer, ofOneBook);
  });
}

/** The listings wait on the network together. Cards are taken in by name, so the result does not depend on speed. */
async function pullAll(mountSyncs: readonly MountSync[]): Promise<void> {
  const listings = await together(mountSyncs.map((mountSync) => attempt(mountSync, () => list(mountSync))));
  const listingOf = new Map(mountSyncs.map((mountSync, index) => [mountSync, listings[index]]));
  for (const ofOneAccount of byAccount(mountSyncs)) {
    // A card may have moved between them, so all are fetched before any is finished.
    const lastSteps = new Map<MountSync, (() => Promise<void>) | undefined>();
    for (const mountSync of ofOneAccount) {
      const listing = listingOf.get(mountSync);
      if (listing) lastSteps.set(mountSync, await attempt(mountSync, () => pull(mountSync, listing)));
    }
    for (const [mountSync, lastStep] of lastSteps) if (lastStep) await attempt(mountSync, lastStep);
  }
}

async function pushAll(
  tree: Tree,
  run: OpenRun,
  mountSyncs: readonly MountSync[],
  pushers: readonly Pusher[],
): Promise<void> {
  await judgeAll(tree, run, mountSyncs);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const wrote = await together(pushers.map((pusher) => attempt(pusher.mountSync, () => pusher.round())));
    if (wrote.some(Boolean)) await judgeAll(tree, run, mountSyncs);
    else {
      const position = await tree.read(async ({ head }) => head.position);
      if (pushers.every(({ mountSync }) => !mountSync.isActive || mountSync.outbox.cursor === position)) return;
    }
  }
}

/**
 * Our own writes outdate a token: with a new one, the next sync has nothing to fetch or to store. A listing also finds
 * the new cards that the server has moved.
 */
function needsSecondListing({ isActive, listing, cards }: MountSync): boolean {
  const isTokenOutdated = listing.token !== undefined && listing.unlisted.size > 0;
  return isActive && (isTokenOutdated || cards.withStatus('create-unconfirmed').length > 0);
}

/**
 * Pulls from every mount, then pushes to every mount. The caller holds the store's `sync` lock. docs/guide/sync.md states
 * the promises, which hold if this is cut off at any point.
 */
export async function sync(real: Tree, mounts: readonly Mount[], options: SyncOptions = {}): Promise<SyncReport> {
  const tree = options.dryRun ? real.scratch() : real;
  const run: OpenRun = { kind: 'sync' };
  const conflictsSoFar = () => tree.read(async ({ head }) => head.lastConflict);
  const earlierConflicts = await conflictsSoFar();
  const mountSyncs: MountSync[] = [];
  for (const mount of mounts.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    mountSyncs.push(await MountSync.open(tree, run, mount, options));
  }
  for (const ofOneAccount of byAccount(mountSyncs))
    for (const mountSync of ofOneAccount) mountSync.siblings = without(ofOneAccount, [mountSync]);
  const pushers = mountSyncs.filter(({ mount }) => mount.mode !== 'pull').map((mountSync) => new Pusher(mountSync));

  await pullAll(mountSyncs);
  await pushAll(tree, run, mountSyncs, pushers);
  const outdated = mountSyncs.filter(needsSecondListing);
  if (outdated.length > 0) {
    await pullAll(outdated);
    await pushAll(tree, run, mountSyncs, pushers);
  }

  for (const mountSync of mountSyncs)
    if (mountSync.mount.mode === 'pull') await attempt(mountSync, () => mountSync.skipPushes());

  await warnOfDuplicates(tree, mountSyncs);
  const remotes = mountSyncs.map((mountSync) => mountSync.finalReport());
  return { run: options.dryRun ? undefined : run.id, remotes, conflicts: (await conflictsSoFar()) - earlierConflicts };
}
