import type { Day, Instant } from '../../schema/day.js';
import type { DatedItem, Item } from './item.js';

/** Where a change came from. A backup is a file, or a git commit, whose date was given with it. */
export type Source = `${'remote' | 'device' | 'file' | 'backup'}:${string}` | 'edit';

/** One end of a range, and how we know it: someone said so, a card's REV did, or we saw it that day. */
export interface Bound {
  readonly day: Day;
  readonly basis: 'stated' | 'rev' | 'observed';
}

export type FactId = number & { readonly brand: 'FactId' };

/** An item, the range in which it held, and where it came from. One that lost a conflict may have an empty range. */
export interface Fact extends Item {
  readonly id: FactId;
  readonly from?: Bound | undefined;
  readonly until?: Bound | undefined;
  readonly source: Source;
  /** The REV that set it, on facts of which people have one. It decides a conflict. */
  readonly rev?: Instant | undefined;
}

/** A day on which a source told us about the record. */
export interface Revision extends Bound {
  readonly source: Source;
  /** Identifies a file's card, so that importing it again adds nothing. */
  readonly digest?: string | undefined;
}

/** The part of a record that `revise` writes and `project` reads. */
export interface History {
  readonly facts: readonly Fact[];
  /** Ids are never used twice, because the log names facts by them. */
  readonly lastFactId: number;
  /** By day. */
  readonly revisions: readonly Revision[];
  /** The REV of its cards. It only moves forward. */
  readonly rev: Instant;
}

export const NO_HISTORY: History = { facts: [], lastFactId: 0, revisions: [], rev: '' as Instant };

export function holdsOn(fact: Pick<Fact, 'from' | 'until'>, day: Day): boolean {
  return (!fact.from || fact.from.day <= day) && (!fact.until || day < fact.until.day);
}

export function neverHeld({ from, until }: Pick<Fact, 'from' | 'until'>): boolean {
  return from !== undefined && until !== undefined && until.day <= from.day;
}

/** Just the item, without a range or a history. */
export function itemOf({ property, companions, blob, listed }: Item): Item {
  return { property, companions, blob, listed };
}

export function datedItemOf({ property, companions, blob, listed, from, until }: Fact): DatedItem {
  return { property, companions, blob, listed, from: from?.day, until: until?.day };
}

export function stated(day: Day | undefined): Bound | undefined {
  return day && { day, basis: 'stated' };
}

export function withRevision(revisions: readonly Revision[], revision: Revision): readonly Revision[] {
  const { day, source, digest } = revision;
  if (revisions.some((other) => other.day === day && other.source === source && other.digest === digest)) {
    return revisions;
  }
  return revisions.toSpliced(revisions.findLastIndex((other) => other.day <= day) + 1, 0, revision);
}

/** The REV after a change made at `at`: in whole seconds, and later than the one before. */
export function nextRev(previous: Instant, at: Instant): Instant {
  const time = Math.max(Date.parse(at), (Date.parse(previous) || 0) + 1000);
  return new Date(time - (time % 1000)).toISOString() as Instant;
}
