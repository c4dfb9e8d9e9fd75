import { isGroup } from '../../history/cards/project.js';
import { type History, holdsOn } from '../../history/facts/fact.js';
import { displayName, NO_NAME } from '../../history/facts/name.js';
import { type BookPath, isWithin } from '../../schema/book-path.js';
import type { Contact } from '../../schema/contact.js';
import type { Day } from '../../schema/day.js';
import { type Range, validAt } from '../../schema/temporal.js';

export type RecordId = string & { readonly brand: 'RecordId' };
export type RunId = number & { readonly brand: 'RunId' };

/** One person, organisation or group, with all that was ever true of it. */
export interface ContactRecord extends History {
  readonly id: RecordId;
  /** The UID of its first card, which its exports and new cards carry. */
  readonly uid: string;
  /** Its first card had no UID of its own. */
  readonly hasMadeUid?: true | undefined;
  /** Unique in the store. */
  readonly handle: string;
  /** Never empty. */
  readonly books: readonly BookPath[];
  /** Other UIDs and handles that it is known by. */
  readonly aliases: readonly string[];
  /** Deleting it ends this range; its facts keep theirs. */
  readonly effective: Range;
  readonly mergedInto?: RecordId | undefined;
  /** A group that we made from categories, for the sides that know groups only as cards. */
  readonly isDerived?: true | undefined;
  /** The runs that changed it, oldest first. `saveRecord` keeps this and `contact`. */
  readonly runs: readonly RunId[];
  /** How often a value was respelled or moved. No key shows that, so a side is told when this is not the count that it has. */
  readonly restyles?: number | undefined;
  /** Groups have none. */
  readonly contact?: Contact | undefined;
}

/** A book, with its descendants unless it is isolated. */
export interface Scope {
  readonly book: BookPath;
  readonly isolated?: boolean | undefined;
}

export function covers(scope: Scope, book: BookPath): boolean {
  return scope.isolated ? book === scope.book : isWithin(book, scope.book);
}

export function isInScope(record: ContactRecord, scope: Scope): boolean {
  return record.books.some((book) => covers(scope, book));
}

export function existsOn(record: ContactRecord, day: Day): boolean {
  return validAt(record.effective, day);
}

/** Its creation was undone, so there is no day on which it existed. */
export function neverExisted({ effective: { from, until } }: ContactRecord): boolean {
  return until !== undefined && from === until;
}

/** Whether it is a group today. Only people and organisations have a V1 contact. */
export function isGroupRecord(record: ContactRecord): boolean {
  return record.contact === undefined;
}

export function isGroupOn(record: ContactRecord, day: Day): boolean {
  return isGroup(record.facts.filter((fact) => holdsOn(fact, day)));
}

export function nameOn(record: ContactRecord, day: Day): string {
  return displayName(record.facts.filter((fact) => holdsOn(fact, day))) || displayName(record.facts) || NO_NAME;
}

export function reopened(record: ContactRecord): ContactRecord {
  return record.effective.until ? { ...record, effective: {}, mergedInto: undefined } : record;
}

/** The record reopened and, if it has left the scope, put in those of `formerBooks` within it or else in its book. */
export function backInScope(record: ContactRecord, scope: Scope, formerBooks: readonly BookPath[] = []): ContactRecord {
  if (isInScope(record, scope)) return reopened(record);
  const withinReach = formerBooks.filter((book) => covers(scope, book));
  return { ...reopened(record), books: [...record.books, ...(withinReach.length > 0 ? withinReach : [scope.book])] };
}

/** Whether the record belongs on a side with this scope on that day. */
export const isPresentIn = (record: ContactRecord, scope: Scope, day: Day) =>
  existsOn(record, day) && isInScope(record, scope);

/** The record as it is left once another has taken over from it. */
export function asMergedInto(record: ContactRecord, survivor: RecordId, day: Day): ContactRecord {
  return { ...record, effective: { ...record.effective, until: day }, mergedInto: survivor };
}

/** The record that a change merged this one into, or split it from. Nothing for any other change. */
export function mergePartnerIn(before: ContactRecord | undefined, after: ContactRecord): RecordId | undefined {
  return before?.mergedInto === after.mergedInto ? undefined : (after.mergedInto ?? before?.mergedInto);
}
