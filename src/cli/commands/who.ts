import { type Command, Option } from 'commander';
import { looksLikePhone } from '../../books/search/search.js';
import { existingBook } from '../../books/tree/existing.js';
import type { Reader } from '../../books/tree/transaction.js';
import { openLookupSession } from '../../osid/lookup-session.js';
import type { ContactPoint } from '../../osid/types.js';
import { type BookPath, parseBookPath } from '../../schema/book-path.js';
import { addDays, type Day } from '../../schema/day.js';
import { parseDay } from '../arguments.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { table } from '../render/columns.js';
import { print, printJson, warn } from '../terminal.js';

interface Options {
  readonly at?: Day;
  readonly all?: true;
  readonly book?: BookPath;
  readonly isolated?: true;
  readonly json?: true;
}

/** It is not checked, since a book may hold any text as an address. */
function addressIdFor(address: string): string {
  if (looksLikePhone(address)) return `phone:${address}`;
  const [, email] = /^(?:mailto:|.*<)?([^\s/:<]+@[^\s/>]+)>?$/i.exec(address) ?? [];
  return email ? `email:${email}` : `url:${address}`;
}

/** The commands' ranges end before `until`, and OSID's on its `endDate`. */
function rowOf({
  referenceId,
  handle,
  name,
  address,
  genusType,
  label,
  startDate,
  endDate,
  addressBookIds,
}: ContactPoint) {
  const until = endDate && addDays(endDate, 1);
  return {
    id: referenceId,
    handle,
    name,
    address,
    type: genusType,
    label,
    from: startDate,
    until,
    books: addressBookIds,
  };
}

async function holders(reader: Reader, address: string, options: Options) {
  const session = openLookupSession({ read: (work) => work(reader) }, existingBook(reader, options.book));
  if (options.isolated) session.useIsolatedAddressBookView();
  const [id, day] = [addressIdFor(address), options.at ?? reader.today];
  const then = options.all ? [] : await session.getContactsForAddressOnDate(id, day, day);
  const ever = then.length > 0 ? then : await session.getContactsForAddress(id);
  const rows = ever.map(rowOf).sort((a, b) => (a.from ?? '').localeCompare(b.from ?? ''));
  return options.all || then.length > 0 ? { found: rows, others: [] } : { found: [], others: rows };
}

function linesOf(rows: readonly ReturnType<typeof rowOf>[], indent = ''): string[] {
  const cells = rows.map(({ handle, name, address, from, until }) => {
    return [handle, name, address, [from && `from ${from}`, until && `until ${until}`].filter(Boolean).join(' ')];
  });
  return table(cells, indent);
}

async function run(words: readonly string[], options: Options): Promise<void> {
  const address = words.join(' ').trim();
  const { found, others } = await withWorkspace(({ tree }) => tree.read((reader) => holders(reader, address, options)));
  const quoted = JSON.stringify(address);
  if (options.json) printJson(found);
  else if (found.length > 0) print(linesOf(found));
  else if (others.length === 0)
    warn(`Nobody ever had ${quoted}. \`tempodex list QUERY\` searches for part of an address.`);
  else
    warn(
      `Nobody ${options.at ? `had ${quoted} on ${options.at}` : `has ${quoted} today`}. At other times:`,
      ...linesOf(others, '  '),
    );
}

export function define(command: Command): void {
  withExamples(
    withJson(command),
    'who "+44 113 496 0001" --at 2019-06',
    'who github.com/ada',
    'who desk@example.org --all',
  )
    .argument('<address...>', 'an email, a phone number or a URL, however it is spelled')
    .option('--at <date>', 'on this day (default: today)', parseDay)
    .addOption(new Option('--all', 'everyone who ever had it, or will').conflicts('at'))
    .option('--book <path>', 'only this book and those below it', parseBookPath)
    .option('--isolated', 'leave out the books below it')
    .action(run);
}
