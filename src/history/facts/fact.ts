import type { Day, Instant } from '../../schema/day.js';
import { overlaps } from '../../schema/temporal.js';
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
  /** Set once it was moved in the card, or took another's place. */
  readonly position?: number | undefined;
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
  /** When it last changed. Its cards carry the whole seconds as their REV; the rest tells quick changes apart. */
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

/** Whether there was a day on which both held. */
export function heldTogether(a: Fact, b: Fact): boolean {
  return !neverHeld(a) && !neverHeld(b) && overlaps(datedItemOf(a), datedItemOf(b));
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

/** Two or three changes within a second still get a REV each, by which clients and backups can be told apart. */
const LONGEST_LEAD_MS = 2000;

const wholeSeconds = (time: number) => time - (time % 1000);
const instantAt = (time: number) => new Date(time).toISOString() as Instant;

/** A history's `rev` after a change made at `at`. It differs from the one before, and keeps up with the clock only. */
export function nextRev(previous: Instant, at: Instant, now: Instant = at): Instant {
  const before = Date.parse(previous) || 0;
  const latest = Date.parse(now) + LONGEST_LEAD_MS;
  const next = wholeSeconds(Math.max(Date.parse(at), before + 1000));
  if (next <= latest) return instantAt(next);
  // The one before came too quickly, or else from a clock that was ahead.
  return instantAt(wholeSeconds(before) <= latest ? before + 1 : wholeSeconds(Date.parse(now)));
}

/** The REV that a history's cards carry. */
export function revOf({ rev }: Pick<History, 'rev'>): Instant {
  // Most are in whole seconds already, and a date is slow to write.
  return !rev || rev.endsWith('.000Z') ? rev : instantAt(wholeSeconds(Date.parse(rev)));
}
