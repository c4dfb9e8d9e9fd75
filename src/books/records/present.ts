import { asRecorded, drawnBound, drawnRange, isAhead, type Present } from '../../history/facts/clock.js';
import type { Bound, Fact } from '../../history/facts/fact.js';
import { contactOn } from '../../history/v1/to-contact.js';
import type { Contact } from '../../schema/contact.js';
import type { Day } from '../../schema/day.js';
import { type ContactRecord, isGroupOn } from './record.js';

// A record as it is read, and as it is stored. history/facts/clock.ts says why the two can differ.

/** The V1 contact, with the name that held on `day`. A group has none. */
export function contactOf(record: ContactRecord, day: Day): Contact | undefined {
  return isGroupOn(record, day) ? undefined : contactOn(record, day);
}

function hasDatesAhead({ facts, revisions, effective }: ContactRecord, present: Present): boolean {
  const { today } = present;
  return (
    (effective.until ?? today) > today ||
    isAhead(revisions.at(-1), present) ||
    facts.some(({ from, until }) => isAhead(from, present) || isAhead(until, present))
  );
}

function withBounds(fact: Fact, convert: (bound: Bound | undefined) => Bound | undefined): Fact {
  const [from, until] = [convert(fact.from), convert(fact.until)];
  return from === fact.from && until === fact.until ? fact : { ...fact, from, until };
}

/** The record with whatever has happened dated no later than today. */
export function drawnRecord(record: ContactRecord, present: Present): ContactRecord {
  if (!hasDatesAhead(record, present)) return record;
  const drawn = {
    ...record,
    facts: record.facts.map((fact) => withBounds(fact, (bound) => drawnBound(bound, present))),
    revisions: record.revisions.map((revision) => drawnBound(revision, present)),
    effective: drawnRange(record.effective, present.today),
  };
  return { ...drawn, contact: contactOf(drawn, present.today) };
}

/** The record with the days that were recorded. It is the same object if none was drawn. */
export function recordedRecord(record: ContactRecord): ContactRecord {
  const isDrawn = (dated: object | undefined) => asRecorded(dated) !== dated;
  const hasDrawnFact = record.facts.some(({ from, until }) => isDrawn(from) || isDrawn(until));
  if (!hasDrawnFact && !isDrawn(record.effective) && !record.revisions.some(isDrawn)) return record;
  return {
    ...record,
    facts: record.facts.map((fact) => withBounds(fact, asRecorded)),
    revisions: record.revisions.map(asRecorded).sort((a, b) => a.day.localeCompare(b.day)),
    effective: asRecorded(record.effective),
  };
}

/** Today, or the day of the record's latest change if that is ahead of it. */
export function latestDayOf({ facts }: ContactRecord, present: Present): Day {
  let latest = present.today;
  for (const { from, until } of facts) {
    if (from && from.day > latest && isAhead(from, present)) latest = from.day;
    if (until && until.day > latest && isAhead(until, present)) latest = until.day;
  }
  return latest;
}

/**
 * A value that seems to be added and dropped on one day is taken out of the record. If its start was only drawn as
 * today it may have held for years, and so it stays as history.
 */
export function withFactsBegunAhead(before: ContactRecord, after: ContactRecord): ContactRecord {
  const begunAhead = before.facts.filter(({ from }) => asRecorded(from) !== from);
  const dropped = begunAhead.filter(({ id }) => !after.facts.some((fact) => fact.id === id));
  if (dropped.length === 0) return after;
  const facts = [...after.facts, ...dropped.map((fact) => ({ ...fact, until: fact.from }))];
  return { ...after, facts: facts.sort((a, b) => a.id - b.id) };
}
