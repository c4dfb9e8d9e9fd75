import type { LogEntry, LoggedRun } from '../../books/log/entries.js';
import type { Leftover } from '../../books/log/undo.js';
import { nameOn } from '../../books/records/record.js';
import type { Run } from '../../books/tree/tables.js';
import type { Moment } from '../../history/facts/dating.js';
import { describe, FIELDS } from '../../history/facts/describe.js';
import { type Fact, holdsOn, type Source } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import type { RunOutcome } from '../../operations/log/runs.js';
import { type BookPath, formatBookPath } from '../../schema/book-path.js';
import { type Day, dayOf, formatInstant } from '../../schema/day.js';
import { count, number, paint, print, printJson, safe, warn } from '../terminal.js';
import { itemText } from './items.js';
import { rangeText } from './timeline.js';

const MOST_SOURCES = 3;
const MOST_LEFTOVERS = 20;

export const itemJson = (item: Item) => ({ ...describe(item), label: describe(item).label ?? null });

const factJson = (fact: Fact | null) =>
  fact && { ...itemJson(fact), from: fact.from ?? null, until: fact.until ?? null };

function entryJson({ contact, source, action, other, books, facts }: LogEntry) {
  return {
    contact,
    source,
    action,
    other: other ?? null,
    books: books ? { before: books.before.map(formatBookPath), after: books.after.map(formatBookPath) } : null,
    facts: facts.map(([before, after]) => ({ before: factJson(before), after: factJson(after) })),
  };
}

export function runJson({ id, kind, at, sources, contacts, undoes, undoneBy, move, entries }: LoggedRun) {
  return {
    id,
    kind,
    at,
    sources,
    contacts,
    undoes: undoes ?? null,
    undoneBy: undoneBy ?? null,
    movedBook: move ? { from: formatBookPath(move.from), to: formatBookPath(move.to) } : null,
    changes: entries.map(entryJson),
  };
}

/** @example sourceText('remote:home') // 'remote home' */
export const sourceText = (source: Source) => (source === 'edit' ? 'an edit here' : source.replace(':', ' '));

/** @example runTitle(run, zone) // 'run 12  2025-06-15 12:00  sync from remote home' */
export function runTitle({ id, at, kind, sources, undoes }: Run, zone: string | undefined): string {
  const others = sources.filter((source) => source !== 'edit').map(sourceText);
  const more = others.length > MOST_SOURCES ? ` and ${number(others.length - MOST_SOURCES)} more` : '';
  const from = others.length > 0 ? ` from ${others.slice(0, MOST_SOURCES).join(', ')}${more}` : '';
  const what = undoes === undefined ? `${kind === 'device' ? 'write' : kind}${from}` : `undo of run ${undoes}`;
  return safe(`run ${id}  ${formatInstant(at, zone)}  ${what}`);
}

/** `+` for a value that became true on the run's day or is set to later, `-` for one that stopped, `~` for any other change. */
function factLine([before, after]: LogEntry['facts'][number], day: Day): string[] {
  const fact = after ?? before;
  if (!fact) return [];
  const [was, is] = [before !== null && holdsOn(before, day), after !== null && holdsOn(after, day)];
  const spanOf = (some: Fact) => rangeText(some) || 'undated';
  if (was !== is) {
    const bounds = is ? (before ? [fact.until] : [fact.from, fact.until]) : [after?.until];
    const range = bounds.some((bound) => bound && bound.day !== day) ? paint('dim', `  ${rangeText(fact)}`) : '';
    return [paint(is ? 'green' : 'red', `${is ? '+' : '-'} ${itemText(fact)}`) + range];
  }
  if (!before && fact.from && fact.from.day > day)
    return [paint('green', `+ ${itemText(fact)}`) + paint('dim', `  ${spanOf(fact)}`)];
  const notes = !before
    ? [spanOf(fact)]
    : !after
      ? ['taken out of the history']
      : [
          ...(itemText(before) === itemText(after) ? [] : [`was ${itemText(before)}`]),
          ...(spanOf(before) === spanOf(after) ? [] : [`${spanOf(after)}, was ${spanOf(before)}`]),
        ];
  return [`~ ${itemText(fact)}${paint('dim', `  ${notes.join('; ') || 'details changed'}`)}`];
}

/** By field as a contact is shown, and in each what went before what came. */
function inOrder(facts: LogEntry['facts'], day: Day): LogEntry['facts'] {
  const fields = Object.values(FIELDS);
  const rank = ([before, after]: LogEntry['facts'][number]) => {
    const fact = after ?? before;
    const index = fact ? fields.indexOf(describe(fact).field) : -1;
    return 2 * (index < 0 ? fields.length : index) + Number(after !== null && holdsOn(after, day));
  };
  return facts.toSorted((a, b) => rank(a) - rank(b));
}

