import { type Command, Option } from 'commander';
import { TempodexError } from '../../base/errors.js';
import { type ContactRecord, nameOn } from '../../books/records/record.js';
import { factsDuring, onDay, search } from '../../books/search/search.js';
import { existingBook } from '../../books/tree/existing.js';
import { describe } from '../../history/facts/describe.js';
import { fold } from '../../history/facts/fold.js';
import { displayName } from '../../history/facts/name.js';
import { preferredFirst } from '../../history/v1/members.js';
import { type BookPath, formatBookPath, parseBookPath } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import type { Range } from '../../schema/temporal.js';
import { parseDay } from '../arguments.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { table } from '../render/columns.js';
import { count, print, printJson, safe, warn } from '../terminal.js';

interface Options {
  readonly book?: BookPath;
  readonly isolated?: true;
  readonly at?: Day;
  readonly from?: Day;
  readonly until?: Day;
  readonly mutt?: true;
  readonly json?: true;
}

function periodOf({ at, from, until }: Options, today: Day): Range {
  if (from && until && until <= from) {
    throw new TempodexError('usage', `The period from ${from} until ${until} holds no day.`, {
      hint: '--until is the first day after the period: for all of 2021, give --from 2021 --until 2022.',
    });
  }
  return from || until ? { from, until } : onDay(at ?? today);
}

function rowOf(record: ContactRecord, period: Range, today: Day) {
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

async function run(words: readonly string[], options: Options): Promise<void> {
  const query = words.join(' ');
  const rows = await withWorkspace(({ tree }) =>
    tree.read(async (reader) => {
      const period = periodOf(options, reader.today);
      const scope = { book: existingBook(reader, options.book), isolated: options.isolated };
      const found = [];
      for await (const record of search(reader, scope, query, period)) {
        const row = rowOf(record, period, reader.today);
        found.push([`${fold(row.name)}\0${row.handle}`, row] as const);
      }
      return found.sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
    }),
  );
  if (options.json) printJson(rows);
  else if (options.mutt) {
    const lines = rows.flatMap(({ name, emails, organizations }) =>
      emails.map((email) => [email, name, organizations[0] ?? ''].map(safe).join('\t')),
    );
    // mutt shows the first line as a status. aerc skips it, having no tab.
    print(count(lines.length, 'address', 'addresses'), lines);
  } else if (rows.length > 0)
    print(
      table(
        rows.map((row) => [
          row.handle,
          row.name,
          row.emails[0] ?? '',
          row.phones[0] ?? '',
          row.organizations.join('; '),
        ]),
      ),
    );
  else
    warn(
      query
        ? `No contact matches ${JSON.stringify(query)}.`
        : 'No contacts. `tempodex sync` and `tempodex import FILE` bring some in.',
    );
}

export function define(command: Command): void {
  withExamples(withJson(command), 'list muller', 'list acme --from 2019 --until 2022', 'list --mutt ada')
    .argument('[query...]', 'words to find in names, emails, phones and organisations, whatever their case and accents')
    .option('--book <path>', 'only this book and those below it', parseBookPath)
    .option('--isolated', 'leave out the books below it')
    .addOption(
      new Option('--at <date>', 'as of this day (default: today)').argParser(parseDay).conflicts(['from', 'until']),
    )
    .option('--from <date>', 'at any time from this day on', parseDay)
    .option('--until <date>', 'at any time before this day', parseDay)
    .addOption(new Option('--mutt', "print addresses as mutt's and aerc's query command does").conflicts('json'))
    .action(run);
}
