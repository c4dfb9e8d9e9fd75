import { randomUUID } from 'node:crypto';
import { isSameJson } from '../../base/same-json.js';
import { type Fact, NO_HISTORY, type Revision, type Source } from '../../history/facts/fact.js';
import { nameOf } from '../../history/facts/key.js';
import { inCardOrder, positionOf } from '../../history/facts/position.js';
import { MEMBER } from '../../history/facts/properties.js';
import type { BookPath } from '../../schema/book-path.js';
import {
  hasRoomFor,
  indexKeysOf,
  lookUp,
  memberKey,
  searchTextOf,
  setIndexEntry,
  spareKeysOf,
  uidKey,
} from '../search/index-keys.js';
import { noteBooks } from '../tree/book-records.js';
import {
  CHANGES,
  type Change,
  changeKey,
  INDEX,
  RECORDS,
  type RecordFields,
  SEARCH,
  SHARED_UIDS,
} from '../tree/tables.js';
import type { Writer } from '../tree/transaction.js';
import { withFreeHandle } from './handles.js';
import { contactOf, drawnRecord, latestDayOf, recordedRecord, withFactsBegunAhead } from './present.js';
import { type ContactRecord, isGroupRecord, type RecordId } from './record.js';

const RECORD_FIELDS: readonly (keyof RecordFields)[] = [
  'handle',
  'books',
  'aliases',
  'effective',
  'mergedInto',
  'revisions',
];

export function revisionsNotIn(revisions: readonly Revision[], others: readonly Revision[]): Revision[] {
  const known = new Set(others.map((revision) => JSON.stringify(revision)));
  return revisions.filter((revision) => !known.has(JSON.stringify(revision)));
}

/** A record with no facts yet. It gets its handle when it is first saved, unless it is given one. */
export function newRecord(book: BookPath, uid?: string, handle = ''): ContactRecord {
  const id = randomUUID().replaceAll('-', '').slice(-15) as RecordId;
  const { facts, lastFactId, revisions, rev } = NO_HISTORY;
  return {
    id,
    uid: uid ?? randomUUID(),
    hasMadeUid: uid === undefined || undefined,
    handle,
    books: [book],
    aliases: [],
    effective: {},
    runs: [],
    facts,
    lastFactId,
    revisions,
    rev,
    contact: undefined,
  };
}

function changeBetween(
  before: ContactRecord,
  after: ContactRecord,
  source: Source,
): Exclude<Change, { created: true }> {
  const old = new Map(before.facts.map((fact) => [fact.id, fact]));
  const facts: (readonly [Fact | null, Fact | null])[] = [];
  for (const fact of after.facts) {
    if (!isSameJson(old.get(fact.id), fact)) facts.push([old.get(fact.id) ?? null, fact]);
    old.delete(fact.id);
  }
  for (const fact of old.values()) facts.push([fact, null]);
  const changed = RECORD_FIELDS.filter((member) => !isSameJson(before[member], after[member]));
  const fieldsOf = (record: ContactRecord) =>
    Object.fromEntries(
      changed.map((member) => {
        const other = record === before ? after : before;
        // Revisions pile up, so only those that came or went are noted.
        if (member === 'revisions') return [member, revisionsNotIn(record.revisions, other.revisions)];
        return [member, record[member] ?? null];
      }),
    );
  return { source, facts, before: fieldsOf(before), after: fieldsOf(after) };
}

/** Keeps the index, the search text and the books' tables in step with a record that is new, changed or, with no `after`, gone. */
export async function reindex(
  writer: Writer,
  id: RecordId,
  before?: ContactRecord,
  after?: ContactRecord,
): Promise<void> {
  const { data } = writer;
  const [old, now] = [before ? indexKeysOf(before) : new Set<string>(), after ? indexKeysOf(after) : new Set<string>()];
  if (before && !after) for (const key of spareKeysOf(before)) old.add(key);
  for (const key of old) {
    if (now.has(key)) continue;
    const others = ((await data.get(INDEX, key)) ?? []).filter((other) => other !== id);
    await setIndexEntry(writer, key, others);
  }
  for (const key of now) {
    if (old.has(key)) continue;
    const others = (await data.get(INDEX, key)) ?? [];
    if (others.includes(id)) continue;
    if (hasRoomFor(key, others)) await setIndexEntry(writer, key, [...others, id]);
    else if (after) for (const spare of spareKeysOf(after)) now.add(spare);
  }
  noteBooks(writer, id, before?.books ?? [], after?.books ?? []);
  const text = after && searchTextOf(after);
  if (text === undefined) data.delete(SEARCH, id);
  else if (!before || text !== searchTextOf(before)) data.put(SEARCH, id, text);
}

