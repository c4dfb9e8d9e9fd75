import { perform } from '../../../operations/catalogue.js';
import type { Workspace } from '../../../operations/workspace.js';
import type { Input } from '../input.js';
import type { CallName, List } from '../types.js';
import { countBefore, listOf, type Window, windowOf } from './paging.js';

/** How many runs may have come since a cursor of the log was made, before it loses its place. */
const NEWER_RUNS = 100;

async function partOfPeople(workspace: Workspace, input: Input, window: Window): Promise<List<unknown>> {
  let next: string | null = null;
  const choose = <Item>(all: readonly Item[]) => {
    const part = listOf(all, window);
    next = part.next;
    return part.items;
  };
  const items = await perform(workspace, { operation: 'people', input, face: 'api', hooks: { choose } });
  return { items, next };
}

/** Carries out an operation that gives a list, and gives the part that `limit` and `cursor` ask for. */
export async function partOfList(workspace: Workspace, operation: CallName, given: Input): Promise<List<unknown>> {
  const window = windowOf(given);
  const { limit: _limit, cursor: _cursor, ...own } = given;
  if (operation === 'people') return partOfPeople(workspace, own, window);
  // The log is read from its newest run, and only as far as need be.
  const reach = countBefore(window) + window.limit + (window.cursor ? NEWER_RUNS : 1);
  const input = operation === 'log' ? { ...own, limit: reach } : own;
  return listOf((await perform(workspace, { operation, input, face: 'api' })) as unknown[], window);
}
