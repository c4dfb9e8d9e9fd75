import { AS_IS } from '../../store/codec.js';
import { defineTable } from '../../store/table.js';
import type { Belongings } from './backup/format.js';

/** The id of the restore that made this store. */
export const RESTORES = defineTable<string>('restores', AS_IS);
export const RESTORES_KEY = 'latest';

/** What is to be put in place once the store holds `id`. */
export interface StagedRestore extends Belongings {
  readonly id: string;
  /** The address of each remote before the restore. A saved secret must not follow its name to another server. */
  readonly addresses: readonly (readonly [remote: string, address: string])[];
}
