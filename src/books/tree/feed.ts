import type { Day } from '../../schema/day.js';
import type { Snapshot, Transaction } from '../../store/store.js';
import type { RecordId } from '../records/record.js';
import { DUE, FEED } from './tables.js';

const PAGE = 128;

/** The feed's entries from `start` up to `end`. A record may be among them more than once. */
export async function readFeed(data: Snapshot, start: number, end: number): Promise<RecordId[]> {
  if (start >= end) return [];
  const first = Math.floor(start / PAGE);
  const keys = Array.from({ length: Math.ceil(end / PAGE) - first }, (_, index) => String(first + index));
  const ordered = data.inReadingOrder(keys, (key) => key);
  const pages = new Map((await data.getMany(FEED, ordered)).map((page, index) => [ordered[index], page]));
  const ids: RecordId[] = [];
  for (const key of keys) {
    const offset = Number(key) * PAGE;
    ids.push(...(pages.get(key) ?? []).slice(Math.max(start - offset, 0), end - offset));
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
