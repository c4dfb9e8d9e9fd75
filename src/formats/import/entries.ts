import { contentsOf } from '../../history/cards/from-card.js';
import type { Day } from '../../schema/day.js';
import { type FileCard, fileCardOf } from '../../sides/files/match.js';
import { decodeText } from '../../vcard/reading/encoding.js';
import { type ReadResult, readCards } from '../../vcard/reading/read.js';
import type { Sheet } from '../archives/workbook.js';
import type { TableOptions } from '../csv/reading/table.js';
import type { ReadOptions } from '../types.js';
import { checkWestern } from './code-pages.js';
import type { InputFormat } from './detect.js';
import type { FileEntry } from './file-entry.js';
import { type Notices, noContacts, noticeOf, noticeOfFailure } from './notices.js';

export interface ReadContext extends ReadOptions {
  readonly today: Day;
}

interface TextFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly format: InputFormat;
  /** Where the files that it names are, if it is on disk. */
  readonly folder?: string | undefined;
}

interface SheetFile {
  /** The workbook's. */
  readonly name: string;
  readonly format: 'sheet';
  readonly sheet: Sheet;
  /** It need not hold contacts: the workbook has other sheets, or was only found in a folder. */
  readonly isOptional: boolean;
}

export type ContactFile = TextFile | SheetFile;

function* entriesOfCards(results: Iterable<ReadResult>): Generator<FileEntry> {
  for (const result of results) {
    if ('error' in result) yield result;
    else {
      const card = fileCardOf(contentsOf(result.card));
      if (card.problems.length > 0) yield { line: result.line, error: `${card.problems.join('; ')}.` };
      else yield { ...result, card };
    }
  }
}

async function entriesOfText(file: TextFile, context: ReadContext & TableOptions): Promise<Iterable<FileEntry>> {
  const { bytes, format } = file;
  const { encoding } = context;
  const choices = encoding === undefined ? checkWestern(bytes, format === 'vcard') : undefined;
  const onGuess = (guess: string) =>
    context.onWarning?.(
      `It is not UTF-8, and was read as ${guess}. If names look wrong, undo and give ${choices ?? '--encoding'}.`,
      null,
    );
  if (format === 'vcard') return entriesOfCards(readCards(bytes, { encoding, onGuess }));
  const text = decodeText(bytes, { encoding, onGuess });
  switch (format) {
    case 'jcard':
      return entriesOfCards((await import('../jcard/read.js')).readJcard(text));
    case 'ldif':
      return entriesOfCards((await import('../ldif/read.js')).readLdif(text, context));
    case 'csv':
      return (await import('./rows.js')).entriesOfRows((await import('../csv/read.js')).readCsv(text, context));
    case 'json':
      return (await import('../v1/read.js')).entriesOfV1((await import('../v1/json.js')).readJson(text), file.folder);
    case 'yaml':
      return (await import('../v1/read.js')).entriesOfV1((await import('../v1/yaml.js')).readYaml(text), file.folder);
  }
}

async function entriesOfSheet(
  { sheet, isOptional }: SheetFile,
  context: TableOptions,
): Promise<Iterable<FileEntry> | undefined> {
  const [{ NoContactsError, readTable }, { entriesOfRows }] = [
    await import('../csv/reading/table.js'),
    await import('./rows.js'),
  ];
  try {
    return entriesOfRows(readTable(sheet.rows, context));
  } catch (error) {
    if (!isOptional || !(error instanceof NoContactsError)) throw error;
    context.onWarning?.('Skipped: no contacts.', null);
    return undefined;
  }
}

/** The readable cards of one file. What is wrong with the others, or with the whole file, goes to `notices`. */
export async function* cardsOf(file: ContactFile, options: ReadContext, notices: Notices): AsyncGenerator<FileCard> {
  const sheet = file.format === 'sheet' ? file.sheet.name : null;
  const name = file.format === 'sheet' && file.isOptional ? `${file.name}, sheet ${sheet}` : file.name;
  const context: ReadContext & TableOptions = {
    ...options,
    onMapping: (mapping) => notices.tables.push({ file: file.name, sheet, ...mapping }),
    onWarning: (message, line) => notices.warnings.push({ file: name, line, message }),
  };
  let isEmpty = true;
  try {
    const entries = await (file.format === 'sheet' ? entriesOfSheet(file, context) : entriesOfText(file, context));
    if (entries === undefined) return;
    for (const entry of entries) {
      isEmpty = false;
      if ('error' in entry) notices.problems.push(noticeOf(name, entry.line, entry.error));
      else if (entry.card.items.length === 0 && entry.card.uid === undefined && entry.card.handle === undefined)
        notices.problems.push({ file: name, line: entry.line, message: 'The card is empty.' });
      else {
        for (const warning of entry.warnings ?? []) notices.warnings.push(noticeOf(name, entry.line, warning));
        yield entry.card;
      }
    }
    if (isEmpty) notices.problems.push(noContacts(name));
  } catch (error) {
    notices.problems.push(noticeOfFailure(name, error));
  }
}
