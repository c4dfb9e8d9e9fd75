import { TempodexError } from '../../base/errors.js';
import { columnsOf } from './entries/keys.js';
import { deleteSpaces } from './entries/space.js';
import type { Sql } from './session.js';
import type { Quota, Usage } from './usage.js';

export interface WorkspaceRow extends Usage, Quota {
  readonly id: number;
  readonly name: string;
  readonly createdAt: Date;
  readonly space: string;
  /** Each write changes it. */
  readonly version: string;
}

export const WORKSPACE_COLUMNS = `id, name, created_at as "createdAt", space, version, contacts::float8, bytes::float8,
  max_contacts::float8 as "maxContacts", max_bytes::float8 as "maxBytes"`;

/** For a workspace that was removed while it was open. It must never pass for an empty one. */
export class WorkspaceRemoved extends TempodexError {
  constructor() {
    super('not-found', 'The workspace has been removed.', { hint: '`tempodex workspace list` shows those there are.' });
  }
}

export function allWorkspaces(sql: Sql): Promise<WorkspaceRow[]> {
  return sql.query(`select ${WORKSPACE_COLUMNS} from tempodex.workspaces order by name`);
}

/** The names of the workspaces that have a member with this email. It is the one question that crosses workspaces. */
export async function workspacesWithMember(sql: Sql, email: string): Promise<string[]> {
  const rows = await sql.query<{ name: string }>(
    `select name from tempodex.entries join tempodex.workspaces using (space)
    where table_name = 'members' and key = $1 order by name`,
    [columnsOf(email).key],
  );
  return rows.map(({ name }) => name);
}

/** Nothing if the name is taken. */
export async function insertWorkspace(sql: Sql, name: string, quota: Quota): Promise<WorkspaceRow | undefined> {
  const [row] = await sql.query<WorkspaceRow>(
    `insert into tempodex.workspaces (name, max_contacts, max_bytes) values ($1, $2, $3)
    on conflict (name) do nothing returning ${WORKSPACE_COLUMNS}`,
    [name, quota.maxContacts, quota.maxBytes],
  );
  return row;
}

export async function updateQuota(sql: Sql, id: number, { maxContacts, maxBytes }: Quota): Promise<void> {
  await sql.query('update tempodex.workspaces set max_contacts = $2, max_bytes = $3 where id = $1', [
    id,
    maxContacts,
    maxBytes,
  ]);
}

/** Deletes what `replace` has kept of a workspace, and returns the spaces that it was in. */
export async function deleteKeptSpaces(sql: Sql, id: number): Promise<string[]> {
  const rows = await sql.query<{ space: string }>(
    'delete from tempodex.kept_spaces where workspace = $1 returning space',
    [id],
  );
  const spaces = rows.map(({ space }) => space);
  await deleteSpaces(sql, spaces);
  return spaces;
}

/** The caller has locked its row. */
export async function deleteWorkspace(sql: Sql, { id, space }: WorkspaceRow): Promise<void> {
  await deleteKeptSpaces(sql, id);
  await deleteSpaces(sql, [space]);
  await sql.query('delete from tempodex.workspaces where id = $1', [id]);
}

export async function totalUsage(sql: Sql): Promise<Usage & { readonly workspaces: number }> {
  const [totals = { workspaces: 0, contacts: 0, bytes: 0 }] = await sql.query<Usage & { workspaces: number }>(
    `select count(*)::float8 as workspaces, sum(contacts)::float8 as contacts, sum(bytes)::float8 as bytes
    from tempodex.workspaces`,
  );
  return totals;
}
