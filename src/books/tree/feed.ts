import type { Day } from '../../schema/day.js';
import type { Snapshot, Transaction } from '../../store/store.js';
import type { RecordId } from '../records/record.js';
import { DUE, FEED } from './tables.js';

const PAGE = 128;

/** The feed's entries from `start` up to `end`. A record may be among them more than once. */
export async function readFeed(data: Snapshot, start: number, end: number): Promise<RecordId[]> {
  const ids: RecordId[] = [];
  for (let page = Math.floor(start / PAGE); start < end && page * PAGE < end; page++) {
    const entries = (await data.get(FEED, String(page))) ?? [];
    ids.push(...entries.slice(Math.max(start - page * PAGE, 0), end - page * PAGE));
  }
  return ids;
}

export async function appendToFeed(data: Transaction, position: number, ids: readonly RecordId[]): Promise<void> {
  const first = Math.floor(position / PAGE);
  const entries = [...(await readFeed(data, first * PAGE, position)), ...ids];
  for (let start = 0; start < entries.length; start += PAGE) {
    data.put(FEED, String(first + start / PAGE), entries.slice(start, start + PAGE));
  }
}

/** The records that join the feed on this day, because one of their ranges starts or ends then. */
export async function dueOn(data: Snapshot, day: Day): Promise<readonly RecordId[]> {
  return (await data.get(DUE, day)) ?? [];
}
