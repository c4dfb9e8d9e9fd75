import { TempodexError } from '../../base/errors.js';
import { type ContactRecord, nameOn } from '../../books/records/record.js';
import { factsDuring, onDay, search } from '../../books/search/search.js';
import { describe } from '../../history/facts/describe.js';
import { fold } from '../../history/facts/fold.js';
import { displayName } from '../../history/facts/name.js';
import { preferredFirst } from '../../history/v1/members.js';
import { formatBookPath } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import type { Range } from '../../schema/temporal.js';
import { optionalDay, scopeIn } from '../arguments.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import type { PersonSummary } from './results.js';

function periodOf(input: InputOf<'people'>, today: Day): Range {
  const [at, from, until] = [input.at, input.from, input.until].map(optionalDay);
  if (at && (from || until)) throw new TempodexError('usage', 'Give either one day or a period, not both.');
  if (from && until && until <= from) {
    throw new TempodexError('usage', `The period from ${from} until ${until} holds no day.`, {
      hint: '--until is the first day after the period: for all of 2021, give --from 2021 --until 2022.',
    });
  }
  return from || until ? { from, until } : onDay(at ?? today);
}

export function summaryOf(record: ContactRecord, period: Range, today: Day): PersonSummary {
  const facts = preferredFirst(factsDuring(record, period));
  const values = (name: string) => [
    ...new Set(facts.filter(({ property }) => property.name === name).map((fact) => describe(fact).value)),
  ];
  return {
    id: record.id,
    handle: record.handle,
    name: displayName(facts) || nameOn(record, today),
    emails: values('EMAIL'),
    phones: values('TEL'),
    organizations: values('ORG'),
    books: record.books.map(formatBookPath),
  };
}

/** Picks the part of a list that is wanted. */
type Choose = <Item extends { readonly id: string }>(all: readonly Item[]) => readonly Item[];

/** Finds the people of one day in memory, and opens only the records that are chosen. */
async function chosenPeople(workspace: Workspace, input: InputOf<'people'>, choose: Choose): Promise<PersonSummary[]> {
  const { matchingSpells } = await import('../browsing/browse.js');
  const ids = choose(await matchingSpells(workspace, input)).map(({ id }) => id);
  return workspace.tree.read(async (reader) => {
    const period = periodOf(input, reader.today);
    const records = await reader.records(reader.data.inReadingOrder(ids, (id) => id));
    const summaries = new Map(records.map((record) => [record.id, summaryOf(record, period, reader.today)]));
    return ids.flatMap((id) => summaries.get(id) ?? []);
  });
}

/** The people and organisations that match, by name. `choose` is for a caller that takes them a part at a time. */
export async function people(
  workspace: Workspace,
  input: InputOf<'people'>,
  { choose }: { readonly choose?: Choose } = {},
): Promise<PersonSummary[]> {
  const isOneDay = input.from === undefined && input.until === undefined;
  if (choose && isOneDay) return chosenPeople(workspace, input, choose);
  const all = await allPeople(workspace, input);
  return choose ? [...choose(all)] : all;
}

function allPeople({ tree }: Workspace, input: InputOf<'people'>): Promise<PersonSummary[]> {
  return tree.snapshot(async (reader) => {
    const period = periodOf(input, reader.today);
    const found = [];
    for await (const record of search(reader, scopeIn(reader, input), input.query ?? '', period)) {
      const summary = summaryOf(record, period, reader.today);
      found.push({ order: `${fold(summary.name)}\0${summary.handle}`, summary });
    }
    return found.sort((a, b) => (a.order < b.order ? -1 : 1)).map(({ summary }) => summary);
  });
}
