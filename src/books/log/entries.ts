import { groupBy } from '../../base/group-by.js';
import { isSameJson } from '../../base/same-json.js';
import type { Fact, Source } from '../../history/facts/fact.js';
import { bareUid } from '../../history/facts/properties.js';
import { isMark } from '../../history/facts/traits.js';
import { type BookPath, ROOT } from '../../schema/book-path.js';
import { escapeText } from '../../vcard/text.js';
import { isMember, membersAmong } from '../groups/groups.js';
import { mergedRecords } from '../records/aliases.js';
import { type ContactRecord, mergePartnerIn, nameOn, type RecordId, type RunId } from '../records/record.js';
import { BOOK_MOVES, type BookMove } from '../tree/book-moves.js';
import type { Run } from '../tree/tables.js';
import type { Reader } from '../tree/transaction.js';
import { allChangedBy, changedBy, runsBackwards, type Transition, transitionsOf } from './log.js';

export interface Named {
  readonly id: RecordId;
  readonly handle: string;
  readonly name: string;
}

/** What one source did to one contact, ready to be shown. */
export interface LogEntry {
  readonly contact: Named;
  readonly source: Source;
  readonly action: 'create' | 'update' | 'delete' | 'restore' | 'merge' | 'split';
  /** The contact that it was merged into, or split from. */
  readonly other: Named | undefined;
  /** Set if its books changed. */
  readonly books: { readonly before: readonly BookPath[]; readonly after: readonly BookPath[] } | undefined;
  /** A group's members stand here by name. */
  readonly facts: readonly (readonly [before: Fact | null, after: Fact | null])[];
}

export interface LoggedRun extends Run {
  readonly undoneBy: RunId | undefined;
  readonly move: BookMove | undefined;
  readonly entries: readonly LogEntry[];
}

export const named = (record: ContactRecord, { today }: Reader): Named => ({
  id: record.id,
  handle: record.handle,
  name: nameOn(record, today),
});

function actionOf({ change, before, after }: Transition): LogEntry['action'] {
  if (change.created) return 'create';
  if (before.mergedInto !== after.mergedInto) return after.mergedInto ? 'merge' : 'split';
  if (Boolean(before.effective.until) === Boolean(after.effective.until)) return 'update';
  return after.effective.until ? 'delete' : 'restore';
}

/** One pair a fact, from its first state to its last. A value that came and went again keeps both steps. */
function netFacts(pairs: LogEntry['facts']): LogEntry['facts'] {
  return [...groupBy(pairs, ([before, after]) => (after ?? before)?.id).values()].flatMap((steps) => {
    const [before, after] = [steps[0]?.[0] ?? null, steps.at(-1)?.[1] ?? null];
    return isSameJson(before, after) ? steps : [[before, after] as const];
  });
}

/** A command saves a record once a value, and a repository once a version. The log tells those steps as one. */
function joined(transitions: readonly Transition[]): Transition[] {
  const all: Transition[] = [];
  for (const next of transitions) {
    const last = all.at(-1);
    const isFurtherStep = last?.run === next.run && last.change.source === next.change.source;
    if (!isFurtherStep || next.change.created || actionOf(next) !== 'update') all.push(next);
    else {
      const { change } = last;
      const whole = change.created ? change : { ...change, facts: netFacts([...change.facts, ...next.change.facts]) };
      all[all.length - 1] = { ...last, change: whole, after: next.after };
    }
  }
  return all;
}

async function shownFacts(reader: Reader, { change, after }: Transition): Promise<LogEntry['facts']> {
  const pairs = change.created ? after.facts.map((fact) => [null, fact] as const) : change.facts;
  const facts = pairs.flat().filter((fact) => fact !== null);
  const members = await membersAmong(reader, { book: ROOT }, facts);
  const byName = (fact: Fact | null) => {
    const member = fact && isMember(fact) ? members.get(bareUid(fact.property.value)) : undefined;
    if (!fact || !member) return fact;
    return { ...fact, property: { ...fact.property, value: escapeText(nameOn(member, reader.today)) } };
  };
  return pairs
    .filter(([old, now]) => !isMark((old ?? now)?.property.name ?? ''))
    .map(([old, now]) => [byName(old), byName(now)]);
}

async function entryOf(reader: Reader, record: ContactRecord, transition: Transition): Promise<LogEntry> {
  const { change, before, after } = transition;
  const otherId = mergePartnerIn(before, after);
  const other = otherId && (await reader.record(otherId));
  const oldBooks = change.created ? [] : before.books;
  return {
    contact: named(record, reader),
    source: change.source,
    action: actionOf(transition),
    other: other && named(other, reader),
    books: isSameJson(oldBooks, after.books) ? undefined : { before: oldBooks, after: after.books },
    facts: await shownFacts(reader, transition),
  };
}

async function entriesOfRun(reader: Reader, run: Run, mostContacts: number): Promise<LogEntry[]> {
  const entries: LogEntry[] = [];
  let contacts = 0;
  for await (const id of mostContacts < run.contacts ? changedBy(reader, run) : await allChangedBy(reader, run)) {
    const record = await reader.record(id);
    if (!record) continue;
    for (const transition of joined(await transitionsOf(reader, record, run.id))) {
      if (transition.run === run.id) entries.push(await entryOf(reader, record, transition));
    }
    if (++contacts >= mostContacts) break;
  }
  return entries;
}

interface LogQuery {
  /** The latest run to list. */
  readonly run?: RunId | undefined;
  readonly limit: number;
  /** How many of each run's contacts to give. */
  readonly mostContacts: number;
}

/** The latest runs, newest first. */
export async function latestRuns(reader: Reader, query: LogQuery): Promise<LoggedRun[]> {
  const runs: LoggedRun[] = [];
  for await (const { run, undoneBy } of runsBackwards(reader)) {
    if (query.run !== undefined && run.id > query.run) continue;
    const move = await reader.data.get(BOOK_MOVES, String(run.id));
    runs.push({ ...run, undoneBy, move, entries: await entriesOfRun(reader, run, query.mostContacts) });
    if (runs.length >= query.limit) break;
  }
  return runs;
}

/** The runs that changed a contact or those merged into it, newest first, each with their entries only. */
export async function runsOfContact(reader: Reader, contact: ContactRecord): Promise<LoggedRun[]> {
  const entries = new Map<RunId, LogEntry[]>();
  for (const record of [contact, ...(await mergedRecords(reader, contact))]) {
    for (const transition of joined(await transitionsOf(reader, record))) {
      entries.set(transition.run, [...(entries.get(transition.run) ?? []), await entryOf(reader, record, transition)]);
    }
  }
  const runs: LoggedRun[] = [];
  for await (const { run, undoneBy } of runsBackwards(reader)) {
    const own = entries.get(run.id);
    if (own) runs.push({ ...run, undoneBy, move: await reader.data.get(BOOK_MOVES, String(run.id)), entries: own });
    if (runs.length === entries.size) break;
  }
  return runs;
}
