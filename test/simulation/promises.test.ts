import { beforeAll, expect, it } from 'vitest';
import { historyOf } from './history.js';
import { play, seedIds } from './play.js';
import { replay } from './replay.js';
import { shrink } from './shrink.js';

const HISTORIES = 300;

beforeAll(seedIds);

it(`keeps its promises through ${HISTORIES} histories of edits, faults and accidents`, { timeout: 0 }, async () => {
  for (let seed = 1; seed <= HISTORIES; seed++) {
    const history = historyOf(seed);
    if (await play(history)) expect.fail((await replay(await shrink(history))).story);
  }
});

it('plays a history in the same way every time', async () => {
  const [first, second] = [await replay(historyOf(1)), await replay(historyOf(1))];
  expect(second.story).toBe(first.story);
});
