import { TempodexError } from '../../base/errors.js';
import { type FileCard, fileCardOf } from '../../books/import/match.js';
import { contentsOf } from '../../history/cards/from-card.js';
import type { Item } from '../../history/facts/item.js';
import { nameOf } from '../../history/facts/key.js';
import { decodeText } from '../../vcard/encoding.js';
import { type ReadResult, readCards } from '../../vcard/read.js';
import type { Notice, ReadOptions } from '../types.js';
import type { InputFormat } from './detect.js';

/** Problems are what did not come in. Warnings are what came in mended, or was rightly passed over. */
export interface Notices {
  readonly problems: Notice[];
  readonly warnings: Notice[];
}

export interface ContactFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly format: InputFormat;
  /** Where the files that it names are, if it is on disk. */
  readonly folder?: string | undefined;
}

/** One contact of a file, or why it could not be read. */
export type Entry = { readonly line: number | null } & (
  | { readonly card: FileCard; readonly warnings?: readonly string[] | undefined }
  | { readonly error: string }
);

/** What every CSV dialect has columns for. */
const IN_EVERY_CSV = /^(?:FN|N|EMAIL|TEL|ADR|ORG|TITLE|URL|BDAY|NOTE)$/;

function* entriesOfCards(results: Iterable<ReadResult>): Generator<Entry> {
  for (const result of results) {
    if ('error' in result) yield result;
    else {
      const card = fileCardOf(contentsOf(result.card));
      if (card.problems.length > 0) yield { line: result.line, error: `${card.problems.join('; ')}.` };
      else yield { ...result, card };
    }
  }
}

/** A row is no witness against a kind of value that no row of its file has. */
async function entriesOfCsv(text: string, options: ReadOptions): Promise<Entry[]> {
  const [{ readCsv }, { isEchoOf, withoutEchoes }] = [await import('../csv/read.js'), await import('../csv/echo.js')];
  const entries = [...entriesOfCards(readCsv(text, options))];
  const names = new Set(entries.flatMap((entry) => ('card' in entry ? entry.card.items.map(nameOf) : [])));
  const speaksFor = (item: Item) => names.has(nameOf(item)) && IN_EVERY_CSV.test(nameOf(item));
  const asRow = (card: FileCard): FileCard => ({
    ...card,
    testify: (record, day) => ({ items: withoutEchoes(card.items, record, day), speaksFor }),
    isExportOf: (record, day) => isEchoOf(card.digest, record, day),
  });
  return entries.map((entry) => ('card' in entry ? { ...entry, card: asRow(entry.card) } : entry));
}

async function entriesOf(file: ContactFile, options: ReadOptions, onGuess: (name: string) => void) {
  const decoding = { encoding: options.encoding, onGuess };
  if (file.format === 'vcard') return entriesOfCards(readCards(file.bytes, decoding));
  const text = decodeText(file.bytes, decoding);
  if (file.format === 'csv') return entriesOfCsv(text, options);
  const { entriesOfV1 } = await import('../v1/read.js');
  const documents =
    file.format === 'json' ? (await import('../v1/json.js')).readJson : (await import('../v1/yaml.js')).readYaml;
  return entriesOfV1(documents(text), file.folder);
}

/** The readers begin a message with its line. */
function noticeOf(file: string, line: number | null, text: string): Notice {
  const [, stated, message = text] = /^Line (\d+): (.*)$/s.exec(text) ?? [];
  return { file, line: stated === undefined ? line : Number(stated), message };
}

/** An error that concerns one file, as a notice. Any other is thrown again. */
export function failureOf(file: string, error: unknown): Notice {
  if (!(error instanceof TempodexError)) throw error;
  return noticeOf(file, null, [error.message, error.hint].filter(Boolean).join(' '));
}

export function noContacts(file: string): Notice {
  const message =
    'It holds no contacts. tempodex reads vCards, V1 JSON, Sortal YAML, and CSV with English column names.';
  return { file, line: null, message };
}

/** The readable cards of one file. What is wrong with the others, or with the whole file, goes to `notices`. */
export async function* cardsOf(file: ContactFile, options: ReadOptions, notices: Notices): AsyncGenerator<FileCard> {
  const { name } = file;
  const onGuess = (encoding: string) => {
    const message = `It is not UTF-8, and was read as ${encoding}. If names look wrong, undo and give --encoding.`;
    notices.warnings.push({ file: name, line: null, message });
  };
  let isEmpty = true;
  try {
    for (const entry of await entriesOf(file, options, onGuess)) {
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
    notices.problems.push(failureOf(name, error));
  }
}
