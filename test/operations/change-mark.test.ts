import { expect, it } from 'vitest';
import { changeMarkOf } from '../../src/operations/change-mark.js';
import { sync } from '../../src/sync/sync.js';
import { apiServed } from '../server/api/stage.js';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { people } from '../support/mirrors.js';

it('differs when as many deletions are held as before, but not the same ones', async () => {
  const { workspace, tree } = await apiServed(people(10));
  const remote = new MemoryRemote();
  await sync(tree, mounted({ remote }));
  const cards = [...remote.cards];
  async function markWithOnly(kept) {
    remote.cards.clear();
    for (const [href, text] of kept) remote.cards.set(href, text);
    expect((await sync(tree, mounted({ remote }))).remotes[0].held).toHaveLength(7);
    return changeMarkOf(workspace);
  }
  const first = await markWithOnly(cards.slice(0, 3));
  const second = await markWithOnly(cards.slice(7));
  expect(second).not.toBe(first);
  expect(await markWithOnly(cards.slice(7))).toBe(second);
});
