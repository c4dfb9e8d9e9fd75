import { TempodexError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { saveBlobs } from '../../books/records/blobs.js';
import { type ContactRecord, nameOn } from '../../books/records/record.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { Moment } from '../../history/facts/dating.js';
import { describe, FIELDS } from '../../history/facts/describe.js';
import { datedItemOf, type Fact, holdsOn, itemOf, stated } from '../../history/facts/fact.js';
import type { FactList } from '../../history/facts/fact-list.js';
import type { DatedItem } from '../../history/facts/item.js';
import { employmentOf, keyOf, nameOf } from '../../history/facts/key.js';
import { matchByKey, without } from '../../history/facts/match.js';
import type { Context } from '../../history/facts/properties.js';
import { patchTraits } from '../../history/facts/traits.js';
import {
  type Dates,
  endFact,
  isRivalOf,
  observed,
  type Placement,
  place,
  spellOf,
  withdraw,
} from '../../history/merge/set.js';
import type { Day } from '../../schema/day.js';
import { finished, rework } from './edit.js';
import type { Reading } from './fields.js';
import { formatLine, parseLine } from './lines.js';
import { placeParts } from './names.js';
import { isEditable } from './values.js';

/** A contact as it was opened for an editor. What is saved is the difference from this, not from what is there by then. */
export interface Sheet {
  readonly day: Day;
  readonly rows: readonly { readonly fact: Fact; readonly line: string }[];
}

const GUIDE = `
# One value a line:  field: value | type | label=TEXT | from=DATE | until=DATE
# "until" is the first day on which it no longer holds. \\n is a line break, \\| a bar.
#
# Add a line, and its value holds from today. Change or delete a line that holds today,
# and the old value ends today and stays in the history. Delete a line of the past or the
# future, and it is taken out as a mistake. To change nothing, empty the file.
#
# Fields: name nickname org title email phone address url service feed atproto orcid
# birthday category note photo, and any vCard property by its name in capitals.
`;

export function openSheet({ facts }: ContactRecord, day: Day, context: Context): Sheet {
  const reading = { context, known: facts, blobs: new Map() };
  const order = Object.values(FIELDS);
  const rank = (fact: Fact) => (order.indexOf(describe(fact).field) + order.length + 1) % (order.length + 1);
  const shown = facts.filter(isEditable).sort((a, b) => rank(a) - rank(b));
  return { day, rows: shown.map((fact) => ({ fact, line: formatLine(datedItemOf(fact), reading).trim() })) };
}

export function sheetText(record: ContactRecord, { day, rows }: Sheet): string {
  const tenses = groupBy(rows, ({ fact }) =>
    holdsOn(fact, day) ? 'Today' : fact.from && fact.from.day > day ? 'Later' : 'Earlier',
  );
  const sections = (['Today', 'Later', 'Earlier'] as const).flatMap((tense) => {
    const lines = tenses.get(tense)?.map(({ line }) => line);
    return lines ? ['', `# ${tense}`, ...lines] : [];
  });
  return [`# ${nameOn(record, day).replace(/[\p{Cc}\s]+/gu, ' ')}`, ...sections, GUIDE].join('\n');
}

/** The lines that say something, with their numbers. */
export function numberedLinesOf(text: string): { line: string; number: number }[] {
  const all = text.split(/\r?\n/).map((line, index) => ({ line: line.trim(), number: index + 1 }));
  return all.filter(({ line }) => line !== '' && !line.startsWith('#'));
}

/** An old line as it reads, so that only what the person changed in it counts. */
function reread({ fact, line }: Sheet['rows'][number], reading: Reading): DatedItem & { readonly fact: Fact } {
  try {
    return { ...parseLine(line, reading), fact };
  } catch (error) {
    if (error instanceof TempodexError) return { ...datedItemOf(fact), fact };
    throw error;
  }
}

/** Lines that are as they were are not even read, so nothing that a line cannot say is lost. */
function differences({ rows }: Sheet, text: string, reading: Reading) {
  const untouched = groupBy(rows, ({ line }) => line);
  const details: string[] = [];
  const typed = numberedLinesOf(text).flatMap(({ line, number }) => {
    try {
      return untouched.get(line)?.shift() ? [] : parseLine(line, reading);
    } catch (error) {
      if (!(error instanceof TempodexError)) throw error;
      details.push(`Line ${number}: ${error.message} ${error.hint ?? ''}`.trim());
      return [];
    }
  });
  if (details.length > 0) throw new TempodexError('invalid-input', 'The contact was not saved.', { details });
  const old = [...untouched.values()].flat().map((row) => reread(row, reading));
  const pairs = matchByKey(old, typed, reading.context);
  return { pairs, gone: without(old, pairs.keys()).map(({ fact }) => fact), added: without(typed, pairs.values()) };
}

function datesBetween(before: Pick<DatedItem, 'from' | 'until'>, after: DatedItem): Dates {
  const bound = (end: 'from' | 'until') => (before[end] === after[end] ? undefined : (stated(after[end]) ?? null));
  return { from: bound('from'), until: bound('until') };
}

function applyDifferences(
  facts: FactList,
  { pairs, gone, added }: ReturnType<typeof differences>,
  day: Day,
  moment: Moment,
  context: Context,
): void {
  const { today } = moment;
  const arePartsEdited = [...gone, ...added, ...pairs.values()].some(({ property }) => property.name === 'N');
  const put = (wanted: Omit<Placement, 'isRival'>) => {
    const placement = { ...wanted, isRival: (fact: Fact) => isRivalOf(wanted.item, fact) };
    if (wanted.item.property.name === 'FN' && !arePartsEdited) placeParts(facts, placement, moment);
    place(facts, placement, moment);
  };
  for (const opened of gone) {
    const fact = facts.get(opened.id);
    if (fact && !holdsOn(opened, day)) withdraw(facts, fact);
    else if (fact && holdsOn(fact, today)) endFact(facts, fact, observed(today), today);
  }
  for (const [before, after] of pairs) {
    const known = facts.get(before.fact.id);
    if (!known) continue;
    const patched = patchTraits(itemOf(known), before, after);
    const group = employmentOf(before) === employmentOf(after) ? patched.property.group : after.property.group;
    const item = { companions: undefined, ...patched, property: { ...patched.property, group } };
    const dates = datesBetween(before, after);
    if (dates.from === undefined && dates.until === undefined) facts.set({ ...known, ...item });
    else put({ item, known, dates });
  }
  for (const line of added) {
    // A value that was typed over another has that one's start on its line, and yet begins today.
    const replaced = gone.find(
      (fact) => holdsOn(fact, day) && nameOf(fact) === nameOf(line) && fact.from?.day === line.from,
    );
    const dates = datesBetween({ from: replaced && line.from }, line);
    // A sync may have brought the same value meanwhile.
    const spells = facts
      .all()
      .filter((fact) => keyOf(fact, context) === keyOf(line, context) && employmentOf(fact) === employmentOf(line));
    const isNews = (fact: Fact) => !fact.until || fact.until.day === today;
    const known = line.from || line.until ? undefined : spellOf(spells.filter(isNews), dates, today);
    put({ item: known ? patchTraits(itemOf(known), undefined, line) : itemOf(line), known, dates });
  }
}

/** Saves what was changed in the text of a sheet. Every mistake in it is reported at once, by its line. */
export async function saveSheet(
  writer: Writer,
  record: ContactRecord,
  sheet: Sheet,
  text: string,
): Promise<ContactRecord> {
  const { context, moment } = writer;
  const reading: Reading = { context, known: sheet.rows.map(({ fact }) => fact), blobs: new Map() };
  const changes = differences(sheet, text, reading);
  await rework(writer, record, (facts) => applyDifferences(facts, changes, sheet.day, moment, context));
  await saveBlobs(writer, reading.blobs);
  return finished(writer, record);
}
