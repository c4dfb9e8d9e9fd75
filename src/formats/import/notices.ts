import { TempodexError } from '../../base/errors.js';
import type { Notice, TableMapping } from '../types.js';

/** Problems are what did not come in. Warnings are what came in mended, or was rightly passed over. */
export interface Notices {
  readonly problems: Notice[];
  readonly warnings: Notice[];
  readonly tables: TableMapping[];
}

export const noNotices = (): Notices => ({ problems: [], warnings: [], tables: [] });

export function addNotices(all: Notices, more: Notices): void {
  for (const problem of more.problems) all.problems.push(problem);
  for (const warning of more.warnings) all.warnings.push(warning);
  for (const table of more.tables) all.tables.push(table);
}

/** The readers begin a message with its line. */
export function noticeOf(file: string, line: number | null, text: string): Notice {
  const [, stated, message = text] = /^Line (\d+): (.*)$/s.exec(text) ?? [];
  return { file, line: stated === undefined ? line : Number(stated), message };
}

/** An error that concerns one file, as a notice. Any other is thrown again. */
export function noticeOfFailure(file: string, error: unknown): Notice {
  if (!(error instanceof TempodexError)) throw error;
  return noticeOf(file, null, [error.message, error.hint].filter(Boolean).join(' '));
}

export function noContacts(file: string): Notice {
  const message = 'It holds no contacts. tempodex reads vCard, jCard, CSV, xlsx, LDIF, V1 JSON, Sortal YAML and zip.';
  return { file, line: null, message };
}