/** Writes the record with its V1 contact rebuilt for today, and has the sides look at it. It logs nothing. */
export function refreshRecord(writer: Writer, record: ContactRecord): ContactRecord {
  const recorded = recordedRecord(record);
  const refreshed = { ...recorded, contact: contactOf(recorded, latestDayOf(recorded, writer.present)) };
  writer.data.put(RECORDS, record.id, refreshed);
  writer.touch(record.id);
  return drawnRecord(refreshed, writer.present);
}

/** Has the sides look at the record on each day to come on which one of its ranges starts or ends. */
export function noteDueDays(writer: Writer, record: ContactRecord): void {
  for (const { from, until } of record.facts) {
    if (from && from.day > writer.today) writer.touchOn(from.day, record.id);
    if (until && until.day > writer.today) writer.touchOn(until.day, record.id);
  }
}

/** A group shows on its members' cards as a category, and a merged member changes the UID on its groups' cards. */
async function touchRelated(writer: Writer, record: ContactRecord, change: Change): Promise<void> {
  const changed = change.created ? record.facts : change.facts.flatMap(([before, after]) => after ?? before ?? []);
  if (!change.created && 'mergedInto' in change.after) {
    for (const group of await lookUp(writer, [record.uid, ...record.aliases].map(memberKey))) writer.touch(group.id);
  }
  // Of the records that share a UID, a device is served only one under it.
  const hasMoved = change.created || 'effective' in change.after || 'books' in change.after;
  if (hasMoved && (await writer.data.get(SHARED_UIDS, uidKey(record.uid))))
    for (const id of (await writer.data.get(INDEX, uidKey(record.uid))) ?? []) writer.touch(id);
  if (!isGroupRecord(record)) return;
  const concernsAll = hasMoved || changed.some(({ property }) => property.name === 'FN');
  for (const fact of concernsAll ? [...record.facts, ...changed] : changed) {
    if (nameOf(fact) !== MEMBER) continue;
    for (const id of (await writer.data.get(INDEX, uidKey(fact.property.value))) ?? []) writer.touch(id);
  }
}

/** New revisions and aliases alone change nothing that anyone sees, and are not logged. */
function isBookkeeping({ facts, after }: Exclude<Change, { created: true }>): boolean {
  return facts.length === 0 && Object.keys(after).every((member) => member === 'revisions' || member === 'aliases');
}

function isRestyling(change: Change): boolean {
  if (change.created) return false;
  return change.facts.some(
    ([was, is]) => was && is && (was.property.value !== is.property.value || positionOf(was) !== positionOf(is)),
  );
}

/**
 * The one function that writes a record: it logs the change under the writer's run, rebuilds the V1 contact, and keeps
 * the index, the feed and the calendar in step. `before` is the record as this transaction read it.
 */
export async function saveRecord(
  writer: Writer,
  before: ContactRecord | undefined,
  changed: ContactRecord,
  source: Source,
): Promise<ContactRecord> {
  if (before === changed) return changed;
  const old = before && recordedRecord(before);
  const whole = recordedRecord(before ? withFactsBegunAhead(before, changed) : await withFreeHandle(writer, changed));
  const facts = inCardOrder(whole.facts);
  const change: Change = old ? changeBetween(old, whole, source) : { source, created: true };
  const record = { ...whole, facts, ...(isRestyling(change) && { restyles: (whole.restyles ?? 0) + 1 }) };
  await reindex(writer, record.id, old, record);
  if (!change.created && isBookkeeping(change)) {
    if (Object.keys(change.after).length > 0) writer.data.put(RECORDS, record.id, record);
    return changed;
  }

  const run = writer.enterInRun(record, source);
  const key = changeKey(run, record.id);
  const isInRun = record.runs.includes(run);
  writer.data.put(CHANGES, key, [...((isInRun && (await writer.data.get(CHANGES, key))) || []), change]);
  for (const book of record.books) writer.ensureBook(book);
  noteDueDays(writer, record);
  const saved = refreshRecord(writer, isInRun ? record : { ...record, runs: [...record.runs, run] });
  await touchRelated(writer, saved, change);
  return saved;
}
