import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { ownPassword, type SecretKind } from '../../config/secrets.js';
import type { Config } from '../../config/settings.js';
import {
  deleteSealed,
  keepOnlySealed,
  readSealed,
  reseal,
  type SecretRow,
  saveSealed,
  sealedOtherwise,
} from '../../store/postgres/notes.js';
import type { PostgresStore } from '../../store/postgres/postgres-store.js';
import { markMended } from '../../store/postgres/schedules.js';
import type { Sql } from '../../store/postgres/session.js';
import { addressOf } from '../remotes/accounts.js';
import type { StagedRestore } from '../upkeep/restores.js';
import type { SecretStore } from '../workspace.js';
import type { Installation } from './installation.js';
import type { Keyring } from './keyring.js';

export const secretName = (remote: string, kind: SecretKind) => `${remote}/${kind}`;
const placeOf = (workspace: number, name: string) => `${workspace}/${name}`;

export function sealedRow(keyring: Keyring, workspace: number, name: string, secret: string): SecretRow {
  return { workspace, name, sealed: keyring.seal(secret, placeOf(workspace, name)) };
}

/** For settings that were replaced whole: a login stays only with a remote that has kept its name and its address. */
export function dropStraySecrets(
  sql: Sql,
  workspace: number,
  before: StagedRestore['addresses'],
  { remotes }: Config,
): Promise<void> {
  const staying = before.filter(([name, address]) => {
    const remote = remotes.get(name);
    return remote !== undefined && addressOf(remote) === address;
  });
  return keepOnlySealed(
    sql,
    workspace,
    staying.flatMap(([name]) => [secretName(name, 'password'), secretName(name, 'oauth')]),
  );
}

export function secretsIn(
  { database, keyring, env }: Installation,
  store: PostgresStore,
  workspace: number,
): SecretStore {
  async function read(remote: string, kind: SecretKind): Promise<string | undefined> {
    const name = secretName(remote, kind);
    const sealed = await readSealed(database, workspace, name);
    const secret = sealed && keyring.open(sealed, placeOf(workspace, name));
    if (sealed === undefined || secret !== undefined) return secret;
    throw new TempodexError('config', `No key in TEMPODEX_SECRET_KEY opens the saved login of remote "${remote}".`, {
      hint: advise`Add the key that it was saved under, after a comma, or run ${step('loginRemote', { name: remote })}.`,
    });
  }

  return {
    read,
    save: (remote, kind, secret) =>
      store.locked(async (session) => {
        await saveSealed(session, sealedRow(keyring, workspace, secretName(remote, kind), secret));
        await markMended(session, workspace, remote);
      }),
    remove: (remote, kind) => store.locked((session) => deleteSealed(session, workspace, secretName(remote, kind))),
    passwordFor: async (remote, settings) => (await ownPassword(remote, settings, env)) ?? read(remote, 'password'),
    variable: (name) => env[name],
  };
}

export interface RotationResult {
  readonly resealed: number;
  /** The logins that no key opens. They are left as they are. */
  readonly unreadable: readonly { readonly workspace: string; readonly remote: string }[];
}

/** Seals every workspace's secrets under the first key. It can be cut off and run again, and daemons may be running. */
export async function rotateKey({ database, keyring }: Installation): Promise<RotationResult> {
  const rows = await sealedOtherwise(database, keyring.prefix);
  const unreadable: RotationResult['unreadable'][number][] = [];
  for (const row of rows) {
    const place = placeOf(row.workspace, row.name);
    const secret = keyring.open(row.sealed, place);
    if (secret === undefined) unreadable.push({ workspace: row.owner, remote: row.name.replace(/\/.*/, '') });
    else await reseal(database, row, keyring.seal(secret, place));
  }
  return { resealed: rows.length - unreadable.length, unreadable };
}
