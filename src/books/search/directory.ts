// Everyone's line in a list, for every day, kept in memory for a page that asks again at each key and each drag of the
// date. A contact's life is cut into spells at the days on which a listed value starts or ends. All spells stand in one
// array in the order of their names, so a list for any day is one pass with no sorting. The feed says which contacts to
// read again. Nothing of this is stored.
import { plainValueOf } from '../../history/facts/describe.js';
import { type Fact, holdsOn } from '../../history/facts/fact.js';
import { fold } from '../../history/facts/fold.js';
import { displayName } from '../../history/facts/name.js';
import { bareUid } from '../../history/facts/properties.js';
import { preferredFirst } from '../../history/v1/members.js';
import type { BookPath } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import { type Range, validAt } from '../../schema/temporal.js';
import type { Store } from '../../store/store.js';
import { categoryName, isCategory, isMember } from '../groups/groups.js';
import { type ContactRecord, isGroupRecord, nameOn, neverExisted, type RecordId } from '../records/record.js';
import { readFeed } from '../tree/feed.js';
import { RUNS } from '../tree/tables.js';
import type { Reader } from '../tree/transaction.js';
import type { Tree } from '../tree/tree.js';
import { type Searched, searchedOf } from './search.js';

/** Past this many changes, reading all records in their stored order is quicker than reading each. */
const MOST_REREAD = 1000;
const SHOWN = new Set(['FN', 'N', 'NICKNAME', 'ORG', 'EMAIL', 'TEL', 'PHOTO', 'CATEGORIES']);
const DETAILS = ['ORG', 'EMAIL', 'TEL'];

/** How a person or organisation is listed during a range of days. */
export interface Spell extends Range, Searched {
  readonly id: RecordId;
  readonly handle: string;
  readonly books: readonly BookPath[];
  readonly uids: readonly string[];
  readonly name: string;
  readonly order: string;
  readonly detail: string | null;
  readonly photo: string | null;
  readonly categories: readonly string[];
}

export interface Directory {
  readonly spells: readonly Spell[];
  readonly groups: readonly ContactRecord[];
  /** The first and last days on which anything is known to start or end. */
  readonly firstDay: Day;
  readonly lastDay: Day;
}

interface Kept extends Directory {
  readonly today: Day;
  readonly position: number;
  readonly lastRun: number;
  readonly stamp: string;
}

function spellOf(record: ContactRecord, { from, until }: Range, held: readonly Fact[], today: Day): Spell {
  const facts = preferredFirst(held);
  const name = displayName(facts) || nameOn(record, today);
  const first = (wanted: string) => facts.find(({ property }) => property.name === wanted);
  const detail = DETAILS.map(first).find((fact) => fact && plainValueOf(fact) !== name);
  return {
    from,
    until,
    id: record.id,
    handle: record.handle,
    books: record.books,
    uids: [record.uid, ...record.aliases].map(bareUid),
    name,
    order: `${fold(name)}\0${record.handle}`,
    detail: detail ? plainValueOf(detail) : null,
    photo: facts.find(({ property, blob }) => property.name === 'PHOTO' && blob)?.blob ?? null,
    categories: facts.filter(isCategory).map(categoryName),
    ...searchedOf(facts),
  };
}

function spellsOf(record: ContactRecord, today: Day): Spell[] {
  const { effective } = record;
  const shown = record.facts.filter(({ property }) => SHOWN.has(property.name));
  const cuts = [...new Set(shown.flatMap(boundsOf))].filter((day) => validAt(effective, day) && day !== effective.from);
  const starts = [effective.from, ...cuts.sort()];
  return starts.map((from, index) => {
    const held = shown.filter((fact) => (from ? holdsOn(fact, from) : !fact.from));
    return spellOf(record, { from, until: starts[index + 1] ?? effective.until }, held, today);
  });
}

