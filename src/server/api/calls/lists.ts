import { perform } from '../../../operations/catalogue.js';
import type { Workspace } from '../../../operations/workspace.js';
import type { Input } from '../input.js';
import type { CallName, List } from '../types.js';
import { type Window, windowedList, windowOf } from './paging.js';

async function partOfPeople(workspace: Workspace, input: Input, window: Window): Promise<List<unknown>> {
  let next: string | null = null;
  const choose = <Item>(all: readonly Item[]) => {
    const part = windowedList(all, window);
    next = part.next;
    return part.items;
  };
  const items = await perform(workspace, { operation: 'people', input, face: 'api', hooks: { choose } });
  return { items, next };
}

/** The log is long, and its runs are numbered, so its cursor is the number of the last run given. */
async function partOfLog(workspace: Workspace, own: Input, { limit, cursor }: Window): Promise<List<unknown>> {
  const input = { ...own, limit: limit + 1, ...(cursor && { before: Number(cursor) }) };
  const runs = await perform(workspace, { operation: 'log', input, face: 'api' });
  return { items: runs.slice(0, limit), next: runs.length > limit ? String(runs[limit - 1]?.id) : null };
}

/** Carries out an operation that gives a list, and gives the part that `limit` and `cursor` ask for. */
export async function partOfList(workspace: Workspace, operation: CallName, given: Input): Promise<List<unknown>> {
  const window = windowOf(given);
  const { limit: _limit, cursor: _cursor, ...own } = given;
  if (operation === 'people') return partOfPeople(workspace, own, window);
  if (operation === 'log') return partOfLog(workspace, own, window);
  return windowedList((await perform(workspace, { operation, input: own, face: 'api' })) as unknown[], window);
}
