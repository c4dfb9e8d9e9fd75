import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { groupsOf, leave } from '../../books/groups/groups.js';
import { saveBlobs } from '../../books/records/blobs.js';
import { changeRecord } from '../../books/records/change.js';
import { type ContactRecord, existsOn, isGroupRecord, nameOn } from '../../books/records/record.js';
import { newRecord } from '../../books/records/save.js';
import { findWho } from '../../books/search/search.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { type Bound, datedItemOf, type Fact, holdsOn, neverHeld } from '../../history/facts/fact.js';
import type { FactList } from '../../history/facts/fact-list.js';
import { fold } from '../../history/facts/fold.js';
import { addFact, type Dates, endFact, observed, reworked, withdraw } from '../../history/merge/set.js';
import { read } from '../../history/v1/members.js';
import { addressKindOf } from '../../osid/address.js';
import { OsidError } from '../../osid/errors.js';
import { type BookPath, ROOT } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import { overlaps } from '../../schema/temporal.js';
import { colleaguesOf, withDepartment } from './employment.js';
import { ADDRESS_KINDS, parseValue, type Reading } from './fields.js';
import { partsOf } from './names.js';
import { endPoint, removePoint, setPoint } from './points.js';
import { type Selector, select } from './selection.js';
import { isAtproto, POST_FIELDS, setPost, setValue, type TypedValue, withDid } from './values.js';

/** All that one command asks of one contact. */
export interface EditRequest {
  readonly values: readonly TypedValue[];
  readonly ends: readonly Selector[];
  readonly removals: readonly Selector[];
  readonly dates: Dates;
  /** A DID, and the handle to which it belongs. */
  readonly identity?: { readonly handle: string; readonly did: string } | undefined;
}

const latest = async (reader: Reader, record: ContactRecord) => (await reader.record(record.id)) ?? record;

export async function rework(writer: Writer, record: ContactRecord, work: (facts: FactList) => void): Promise<void> {
  const before = await latest(writer, record);
  await changeRecord(writer, before, reworked(before, writer.moment, work), 'edit');
}

export async function findEditable(reader: Reader, who: string): Promise<ContactRecord> {
  const record = await findWho(reader, who);
  if (existsOn(record, reader.today)) return record;
  throw new TempodexError('not-found', `${nameOn(record, reader.today)} is deleted.`, {
    hint: advise`${step('restoreContact', { who: record.handle })} brings the contact back.`,
  });
}

/** The record as the edit has left it. Refuses an edit that would leave a nameless card, today or on a later day. */
export async function finished(writer: Writer, before: ContactRecord): Promise<ContactRecord> {
  const after = await latest(writer, before);
  const names = ({ facts }: ContactRecord) => facts.filter(({ property }) => property.name === 'FN');
  const days = [
    writer.today,
    ...names(after).flatMap(({ until }) => (until && until.day > writer.today ? until.day : [])),
  ];
  const isNamed = (record: ContactRecord, day: Day) => names(record).some((name) => holdsOn(name, day));
  const gap = days.find((day) => isNamed(before, day) && !isNamed(after, day));
  if (!gap) return after;
  throw new TempodexError('usage', `That would leave the contact with no name on ${gap}.`, {
    hint: 'Give it another name, which ends the one before.',
  });
}

/** A category may be nothing but the contact's place on a group's card. */
async function leavesGroup(writer: Writer, record: ContactRecord, { field, text = '' }: Selector): Promise<boolean> {
  const { today } = writer;
  const hasOwn = record.facts.some(
    (fact) =>
      fact.property.name === 'CATEGORIES' && holdsOn(fact, today) && fold(read(fact, 'value') ?? '') === fold(text),
  );
  const groups = field === 'category' && !hasOwn ? await groupsOf(writer, { book: ROOT }, record, today) : [];
  if (!groups.some((group) => fold(nameOn(group, today)) === fold(text))) return false;
  await leave(writer, { book: ROOT }, record, [text], 'edit');
  return true;
}

function end(facts: FactList, fact: Fact, field: string, until: Bound, { moment, today }: Writer): void {
  const colleagues = field === 'org' ? colleaguesOf(facts.all(), fact) : [];
  const ending = colleagues.filter(
    (other) =>
      (holdsOn(other, until.day) && overlaps(datedItemOf(other), datedItemOf(fact))) ||
      (holdsOn(other, today) && holdsOn(fact, today) && until.day < today),
  );
  for (const other of [fact, ...ending]) endFact(facts, other, until, today);
  if (field === 'department' && !neverHeld({ from: until, until: fact.until }))
    addFact(facts, withDepartment(fact, undefined), { from: until, until: fact.until }, moment);
}

