// A workspace's settings are the text of a configuration file, kept in the database, so a backup moves them as they
// are. Only `remotes`, `timeZone` and `region` are read from it. The rest is the machine's.
import type { Setting } from '../../config/edit.js';
import { configIn, DEFAULT_CONFIG, draftEdit } from '../../config/file.js';
import type { Config } from '../../config/settings.js';
import { innerStore } from '../../store/postgres/inner-store.js';
import { openingOf, readNote, type SecretRow, saveNote, saveSealed } from '../../store/postgres/notes.js';
import type { PostgresStore } from '../../store/postgres/postgres-store.js';
import { markConfigured } from '../../store/postgres/schedules.js';
import type { Sql } from '../../store/postgres/session.js';
import { WorkspaceRemoved } from '../../store/postgres/workspaces.js';
import { aftermathOf, RESTORES, RESTORES_KEY, type StagedRestore } from '../upkeep/restores.js';
import type { SettingsStore } from '../workspace.js';
import type { Installation } from './installation.js';
import { METER } from './meter.js';
import { dropStraySecrets, sealedRow, secretName } from './secrets.js';

/** A staged restore as the database holds it. A server's certificate is no part of a workspace. */
interface SealedRestore extends Omit<StagedRestore, 'secrets' | 'serverFiles'> {
  readonly secrets: readonly SecretRow[];
}

export const settingsLabelOf = (name: string) => `The configuration of workspace ${name}`;

/** The database is backed up as a whole, and a daily file on whichever machine ran a sync would be state there. */
export function withMachine(own: Config, machine: Config): Config {
  return {
    ...machine,
    timeZone: own.timeZone ?? machine.timeZone,
    region: own.region ?? machine.region,
    remotes: own.remotes,
    backups: { ...DEFAULT_CONFIG.backups, automatic: false },
  };
}

export async function saveSettings(sql: Sql, id: number, text: string | undefined): Promise<void> {
  await saveNote(sql, id, 'settings', text || undefined);
  await markConfigured(sql, id);
}

export function settingsIn(installation: Installation, store: PostgresStore, id: number, name: string): SettingsStore {
  const { database, keyring, home } = installation;
  const source = (text: string | null | undefined) => ({ text: text ?? '', label: settingsLabelOf(name), home });
  const text = () => readNote(database, id, 'settings');

  async function edit(sql: Sql, path: readonly string[], value: Setting | undefined): Promise<void> {
    const { edited } = await draftEdit(source(await readNote(sql, id, 'settings')), path, value);
    await saveSettings(sql, id, edited);
  }

  async function putInPlace(sql: Sql, { settings, secrets, addresses }: SealedRestore): Promise<void> {
    await saveSettings(sql, id, settings);
    const restored = await configIn(source(settings)).catch(() => DEFAULT_CONFIG);
    await dropStraySecrets(sql, id, addresses, restored);
    const { toPause } = aftermathOf(restored, addresses);
    for (const remote of toPause) await edit(sql, ['remotes', remote, 'paused'], true);
    for (const row of secrets) await saveSealed(sql, row);
  }

  /** A restore stages while it has the row lock, so in here it has either committed or ended. */
  const finishRestore = () =>
    store.locked(async (session, { space }) => {
      const note = await readNote(session, id, 'restore');
      if (note === undefined) return;
      const staged: SealedRestore = JSON.parse(note);
      const [restored] = await innerStore(session, space, METER).getAll([RESTORES, RESTORES_KEY]);
      if (staged.id === restored) await putInPlace(session, staged);
      await saveNote(session, id, 'restore', undefined);
    });

  return {
    async load() {
      const opening = await openingOf(database, id);
      if (!opening) throw new WorkspaceRemoved();
      if (opening.isRestoring) await finishRestore();
      const own = await configIn(source(opening.isRestoring ? await text() : opening.settings));
      return withMachine(own, installation.machine);
    },
    text,
    version: () => text().then((found) => `=${found ?? ''}`, String),
    async previewRemote(remote, entry) {
      const { config } = await draftEdit(source(await text()), ['remotes', remote], entry);
      return withMachine(config, installation.machine);
    },
    setRemote: (remote, entry) => store.locked((session) => edit(session, ['remotes', remote], entry)),
    changeRemote: (remote, key, value) => store.locked((session) => edit(session, ['remotes', remote, key], value)),
    async stage({ id: restore, settings, addresses, secrets }) {
      const sealed = secrets.map(({ remote, kind, secret }) =>
        sealedRow(keyring, id, secretName(remote, kind), secret),
      );
      const staged: SealedRestore = { id: restore, settings, addresses, secrets: sealed };
      await saveNote(database, id, 'restore', JSON.stringify(staged));
    },
    remember: async () => {},
  };
}
