import { TempodexError } from '../../base/errors.js';
import { exportContacts } from '../../formats/export/export.js';
import type { ExportResult } from '../../formats/types.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';

interface ExportHooks {
  /** Given the text piece by piece, if the input names no path. */
  readonly write?: (text: string) => unknown;
}

export async function exportBook(
  { tree }: Workspace,
  input: InputOf<'export'>,
  { write }: ExportHooks = {},
): Promise<ExportResult> {
  const output = input.output ?? write;
  if (output !== undefined) return exportContacts(tree, { ...input, output });
  throw new TempodexError('usage', 'The export has nowhere to go.', { hint: 'Give an output.' });
}
