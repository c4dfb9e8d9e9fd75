import type { Instant } from '../../schema/day.js';
import { runningDaemons } from '../../store/postgres/daemons.js';
import type { Database } from '../../store/postgres/database.js';
import { readNote, saveNote } from '../../store/postgres/notes.js';
import type { PostgresStore } from '../../store/postgres/postgres-store.js';
import type { StatusStore } from '../workspace.js';

export function statusIn(database: Database, store: PostgresStore, id: number): StatusStore {
  return {
    lastSyncs: async () => new Map(JSON.parse((await readNote(database, id, 'last-syncs')) ?? '[]')),
    saveLastSyncs: (all) => store.locked((session) => saveNote(session, id, 'last-syncs', JSON.stringify([...all]))),
    backups: async () => JSON.parse((await readNote(database, id, 'backups')) ?? '{}'),
    saveBackups: (notes) => saveNote(database, id, 'backups', JSON.stringify(notes)),
    async daemon() {
      const daemons = await runningDaemons(database);
      const daemon = daemons.find(({ url }) => url !== null) ?? daemons[0];
      if (!daemon) return { running: false };
      return { running: true, pid: daemon.pid, url: daemon.url ?? undefined, startedAt: daemon.startedAt as Instant };
    },
  };
}
