import { TempodexError } from '../../base/errors.js';
import { importFiles } from '../../formats/import/import.js';
import type { ImportResult } from '../../formats/types.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';

interface ImportHooks {
  readonly onProgress?: (contacts: number) => void;
}

/** Imports files, folders or repositories as one run. A broken card or file is reported, and the rest comes in. */
export async function importContacts(
  { tree }: Workspace,
  { files, ...options }: InputOf<'import'>,
  hooks: ImportHooks = {},
): Promise<ImportResult> {
  try {
    return await importFiles(tree, files, { ...options, ...hooks });
  } catch (error) {
    if (!(error instanceof TempodexError && error.code === 'quota')) throw error;
    const details = ['A large import may have come in partly. Importing it again adds only the rest.'];
    throw new TempodexError('quota', error.message, { hint: error.hint, details });
  }
}
