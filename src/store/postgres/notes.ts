// What a workspace keeps beside its store: small texts by name, and its sealed secrets.
import type { Sql } from './session.js';

export type NoteName = 'settings' | 'restore' | 'last-syncs' | 'backups';

/** What it takes to open a workspace. */
export interface Opening {
  readonly id: number;
  readonly settings: string | null;
  readonly isRestoring: boolean;
}

const OPENING = `select id,
    (select value from tempodex.notes where workspace = id and notes.name = 'settings') as settings,
    exists (select from tempodex.notes where workspace = id and notes.name = 'restore') as "isRestoring"
  from tempodex.workspaces`;

export async function openingOf(sql: Sql, workspace: string | number): Promise<Opening | undefined> {
  const column = typeof workspace === 'string' ? 'name' : 'id';
  const statement = { name: `opening-by-${column}`, text: `${OPENING} where ${column} = $1` };
  return (await sql.query<Opening>(statement, [workspace]))[0];
}

export async function readNote(sql: Sql, workspace: number, name: NoteName): Promise<string | undefined> {
  const text = 'select value from tempodex.notes where workspace = $1 and name = $2';
  return (await sql.query<{ value: string }>(text, [workspace, name]))[0]?.value;
}

/** `undefined` deletes it. */
export async function saveNote(sql: Sql, workspace: number, name: NoteName, value: string | undefined): Promise<void> {
  if (value === undefined)
    await sql.query('delete from tempodex.notes where workspace = $1 and name = $2', [workspace, name]);
  else {
    await sql.query(
      'insert into tempodex.notes values ($1, $2, $3) on conflict (workspace, name) do update set value = $3',
      [workspace, name, value],
    );
  }
}

export interface SecretRow {
  readonly workspace: number;
  readonly name: string;
  readonly sealed: string;
}

export async function readSealed(sql: Sql, workspace: number, name: string): Promise<string | undefined> {
  const text = 'select sealed from tempodex.secrets where workspace = $1 and name = $2';
  return (await sql.query<SecretRow>(text, [workspace, name]))[0]?.sealed;
}

export async function saveSealed(sql: Sql, { workspace, name, sealed }: SecretRow): Promise<void> {
  await sql.query(
    'insert into tempodex.secrets values ($1, $2, $3) on conflict (workspace, name) do update set sealed = $3',
    [workspace, name, sealed],
  );
}

export async function deleteSealed(sql: Sql, workspace: number, name: string): Promise<void> {
  await sql.query('delete from tempodex.secrets where workspace = $1 and name = $2', [workspace, name]);
}

/** Deletes a workspace's secrets, but for those of these names. */
export async function keepOnlySealed(sql: Sql, workspace: number, names: readonly string[]): Promise<void> {
  await sql.query('delete from tempodex.secrets where workspace = $1 and name <> all ($2)', [workspace, names]);
}

/** Every workspace's secrets that do not begin with `prefix`, each with its workspace's name. */
export function sealedOtherwise(sql: Sql, prefix: string): Promise<(SecretRow & { readonly owner: string })[]> {
  return sql.query(
    `select workspace, secrets.name, sealed, workspaces.name as owner
    from tempodex.secrets join tempodex.workspaces on id = workspace where not starts_with(sealed, $1)`,
    [prefix],
  );
}

/** Does nothing if the secret has changed meanwhile, as an OAuth token does. */
export async function reseal(sql: Sql, { workspace, name, sealed }: SecretRow, anew: string): Promise<void> {
  const text = 'update tempodex.secrets set sealed = $4 where workspace = $1 and name = $2 and sealed = $3';
  await sql.query(text, [workspace, name, sealed, anew]);
}
