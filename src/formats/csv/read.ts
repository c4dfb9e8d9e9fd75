import { Buffer } from 'node:buffer';
import { decodeText } from '../../vcard/reading/encoding.js';
import type { ReadOptions } from '../types.js';
import { chosenHeaders } from './mapping/choices.js';
import { findDelimiter } from './mapping/header.js';
import { rowsOfRecipients } from './reading/layouts.js';
import { rowsOf } from './reading/rows.js';
import { readTable, type TableOptions, type TableResult } from './reading/table.js';

/** Whether the text has, near its top, the header row of a list of contacts. */
export function looksLikeCsv(text: string, { map }: ReadOptions = {}): boolean {
  if (/^\s*(?:BEGIN:VCARD|\{\s*"|\[\s*\{)/i.test(text)) return false;
  return findDelimiter(text, chosenHeaders(map)).start.isSure;
}

/** Reads a list whose cells are split by commas, semicolons, tabs or bars, as `readTable` does. */
export function readCsv(text: string, options: TableOptions): Generator<TableResult> {
  const unmarked = decodeText(text);
  const recipients = rowsOfRecipients(unmarked);
  if (recipients) return readTable(recipients, options);
  const { delimiter } = findDelimiter(unmarked, chosenHeaders(options.map));
  return readTable([...rowsOf(Buffer.from(unmarked), delimiter)], options);
}
