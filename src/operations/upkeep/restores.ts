import type { Config } from '../../config/settings.js';
import { AS_IS } from '../../store/codec.js';
import { defineTable } from '../../store/table.js';
import { addressOf } from '../remotes/accounts.js';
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

export function addressesOf({ remotes }: Config): StagedRestore['addresses'] {
  return Array.from(remotes, ([name, remote]) => [name, addressOf(remote)] as const);
}

/** What restored settings call for. Ones that cannot be read stop every sync, and so call for nothing. */
export function aftermathOf(restored: Config | undefined, addresses: StagedRestore['addresses']) {
  const [remotes, before] = [[...(restored?.remotes ?? [])], new Map(addresses)];
  return {
    /** Their saved secrets are to go. */
    moved: remotes
      .filter(([name, remote]) => before.has(name) && before.get(name) !== addressOf(remote))
      .map(([name]) => name),
    /** A push-only remote is never pulled from, so it would be overwritten with the backup's old values. */
    toPause: remotes.filter(([, { mode, paused }]) => mode === 'push' && !paused).map(([name]) => name),
  };
}
