import { TempodexError } from '../../base/errors.js';

/** The refusal to go on with a store whose file at `path` is not as it was written. */
export function damaged(path: string, problem: string): TempodexError {
  return new TempodexError('store', `The store is damaged: ${path} ${problem}. Nothing was overwritten.`, {
    hint: 'Put the store folder back from a backup, or move it aside and run `tempodex sync` to pull your remotes afresh.',
  });
}
