import type { Command } from 'commander';
import { type ContactRecord, nameOn } from '../../books/records/record.js';
import { onDay, search } from '../../books/search/search.js';
import type { Reader } from '../../books/tree/transaction.js';
import { fold } from '../../history/facts/fold.js';
import { adviceOnBook } from '../../operations/books/advice.js';
import { addContact } from '../../operations/editing/edit.js';
import type { TypedValue } from '../../operations/editing/values.js';
import { type BookPath, parseBookPath, ROOT } from '../../schema/book-path.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { editReport, printEditReport } from '../render/edit-report.js';
import { warn } from '../terminal.js';
import { asUsage, requestOf, type ValueOptions, withValueOptions } from '../value-options.js';

interface Options extends ValueOptions {
  readonly book?: BookPath;
  readonly organization?: true;
}

async function namesakeOf(reader: Reader, name: string): Promise<ContactRecord | undefined> {
  for await (const record of name.trim() ? search(reader, { book: ROOT }, name, onDay(reader.today)) : []) {
    if (fold(nameOn(record, reader.today)) === fold(name)) return record;
  }
  return undefined;
}

async function run(name: string, values: readonly TypedValue[], options: Options): Promise<void> {
  const request = await requestOf(values, options, async () => undefined);
  const { book = ROOT, organization: isOrganization = false } = options;
  const { report, namesake, advice } = await withWorkspace(async (workspace) => {
    const advice = await adviceOnBook(workspace, book);
    return workspace.tree.write({ kind: 'edit' }, async (writer) => {
      const namesake = await namesakeOf(writer, name);
      const record = await addContact(writer, { name, book, isOrganization }, request);
      return { report: editReport(writer, undefined, record), namesake, advice };
    });
  });
  printEditReport(report, options.json);
  const { handle } = report.record;
  if (namesake)
    warn(`${namesake.handle} has the same name. If they are one, run \`tempodex merge ${namesake.handle} ${handle}\`.`);
  warn(...advice);
}

export function define(command: Command): void {
  withJson(command)
    .argument('<name...>', 'the full name')
    .option('--book <path>', 'the book to put it in, which is made if need be (default: the root)', parseBookPath)
    .option('--organization', 'it is an organisation, not a person');
  const values = withValueOptions(command);
  withExamples(
    command,
    'add "Ada Lovelace" --book family --email ada@example.org --type home --phone "+44 113 496 0001"',
    'add "Omar Lind" --org Acme --title Engineer --from 2019-03',
  ).action((words: string[], options: Options) => run(words.join(' '), values, options).catch(asUsage));
}
