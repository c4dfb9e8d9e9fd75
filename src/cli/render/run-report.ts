import { FIELDS } from '../../history/facts/describe.js';
import type { ContactChange, Leftover, Run, RunResult, RunSummary } from '../../operations/log/results.js';
import type { DatedValue } from '../../operations/results.js';
import type { Workspace } from '../../operations/workspace.js';
import { type Day, dayOf, formatInstant } from '../../schema/day.js';
import { count, number, paint, print, printJson, safe, warn } from '../terminal.js';
import { holdsOn, rangeText, valueText } from './values.js';

const MOST_SOURCES = 3;
const MOST_LEFTOVERS = 20;

type ValuePair = ContactChange['facts'][number];

/** @example sourceText('remote:home') // 'remote home' */
export const sourceText = (source: string) => (source === 'edit' ? 'an edit here' : source.replace(':', ' '));

/** @example runTitle(run, zone) // 'run 12  2025-06-15 12:00  sync from remote home' */
export function runTitle({ id, at, kind, sources, undoes, member }: RunSummary, zone: string | undefined): string {
  const others = sources.filter((source) => source !== 'edit').map(sourceText);
  const more = others.length > MOST_SOURCES ? ` and ${number(others.length - MOST_SOURCES)} more` : '';
  const from = others.length > 0 ? ` from ${others.slice(0, MOST_SOURCES).join(', ')}${more}` : '';
  const what = undoes === null ? `${kind === 'device' ? 'write' : kind}${from}` : `undo of run ${undoes}`;
  return safe(`run ${id}  ${formatInstant(at, zone)}  ${what}${member ? ` by ${member}` : ''}`);
}

const spanOf = (value: DatedValue) => rangeText(value) || 'undated';

/** What changed about a value that neither began nor stopped holding. */
function notesOn({ before, after }: ValuePair): string[] {
  if (!after) return ['taken out of the history'];
  if (!before) return [spanOf(after)];
  return [
    ...(valueText(before) === valueText(after) ? [] : [`was ${valueText(before)}`]),
    ...(spanOf(before) === spanOf(after) ? [] : [`${spanOf(after)}, was ${spanOf(before)}`]),
  ];
}

/** `+` for a value that became true on the run's day or is set to later, `-` for one that stopped, `~` for any other change. */
function factLine({ before, after }: ValuePair, day: Day): string[] {
  const fact = after ?? before;
  if (!fact) return [];
  const [was, is] = [before !== null && holdsOn(before, day), after !== null && holdsOn(after, day)];
  if (was !== is) {
    const ownBounds = before ? [fact.until] : [fact.from, fact.until];
    const bounds = is ? ownBounds : [after?.until];
    const range = bounds.some((bound) => bound && bound.day !== day) ? paint('dim', `  ${rangeText(fact)}`) : '';
    return [paint(is ? 'green' : 'red', `${is ? '+' : '-'} ${valueText(fact)}`) + range];
  }
  if (!before && fact.from && fact.from.day > day)
    return [paint('green', `+ ${valueText(fact)}`) + paint('dim', `  ${spanOf(fact)}`)];
  const notes = notesOn({ before, after });
  return [`~ ${valueText(fact)}${paint('dim', `  ${notes.join('; ') || 'details changed'}`)}`];
}

/** By field as a contact is shown, and in each what went before what came. */
function inOrder(facts: readonly ValuePair[], day: Day): readonly ValuePair[] {
  const fields = Object.values(FIELDS);
  const rank = ({ before, after }: ValuePair) => {
    const fact = after ?? before;
    const index = fact ? fields.indexOf(fact.field) : -1;
    return 2 * (index < 0 ? fields.length : index) + Number(after !== null && holdsOn(after, day));
  };
  return facts.toSorted((a, b) => rank(a) - rank(b));
}

const booksText = (books: readonly string[]) => books.join(', ');

function entryTitle({ contact, source, action, other, books }: ContactChange, run: Run): string {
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
export function entryLines(run: Run, zone: string | undefined, { isBrief = false } = {}): string[] {
  const day = dayOf(run.at, zone);
  return run.changes.flatMap((entry) => {
    // The parts of a name say nothing new beside the name.
    const hasName = entry.facts.some(({ before, after }) => (after ?? before)?.field === 'name');
    const facts = entry.facts.filter(({ before, after }) => !hasName || (after ?? before)?.field !== 'name-parts');
    const lines =
      isBrief && entry.action === 'create' ? [] : inOrder(facts, day).flatMap((pair) => factLine(pair, day));
    return [`  ${entryTitle(entry, run)}`, ...lines.map((line) => `    ${line}`)];
  });
}

export function moveLines({ movedBook }: Run): string[] {
  return movedBook ? [safe(`  The book ${movedBook.from} became ${movedBook.to}.`)] : [];
}

/** The line for the contacts of a run that are not among its entries. */
export function moreLines(run: Run, isKept = true): string[] {
  const more = run.contacts - new Set(run.changes.map(({ contact }) => contact.id)).size;
  const how = isKept ? `; \`tempodex log --run ${run.id}\` shows all` : '';
  return more > 0 ? [paint('dim', `  and ${count(more, 'more contact')}${how}`)] : [];
}

const LEFT_BECAUSE = {
  edited: 'it has been edited since',
  deleted: 'it has been deleted since',
  merged: 'a later merge stands in the way; `tempodex split` takes that back',
  replaced: 'it has been changed again since',
} as const;

export function leftoverLines(left: readonly Leftover[]): string[] {
  const lines = left.slice(0, MOST_LEFTOVERS).map(({ contact, reason, fact }) => {
    const what = fact ? `${valueText(fact)} of ` : '';
    return safe(`Not put back: ${what}${contact.name} (${contact.handle}), as ${LEFT_BECAUSE[reason]}.`);
  });
  return left.length > lines.length
    ? [...lines, `And ${number(left.length - lines.length)} more; --json lists all.`]
    : lines;
}

interface Telling {
  readonly json?: boolean | undefined;
  /** Goes above the changes. */
  readonly headline: string;
  /** Lines that go below them. */
  readonly lines?: readonly string[];
  readonly dryRun?: boolean | undefined;
}

/** Reports a command's run, and warns of each remote and device that gains or loses contacts by it. */
export function printRunResult({ config }: Workspace, result: RunResult, telling: Telling): void {
  const { json, headline, lines = [], dryRun } = telling;
  if (json) {
    printJson(result);
    return;
  }
  const { run, reach } = result;
  const changes = run && !run.movedBook ? [...entryLines(run, config.timeZone), ...moreLines(run, !dryRun)] : [];
  print(safe(headline), changes, lines);
  for (const { kind, name, gains, loses } of reach) {
    const effects = [gains > 0 && `gain ${count(gains, 'contact')}`, loses > 0 && `lose ${count(loses, 'contact')}`];
    warn(`At its next sync, ${kind} ${name} ${dryRun ? 'would' : 'will'} ${effects.filter(Boolean).join(' and ')}.`);
  }
}
