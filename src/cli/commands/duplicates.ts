import type { Command } from 'commander';
import { findDuplicates, LARGEST_BLOCK, type Reason } from '../../books/search/duplicates.js';
import { existingBook } from '../../books/tree/existing.js';
import { type BookPath, parseBookPath } from '../../schema/book-path.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { table } from '../render/columns.js';
import { count, print, printJson, warn } from '../terminal.js';

const WORDS: Readonly<Record<Reason['kind'], string>> = {
  email: 'same email',
  phone: 'same phone',
  name: 'same name',
  'name-order': 'same name in another order',
  'similar-name': 'similar name',
};

async function run({ book, isolated, json }: { book?: BookPath; isolated?: true; json?: true }): Promise<void> {
  const { pairs, common } = await withWorkspace(({ tree }) =>
    tree.read((reader) => findDuplicates(reader, { book: existingBook(reader, book), isolated })),
  );
  if (json) {
    printJson(
      pairs.map(({ contacts, reasons }) => ({
        contacts,
        reasons: reasons.map(({ kind, value }) => ({ kind, value: value ?? null })),
      })),
    );
  } else {
    const rows = pairs.map(({ contacts, reasons }) => [
      ...contacts.map(({ name, handle }) => `${name} (${handle})`),
      reasons.map(({ kind, value }) => (value ? `${WORDS[kind]} ${value}` : WORDS[kind])).join(', '),
    ]);
    print(table(rows));
    const [first] = pairs;
    const example = first?.contacts.map(({ handle }) => handle).join(' ');
    warn(
      first ? `${count(pairs.length, 'pair')}. \`tempodex merge ${example}\` joins the first.` : 'No duplicates found.',
    );
  }
  if (common > 0)
    warn(
      `Passed over: ${count(common, 'name, email or phone', 'names, emails or phones')} that more than ${LARGEST_BLOCK} contacts share.`,
    );
}

export function define(command: Command): void {
  withExamples(withJson(command), 'duplicates', 'duplicates --book work --json')
    .description('Suggest pairs of contacts that may be one person, with the reason, the likeliest first.')
    .option('--book <path>', 'only this book and those below it', parseBookPath)
    .option('--isolated', 'leave out the books below it')
    .action(run);
}
