import { once } from 'node:events';
import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { TempodexError } from '../../../base/errors.js';
import { EXPORT_FORMATS } from '../../../formats/export/export.js';
import type { ExportOptions, ExportResult } from '../../../formats/types.js';
import { FIELDS } from '../../../history/facts/describe.js';
import { parseDay } from '../../../operations/arguments.js';
import { exportBook } from '../../../operations/files/export.js';
import { withExamples, withWorkspace } from '../../command.js';
import { isolatedOption } from '../../options.js';
import { count, number, print, printJson, safe, showProgress, warn } from '../../terminal.js';

interface Options extends Omit<ExportOptions, 'output'> {
  readonly output?: string;
  readonly json?: true;
}

async function toStandardOutput(text: string): Promise<void> {
  // A terminal would obey a card's control characters. A pipe gets them as they are.
  if (process.stdout.isTTY) process.stdout.write(text.replace(/\r\n/g, '\n').replace(/[^\n\t]+/g, safe));
  else if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

function warnOfGaps({ leftOut, otherFiles }: ExportResult, { format, output }: Options): void {
  const gaps = Object.entries(leftOut).map(
    ([what, times]) => `${what.replace(/^[A-Z][A-Z\d-]*/, (name) => FIELDS[name] ?? name)} (${number(times)})`,
  );
  if (gaps.length > 0)
    warn(`Left out, as ${format} has no place for them: ${gaps.join(', ')}.`, 'A vCard export holds everything.');
  if (otherFiles.length > 0) {
    const some = `${otherFiles.slice(0, 3).join(', ')}${otherFiles.length > 3 ? ', …' : ''}`;
    warn(`${output} also holds ${count(otherFiles.length, 'other contact file')}, left untouched: ${some}`);
  }
}

/** The formats that a file's ending suggests, and that nobody gets unasked. */
const FORMATS_BY_ENDING = new Map([
  ['.csv', 'google-csv or outlook-csv'],
  ['.json', 'v1 or jcard'],
  ['.ics', 'ics'],
]);

async function run(options: Options, command: Command): Promise<void> {
  const path = options.output === '-' || options.output === '/dev/stdout' ? undefined : options.output;
  if (options.json && !path) {
    throw new TempodexError('usage', '--json reports on an export to a file.', {
      hint: 'Add -o PATH, or give --format v1 for the contacts themselves as JSON.',
    });
  }
  if (path) showProgress('Exporting', 0);
  const report = await withWorkspace((workspace) =>
    exportBook(workspace, { ...options, output: path }, { write: toStandardOutput }),
  );
  const meant =
    command.getOptionValueSource('format') === 'default' && FORMATS_BY_ENDING.get(extname(path ?? '').toLowerCase());
  if (meant) warn(`${path} holds vCards. For what its name suggests, give --format ${meant}.`);
  if (options.json) return printJson(report);
  const which = options.format === 'ics' ? ' with a birthday or anniversary' : '';
  if (path) print(`Wrote ${count(report.contacts, 'contact')}${which} to ${safe(path)}.`);
  else if (report.contacts === 0) warn(`There are no contacts${which} to export.`);
  warnOfGaps(report, options);
}

export function define(command: Command): void {
  withExamples(
    command,
    'export --history -o everything.vcf',
    'export --book family --at 2019-06-01',
    'export --format vdir -o ~/.contacts/all',
    'export --format ics -o birthdays.ics',
  )
    .addOption(new Option('--format <format>', 'what to write').choices(EXPORT_FORMATS).default('vcard3'))
    .option('-o, --output <path>', 'the file, or the folder for vdir and sortal (default: standard output)')
    .option('--book <path>', 'only this book and those below it')
    .addOption(isolatedOption())
    .addOption(new Option('--at <date>', 'as of this day (default: today)').argParser(parseDay).conflicts('history'))
    .option('--history', 'every value with its range, and deleted contacts too')
    .option('--json', 'with -o, print what was written and left out as JSON')
    .action(run);
}
