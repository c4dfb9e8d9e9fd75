import { CONFLICTS } from '../../src/books/tree/tables.js';
import { sync } from '../../src/sync/sync.js';
import { MemoryRemote, mounted } from './memory-remote.js';
import { memoryTree, vcard } from './trees.js';

export const people = (count) =>
  Array.from({ length: count }, (_, n) =>
    vcard(`Person Number${n}`, `EMAIL:p${n}@x.example`, `TEL:+4411349600${10 + n}`),
  );

export const firstPeople = (count) => Array.from({ length: count }, (_, n) => `Person Number${n}`);

/** Two remotes on one book, synced once: `a` with these cards, and `b` with these habits and mount settings. */
export async function mirrors(cards, { habits = {}, settings = {}, held = [] } = {}) {
  const [a, b] = [new MemoryRemote().add(...cards), new MemoryRemote(habits).add(...held)];
  const world = {
    ...memoryTree(),
    a,
    b,
    mounts: mounted({ a, b: [b, settings] }),
    sync: (options?) => sync(world.tree, world.mounts, options),
    /** Syncs, and gives the writes that this made. */
    async writesOfSync() {
      for (const remote of [a, b]) remote.takeWrites();
      await world.sync();
      return [...a.takeWrites(), ...b.takeWrites()];
    },
    conflicts: () =>
      world.tree.read(async ({ data }) => {
        const lost = [];
        for await (const [, conflict] of data.scan(CONFLICTS))
          lost.push(...conflict.lost.map(({ property }) => property.value));
        return lost;
      }),
  };
  const first = await world.sync();
  return Object.assign(world, { first });
}

/** Saves a remote's cards, and returns the function that makes it hold just those again. */
export function backUp(remote) {
  const saved = new Map(remote.cards);
  return () => {
    remote.cards = new Map(saved);
  };
}

/** What a report holds, as `direction action`, once for each contact. */
export const heldActions = ({ remotes }) =>
  remotes.flatMap(({ held }) => held.map(({ direction, action }) => `${direction} ${action}`));
