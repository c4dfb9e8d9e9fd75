import type { ColumnMapping } from '../../types.js';
import type { Column } from '../columns.js';
import type { Phrase } from './words.js';

/** One column of a list while its meaning is worked out. */
export interface Draft {
  /** Empty if the file gives none. */
  readonly header: string;
  readonly phrase: Phrase | undefined;
  /** Its first cells that say something. */
  readonly samples: readonly string[];
  /** Its cells in the first rows, the empty ones too, so that columns can be compared row by row. */
  readonly top: readonly string[];
  /** The user or a known program has said what it is, and no evidence changes that. */
  readonly isSettled: boolean;
  column: Column | undefined;
  by: ColumnMapping['by'];
}
