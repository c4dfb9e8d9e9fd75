import type { OpenOptions, Tempodex } from './operations/library/types.js';

export { type ErrorCode, TempodexError } from './base/errors.js';
export type { NextStep } from './base/next-step.js';
export * from './entries/osid.js';
export * from './entries/v1.js';
export * from './entries/values.js';
export type {
  ColumnMapping,
  ExportOptions,
  ExportResult,
  ImportInput,
  ImportOptions,
  ImportResult,
  TableMapping,
} from './formats/types.js';
export type * from './operations/access/results.js';
export type * from './operations/books/results.js';
export type * from './operations/browsing/results.js';
export type * from './operations/contacts/results.js';
export type * from './operations/devices/results.js';
export type * from './operations/forms/results.js';
export type { InputOf, OperationName } from './operations/inputs.js';
export type * from './operations/library/types.js';
export type * from './operations/log/results.js';
export type * from './operations/remotes/results.js';
export type * from './operations/results.js';
export type * from './operations/sync/results.js';
export type * from './operations/upkeep/results.js';

/**
 * Opens the store that the `tempodex` command uses, or the one in `home`.
 *
 * @example
 * const tempodex = await openTempodex();
 * console.log(currentEmail(await tempodex.contact('ada-lovelace')));
 * await tempodex.close();
 */
export async function openTempodex(options: OpenOptions = {}): Promise<Tempodex> {
  // A program that only wants the V1 functions does not load the store.
  return (await import('./operations/library/library.js')).openLibrary(options);
}
