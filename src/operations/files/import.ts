import { importFiles } from '../../formats/import/import.js';
import type { ImportResult } from '../../formats/types.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';

interface ImportHooks {
  readonly onProgress?: (contacts: number) => void;
}

/** Imports files, folders or repositories as one run. A broken card or file is reported, and the rest comes in. */
export function importContacts(
  { tree }: Workspace,
  { files, ...options }: InputOf<'import'>,
  hooks: ImportHooks = {},
): Promise<ImportResult> {
  return importFiles(tree, files, { ...options, ...hooks });
}