function remove(facts: FactList, fact: Fact, field: string): void {
  const parts = field === 'name' ? partsOf(facts.all(), fact) : undefined;
  if (field === 'department') facts.set({ ...fact, ...withDepartment(fact, undefined) });
  else for (const other of parts ? [fact, parts] : [fact]) withdraw(facts, other);
}

async function takeAway(writer: Writer, found: ContactRecord, { ends, removals, dates }: EditRequest): Promise<void> {
  const { today, context } = writer;
  // With --from, the old value ends as the new one begins.
  const until = dates.from ?? dates.until ?? observed(today);
  for (const selector of [...removals, ...ends]) {
    const record = await latest(writer, found);
    const isEnd = ends.includes(selector);
    if (!dates.from && !dates.until && (await leavesGroup(writer, record, selector))) continue;
    const days = isEnd ? [until.day, today] : [dates.from?.day ?? today];
    for (const fact of select(record.facts, selector, days, !isEnd || until.basis === 'stated', context)) {
      const point = { record, fact };
      if (addressKindOf(fact) && record.contact)
        await (isEnd ? endPoint(writer, point, until) : removePoint(writer, point));
      else
        await rework(writer, record, (facts) =>
          isEnd ? end(facts, fact, selector.field, until, writer) : remove(facts, fact, selector.field),
        );
    }
  }
}

async function apply(writer: Writer, record: ContactRecord, request: EditRequest): Promise<void> {
  const { values, dates, identity } = request;
  const reading: Reading = { context: writer.context, known: record.facts, blobs: new Map() };
  const terms = { dates, moment: writer.moment, reading };
  await takeAway(writer, record, request);
  // Name parts that are given replace those that a new name implies.
  for (const value of values.toSorted((a, b) => Number(a.field === 'name-parts') - Number(b.field === 'name-parts'))) {
    const kind = !isGroupRecord(record) && ADDRESS_KINDS.get(value.field);
    if (kind) await setPoint(writer, await latest(writer, record), kind, value, dates);
    else if (!POST_FIELDS.includes(value.field)) await rework(writer, record, (facts) => setValue(facts, value, terms));
  }
  await rework(writer, record, (facts) => {
    setPost(facts, values, terms);
    for (const fact of identity ? facts.all().filter(isAtproto) : []) {
      const isOver = fact.until && fact.until.day <= writer.today && !dates.until;
      if (identity && !isOver && read(fact, 'identity')?.toLowerCase() === identity.handle)
        facts.set(withDid(fact, identity.did));
    }
  });
  await saveBlobs(writer, reading.blobs);
}

/** Makes all of the changes in the writer's transaction. */
export async function editRecord(writer: Writer, record: ContactRecord, request: EditRequest): Promise<ContactRecord> {
  try {
    await apply(writer, record, request);
  } catch (cause) {
    throw cause instanceof OsidError ? new TempodexError('usage', cause.message, { cause }) : cause;
  }
  return finished(writer, record);
}

interface NewContact {
  readonly name: string;
  readonly book: BookPath;
  readonly isOrganization: boolean;
}

/** As with any contact that is seen for the first time, its values have no start unless one is given. */
export async function addRecord(
  writer: Writer,
  { name, book, isOrganization }: NewContact,
  request: EditRequest,
): Promise<ContactRecord> {
  const reading: Reading = { context: writer.context, known: [], blobs: new Map() };
  // Phones show an organisation by its ORG.
  const needsOrg = isOrganization && !request.values.some(({ field }) => field === 'org');
  const items = [
    parseValue('name', name, reading),
    ...(isOrganization ? [parseValue('kind', 'organization', reading)] : []),
    ...(needsOrg ? [parseValue('org', name.replaceAll(';', '\\;'), reading)] : []),
  ];
  const named = reworked(newRecord(book), writer.moment, (facts) => {
    for (const item of items) addFact(facts, item, {}, writer.moment);
  });
  const record = await changeRecord(writer, undefined, named, 'edit');
  return editRecord(writer, record, { ...request, dates: { ...request.dates, from: request.dates.from ?? null } });
}
