import { TempodexError } from '../../base/errors.js';
import type { RecordId } from '../../books/records/record.js';
import { findWho } from '../../books/search/search.js';
import { existingBook } from '../../books/tree/existing.js';
import type { Tree } from '../../books/tree/tree.js';
import { parseBookPath } from '../../schema/book-path.js';
import { parseDateString } from '../../schema/day.js';
import type { ExportFormat, ExportOptions, ExportResult } from '../types.js';
import { writeFile, writeFolder } from './output.js';
import type { Selection } from './selection.js';
import { csv, ics, jcard, type Render, sortal, v1, vcards, vdir } from './writers.js';

const RENDERERS = {
  vcard3: vcards('3.0'),
  vcard4: vcards('4.0'),
  jcard,
  v1,
  sortal,
  vdir,
  'google-csv': csv('writeGoogleCsv'),
  'outlook-csv': csv('writeOutlookCsv'),
  ics,
} satisfies Record<ExportFormat, Render>;

export const EXPORT_FORMATS = Object.keys(RENDERERS) as readonly ExportFormat[];

function refuse(message: string, hint: string): never {
  throw new TempodexError('usage', message, { hint });
}

async function selectionOf(tree: Tree, { format = 'vcard3', isolated, history, ...options }: ExportOptions) {
  if (!EXPORT_FORMATS.includes(format))
    refuse(`There is no format "${format}".`, `Choose ${EXPORT_FORMATS.join(', ')}.`);
  if (history && format.endsWith('-csv'))
    refuse('CSV has no place for ranges.', 'Export the history as vcard3, vcard4 or v1, or one day with --at.');
  if (history && format === 'ics')
    refuse(
      'A calendar holds the birthdays that are known on one day.',
      'Leave out --history, or give a day with --at.',
    );
  if (history && options.at) refuse('A history is of no one day.', 'Give --at or --history, not both.');
  const at = options.at === undefined ? undefined : parseDateString(options.at);
  if (options.at !== undefined && !at)
    refuse(`${JSON.stringify(options.at)} is not a date.`, 'Write it as YYYY-MM-DD.');
  const book = parseBookPath(options.book ?? '');
  const only = await tree.read(async (reader) => {
    existingBook(reader, book);
    const ids = new Set<RecordId>();
    for (const who of options.who ?? []) ids.add((await findWho(reader, who)).id);
    return options.who && ids;
  });
  return { book, isolated, at, history, only } satisfies Selection;
}

/**
 * Writes the contacts of a book, in the order of their handles. A file is replaced whole or not at all.
 *
 * @example await exportContacts(tree, { format: 'vcard4', history: true, output: 'everything.vcf' })
 */
export async function exportContacts(tree: Tree, options: ExportOptions): Promise<ExportResult> {
  const { format = 'vcard3', output } = options;
  const selection = await selectionOf(tree, options);
  const rendering = await RENDERERS[format](tree, selection);
  let otherFiles: string[] = [];
  if ('files' in rendering) {
    if (typeof output !== 'string') refuse(`A ${format} export is a folder of files.`, 'Name the folder with -o.');
    otherFiles = await writeFolder(output, rendering.files, rendering.ending);
  } else if (typeof output === 'string') await writeFile(output, rendering.text);
  else for await (const text of rendering.text) await output(text);
  const leftOut = [...rendering.leftOut].sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1));
  return { contacts: rendering.contacts, leftOut: Object.fromEntries(leftOut), otherFiles };
}
