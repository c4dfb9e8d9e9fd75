import { type Command, InvalidArgumentError, Option } from 'commander';
import { groupBy } from '../../../base/group-by.js';
import type { ImportedContact, ImportInput, ImportOptions, ImportResult, Notice } from '../../../formats/types.js';
import { parseDay } from '../../../operations/arguments.js';
import { bookAdvice } from '../../../operations/books/advice.js';
import { importContacts } from '../../../operations/files/import.js';
import { checkFileSize } from '../../../vcard/limits.js';
import { EXIT, withExamples, withJson, withWorkspace } from '../../command.js';
import { table } from '../../render/columns.js';
import { mappingLines } from '../../render/mapping.js';
import { count, number, print, printJson, safe, showProgress, warn } from '../../terminal.js';

interface Options extends ImportOptions {
  readonly json?: true;
}

const WORDS: Readonly<Record<ImportedContact['outcome'], string>> = {
  created: 'new',
  updated: 'updated',
  history: 'given more history',
  deleted: 'deleted',
  unchanged: 'unchanged',
};
const MOST_LISTED = 25;

async function standardInput(): Promise<ImportInput> {
  if (process.stdin.isTTY) warn('Reading standard input; end it with Ctrl-D.');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    checkFileSize(size);
    chunks.push(chunk);
  }
  return { name: 'standard input', bytes: Buffer.concat(chunks) };
}

/** A header may have an equals sign in it, and a field has none. */
function withColumn(pair: string, map: Options['map']): Options['map'] {
  const [, column, field] = /^(.+)=([^=]+)$/s.exec(pair) ?? [];
  if (column === undefined || field === undefined)
    throw new InvalidArgumentError('Write it as COLUMN=FIELD, such as "Natel=mobile" or "3=email".');
  return { ...map, [column]: field };
}

function shortened(lines: readonly string[]): string[] {
  if (lines.length <= MOST_LISTED) return [...lines];
  return [...lines.slice(0, MOST_LISTED), `  and ${number(lines.length - MOST_LISTED)} more, which --json lists`];
}

function handleLines(contacts: readonly ImportedContact[]): string[] {
  const rows = contacts.map(({ handle, name }) => [handle, name]);
  return shortened(table(rows, '  '));
}

function noticeLines(kind: string, notices: readonly Notice[]): string[] {
  return shortened(
    notices.map(({ file, line, message }) => `${kind}: ${file}${line ? `, line ${line}` : ''}: ${message}`),
  );
}

function summaryOf({ book, contacts, conflicts, run }: ImportResult, { dryRun, date }: Options): string[] {
  const byOutcome = groupBy(contacts, ({ outcome }) => WORDS[outcome]);
  const counts = Object.values(WORDS).flatMap((word) => {
    const some = byOutcome.get(word);
    return some ? `${number(some.length)} ${word}` : [];
  });
  const place = book === '/' ? '' : ` into ${safe(book)}`;
  const lines = [
    `${dryRun ? 'Would import' : 'Imported'} ${count(contacts.length, 'contact')}${place}: ${counts.join(', ')}.`,
  ];
  const changed = dryRun ? contacts.filter(({ outcome }) => outcome !== 'unchanged') : [];
  lines.push(
    ...shortened(
      table(
        changed.map(({ name, outcome }) => [name, WORDS[outcome]]),
        '  ',
      ),
    ),
  );

  const created = byOutcome.get(WORDS.created)?.length ?? 0;
  if (date && created > 0 && created < contacts.length)
    lines.push('A contact that is only in this backup counts as a current one, and is synced like any other.');
  const gone = contacts.filter(({ isDeleted }) => isDeleted);
  if (gone.length > 0) {
    const subject = gone.length === 1 ? '1 of them has' : `${number(gone.length)} of them have`;
    lines.push(`${subject} been deleted since. \`tempodex restore HANDLE\` brings one back:`);
    lines.push(...handleLines(gone));
  }
  const back = contacts.filter(({ wasDeleted, isDeleted }) => wasDeleted && !isDeleted);
  if (back.length > 0) {
    const advice = 'If the file is an old one, import it with --date instead';
    lines.push(`It brings back ${count(back.length, 'deleted contact')}. ${advice}:`, ...handleLines(back));
  }
  if (conflicts > 0) {
    const choice = dryRun ? '' : ' Both are in the history; `tempodex conflicts` lets you choose.';
    lines.push(
      `${count(conflicts, 'value differs', 'values differ')} from a current one, such as a name or title.${choice}`,
    );
  }
  if (run !== null) lines.push(`\`tempodex undo ${run}\` takes this import back.`);
  return lines;
}

async function run(paths: readonly string[], options: Options): Promise<void> {
  const inputs: ImportInput[] = [];
  for (const path of new Set(paths)) inputs.push(path === '-' ? await standardInput() : path);
  const onProgress = (done: number) => showProgress('Importing', done);
  onProgress(0);
  const { advice, report } = await withWorkspace(async (workspace) => ({
    advice: await bookAdvice(workspace, { book: options.book ?? '/' }),
    report: await importContacts(workspace, { ...options, files: inputs }, { onProgress }),
  }));
  warn(...noticeLines('warning', report.warnings), ...noticeLines('error', report.problems));
  if (options.json) printJson(report);
  else {
    if (options.dryRun) print(report.tables.flatMap(mappingLines));
    if (report.contacts.length > 0) print(summaryOf(report, options));
  }
  if (report.contacts.some(({ outcome }) => outcome === 'created')) warn(...advice);
  if (report.problems.length > 0) process.exitCode = EXIT.failed;
}

export function define(command: Command): void {
  withExamples(
    withJson(command),
    'import contacts.vcf --book family',
    'import old-phone.vcf --date 2019-02-01',
    'import members.xlsx --map "Natel=mobile" --dry-run',
    'import --git ~/radicale/collections --dry-run',
  )
    .argument('<path...>', 'a file, folder or zip of vCard, jCard, CSV, xlsx, LDIF, V1 or Sortal; - for standard input')
    .option('--book <path>', 'the book to import into, created if need be (default: the root)')
    .addOption(
      new Option('--date <date>', 'the day on which the files were saved, which makes them history')
        .argParser(parseDay)
        .conflicts('git'),
    )
    .option('--git', "replay the folder's git history")
    .option('--encoding <name>', 'the encoding of a file that does not state its own, such as windows-1251')
    .addOption(
      new Option('--date-order <order>', 'whether CSV dates have the day or month first').choices(['dmy', 'mdy']),
    )
    .option('--map <column=field>', 'what a column holds, by its header or number (repeatable)', withColumn)
    .option('--dry-run', 'show what would happen and how columns are read, and change nothing')
    .action(run);
}
