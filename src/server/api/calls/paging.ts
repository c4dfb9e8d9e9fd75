// A cursor holds where the last item given stood, and digests of it and of the one after. So the next part begins
// between those two even if others have come or gone before them meanwhile.
import { createHash } from 'node:crypto';
import * as z from 'zod';
import { ApiRefusal } from '../errors.js';
import type { Input } from '../input.js';
import { API_LIMITS } from '../limits.js';
import type { List } from '../types.js';

export const PAGING = z.object({
  limit: z.int().min(1).max(API_LIMITS.mostItems).default(API_LIMITS.usualItems).describe('At most this many items.'),
  cursor: z
    .string()
    .regex(/^\d{1,9}(?:-[\da-f]{12}-[\da-f]{12})?$/, 'it must be the `next` of an earlier answer')
    .optional()
    .describe('The `next` of the answer before.'),
});

export type Window = z.output<typeof PAGING>;

export function windowOf({ limit, cursor }: Input): Window {
  const { data, error } = PAGING.safeParse({ limit, cursor });
  if (data) return data;
  const [problem] = error.issues;
  throw new ApiRefusal('usage', `The input is wrong. ${problem?.path.join('.')}: ${problem?.message}.`);
}

function digestOf(item: unknown): string {
  const identity = typeof item === 'object' && item !== null && 'id' in item ? item.id : item;
  return createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 12);
}

/** The place of the item with this digest, sought outwards from where it was. */
function placeOf(items: readonly unknown[], digest: string | undefined, was: number): number | undefined {
  const isAt = (place: number) => place >= 0 && place < items.length && digestOf(items[place]) === digest;
  const near = Math.min(was, items.length);
  for (let distance = 0; distance <= items.length; distance++) {
    const place = [near + distance, near - distance].find(isAt);
    if (place !== undefined) return place;
  }
  return undefined;
}

function startOf(items: readonly unknown[], window: Window): number {
  if (window.cursor === undefined) return 0;
  const [count, last, following] = window.cursor.split('-');
  const was = Number(count);
  // A script may delete or rename the items that it was given, so the first that it was not given is sought too.
  const [ofFollowing, ofLast] = [placeOf(items, following, was), placeOf(items, last, was - 1)];
  if (ofLast === undefined) return ofFollowing ?? Math.max(was - 1, 0);
  return Math.min(ofLast + 1, ofFollowing ?? items.length);
}

export function windowedList<Item>(items: readonly Item[], window: Window): List<Item> {
  const start = startOf(items, window);
  const end = start + window.limit;
  const next = end < items.length ? `${end}-${digestOf(items[end - 1])}-${digestOf(items[end])}` : null;
  return { items: items.slice(start, end), next };
}
