import { together } from '../base/concurrently.js';
import { groupBy } from '../base/group-by.js';
import type { OpenRun } from '../books/tree/transaction.js';
import type { Tree } from '../books/tree/tree.js';
import type { Mount } from './mount.js';
import { MountSync, type SyncOptions } from './mount-sync.js';
import { list, pull } from './pull.js';
import { Pusher } from './push.js';
import { judgeRemovals } from './removals.js';
import { remoteFailure, type SyncReport } from './report.js';

/** A round can find edits made meanwhile, which the other remotes then need. Past this, the next sync takes over. */
const MOST_ROUNDS = 8;

async function attempt<Result>(exchange: MountSync, work: () => Promise<Result>): Promise<Result | undefined> {
  if (!exchange.isActive) return undefined;
  try {
    return await work();
  } catch (error) {
    const failure = remoteFailure(error);
    if (!exchange.options.signal?.aborted) exchange.report.error = failure;
    return undefined;
  }
}

async function settle(tree: Tree, run: OpenRun, exchanges: readonly MountSync[]): Promise<void> {
  const active = exchanges.filter((exchange) => exchange.isActive);
  await tree.write(run, async (writer) => {
    for (const ofOneBook of groupBy(active, ({ mount }) => mount.book).values()) await judgeRemovals(writer, ofOneBook);
    for (const exchange of active) exchange.saveState(writer);
  });
}

/** The listings wait on the network together. Cards are taken in by name, so the result does not depend on speed. */
async function pullAll(exchanges: readonly MountSync[]): Promise<void> {
  const listings = await together(exchanges.map((exchange) => attempt(exchange, () => list(exchange))));
  for (const [index, exchange] of exchanges.entries()) {
    const listing = listings[index];
    if (listing) await attempt(exchange, () => pull(exchange, listing));
  }
}

async function pushAll(
  tree: Tree,
  run: OpenRun,
  exchanges: readonly MountSync[],
  pushers: readonly Pusher[],
): Promise<void> {
  await settle(tree, run, exchanges);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const wrote = await together(pushers.map((pusher) => attempt(pusher.exchange, () => pusher.round())));
    if (wrote.some(Boolean)) await settle(tree, run, exchanges);
    else {
      const position = await tree.read(async ({ head }) => head.position);
      if (pushers.every(({ exchange }) => !exchange.isActive || exchange.cursor === position)) return;
    }
  }
}

/**
 * Pulls from every mount, then pushes to every mount. The caller holds the store's `sync` lock. docs/guide/sync.md states
 * the rules, and what holds if this is cut off at any point.
 */
export async function sync(real: Tree, mounts: readonly Mount[], options: SyncOptions = {}): Promise<SyncReport> {
  const tree = options.dryRun ? real.scratch() : real;
  const run: OpenRun = { kind: 'sync' };
  const conflictsSoFar = () => tree.read(async ({ head }) => head.lastConflict);
  const earlierConflicts = await conflictsSoFar();
  const exchanges: MountSync[] = [];
  for (const mount of mounts.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    exchanges.push(await MountSync.open(tree, run, mount, options));
  }
  const pushers = exchanges.filter(({ mount }) => mount.mode !== 'pull').map((exchange) => new Pusher(exchange));

  await pullAll(exchanges);
  await pushAll(tree, run, exchanges, pushers);
  // Our own writes have outdated these tokens. With new ones, the next sync has nothing to fetch or to store.
  const outdated = exchanges.filter(
    ({ isActive, token, unlisted, misplaced }) =>
      isActive && (misplaced.size > 0 || (token !== undefined && unlisted.size > 0)),
  );
  if (outdated.length > 0) {
    await pullAll(outdated);
    await pushAll(tree, run, exchanges, pushers);
  }

  for (const exchange of exchanges)
    if (exchange.mount.mode === 'pull') await attempt(exchange, () => exchange.catchUp());

  const remotes = exchanges.map((exchange) => exchange.finalReport());
  return { run: options.dryRun ? undefined : run.id, remotes, conflicts: (await conflictsSoFar()) - earlierConflicts };
}