const booksText = (books: readonly BookPath[]) => books.map(formatBookPath).join(', ');

function entryTitle({ contact, source, action, other, books }: LogEntry, run: Run): string {
  const partner = other ? `${other.name} (${other.handle})` : 'a forgotten contact';
  const done = {
    create: `new in ${booksText(books?.after ?? [])}`,
    update: undefined,
    delete: 'deleted',
    restore: 'restored',
    merge: `merged into ${partner}`,
    split: `split from ${partner}`,
  }[action];
  const moved = books && action !== 'create' && `now in ${booksText(books.after)}, was in ${booksText(books.before)}`;
  const what = [done, moved, run.sources.length > 1 && `by ${sourceText(source)}`].filter(Boolean).join(', ');
  return safe(`${contact.name} (${contact.handle})${what && `: ${what}`}`);
}

/** A run's contacts with their values. With `isBrief`, a new contact is only named. */
export function entryLines(run: LoggedRun, zone: string | undefined, { isBrief = false } = {}): string[] {
  const day = dayOf(run.at, zone);
  return run.entries.flatMap((entry) => {
    // The parts of a name say nothing new beside the name.
    const hasName = entry.facts.some(([before, after]) => (after ?? before)?.property.name === 'FN');
    const facts = entry.facts.filter(([before, after]) => !hasName || (after ?? before)?.property.name !== 'N');
    const lines =
      isBrief && entry.action === 'create' ? [] : inOrder(facts, day).flatMap((pair) => factLine(pair, day));
    return [`  ${entryTitle(entry, run)}`, ...lines.map((line) => `    ${line}`)];
  });
}

export function moveLines({ move }: LoggedRun): string[] {
  return move ? [safe(`  The book ${formatBookPath(move.from)} became ${formatBookPath(move.to)}.`)] : [];
}

/** The line for the contacts of a run that are not among its entries. */
export function moreLines(run: LoggedRun, isKept = true): string[] {
  const more = run.contacts - new Set(run.entries.map(({ contact }) => contact.id)).size;
  const how = isKept ? `; \`tempodex log --run ${run.id}\` shows all` : '';
  return more > 0 ? [paint('dim', `  and ${count(more, 'more contact')}${how}`)] : [];
}

const LEFT_BECAUSE = {
  edited: 'it has been edited since',
  deleted: 'it has been deleted since',
  merged: 'a later merge stands in the way; `tempodex split` takes that back',
  replaced: 'it has been changed again since',
} as const;

export function leftoverJson({ record, reason, fact }: Leftover, today: Day) {
  const contact = { id: record.id, handle: record.handle, name: nameOn(record, today) };
  return { contact, reason, fact: factJson(fact ?? null) };
}

export function leftoverLines(left: readonly Leftover[], today: Day): string[] {
  const lines = left.slice(0, MOST_LEFTOVERS).map(({ record, reason, fact }) => {
    const what = fact ? `${itemText(fact)} of ` : '';
    return safe(`Not put back: ${what}${nameOn(record, today)} (${record.handle}), as ${LEFT_BECAUSE[reason]}.`);
  });
  return left.length > lines.length
    ? [...lines, `And ${number(left.length - lines.length)} more; --json lists all.`]
    : lines;
}

interface Telling {
  readonly json?: boolean | undefined;
  readonly moment: Moment;
  /** Goes above the changes. */
  readonly headline: string;
  /** Lines that go below them, and the members that the JSON has for those. */
  readonly lines?: readonly string[];
  readonly members?: object;
  readonly dryRun?: boolean | undefined;
}

/** Reports a command's run, and warns of each remote and device that gains or loses contacts by it. */
export function printOutcome({ run, reach }: RunOutcome, telling: Telling): void {
  const { json, moment, headline, lines = [], members, dryRun } = telling;
  if (json) printJson({ run: run ? runJson(run) : null, reach, ...members });
  else
    print(safe(headline), run && !run.move ? [...entryLines(run, moment.zone), ...moreLines(run, !dryRun)] : [], lines);
  for (const { kind, name, gains, loses } of json ? [] : reach) {
    const effects = [gains > 0 && `gain ${count(gains, 'contact')}`, loses > 0 && `lose ${count(loses, 'contact')}`];
    warn(`At its next sync, ${kind} ${name} ${dryRun ? 'would' : 'will'} ${effects.filter(Boolean).join(' and ')}.`);
  }
}