function boundsOf({ from, until }: Fact): Day[] {
  return [from?.day, until?.day].filter((day) => day !== undefined);
}

/** `known` with these records in place of those that have `changed`. */
async function withRecords(
  known: Directory,
  changed: ReadonlySet<RecordId>,
  records: AsyncIterable<ContactRecord> | Iterable<ContactRecord>,
  today: Day,
): Promise<Directory> {
  const spells = known.spells.filter(({ id }) => !changed.has(id));
  const groups = known.groups.filter(({ id }) => !changed.has(id));
  let { firstDay, lastDay } = known;
  for await (const record of records) {
    if (record.mergedInto || neverExisted(record)) continue;
    if (isGroupRecord(record)) groups.push(record);
    else spells.push(...spellsOf(record, today));
    for (const day of [...record.facts.flatMap(boundsOf), record.effective.until ?? today]) {
      if (day < firstDay) firstDay = day;
      if (day > lastDay) lastDay = day;
    }
  }
  spells.sort((a, b) => Number(a.order > b.order) - Number(a.order < b.order));
  return { spells, groups, firstDay, lastDay };
}

/** It tells this store from another that was restored or repaired in its place, whose feed may be as long. */
async function stampOf({ data }: Reader, { position, lastRun }: Pick<Kept, 'position' | 'lastRun'>): Promise<string> {
  const run = await data.get(RUNS, String(lastRun));
  return [run?.at, ...(await readFeed(data, Math.max(position - 1, 0), position))].join();
}

async function keep(reader: Reader, directory: Directory): Promise<Kept> {
  const { position, lastRun } = reader.head;
  return { ...directory, today: reader.today, position, lastRun, stamp: await stampOf(reader, reader.head) };
}

/** Nothing, if it has to be made anew. */
async function caughtUp(reader: Reader, known: Kept): Promise<Kept | undefined> {
  const { head, today, data } = reader;
  const behind = head.position - known.position;
  if (known.today !== today || behind < 0 || behind > MOST_REREAD) return undefined;
  if (known.stamp !== (await stampOf(reader, known))) return undefined;
  if (behind === 0) return known;
  const changed = new Set(await readFeed(data, known.position, head.position));
  const records = await reader.records(data.inReadingOrder(changed, (id) => id));
  return keep(reader, await withRecords(known, changed, records, today));
}

async function made(reader: Reader): Promise<Kept> {
  const { today } = reader;
  const empty = { spells: [], groups: [], firstDay: today, lastDay: today };
  return keep(reader, await withRecords(empty, new Set(), reader.allRecords(), today));
}

/** By store, so that each lives as long as its store is open. */
const directories = new WeakMap<Store, Promise<Kept | undefined>>();

/** The directory as the store is now. Callers take turns, so that many at once make it only once. */
export function directoryOf(tree: Tree): Promise<Directory> {
  const update = async (known: Kept | undefined) =>
    (known && (await tree.read((reader) => caughtUp(reader, known)))) ?? tree.snapshot(made);
  const next = Promise.resolve(directories.get(tree.store)).then(update);
  directories.set(
    tree.store,
    next.catch(() => undefined),
  );
  return next;
}

/** Gives the names of a spell's groups on that day: its categories, and the group cards that name it. */
export function groupNamesOn({ groups }: Directory, day: Day): (spell: Spell) => readonly string[] {
  const byMember = new Map<string, string[]>();
  for (const group of groups.filter(({ effective }) => validAt(effective, day))) {
    const name = nameOn(group, day);
    for (const fact of group.facts.filter((one) => isMember(one) && holdsOn(one, day))) {
      const uid = bareUid(fact.property.value);
      byMember.set(uid, [...(byMember.get(uid) ?? []), name]);
    }
  }
  if (byMember.size === 0) return ({ categories }) => categories;
  return ({ categories, uids }) => [...categories, ...uids.flatMap((uid) => byMember.get(uid) ?? [])];
}
