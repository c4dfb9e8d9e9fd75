// When each workspace that has had a remote next needs a daemon. Times are the database's, so daemons need not agree.
import type { Sql } from './session.js';

/** A burst of edits is waited out: until it has paused for `pause`, and no longer than `longest`. */
const BURST = { pause: '1 second', longest: '10 seconds' };
/** A workspace that is still due this long after it went to the queue goes there again, as its daemon may have died. */
const OFFER_AGAIN_AFTER = '15 seconds';
const MOST_OFFERS = 500;

/** An SQL statement: the workspace has changed, and its remotes may have to be told. */
export const markChangedSql = (workspace: number) =>
  `update tempodex.schedules
  set changed_at = clock_timestamp() + '${BURST.pause}', due_at = least(due_at, clock_timestamp() + '${BURST.longest}')
  where workspace = ${workspace}`;

/** The settings have changed. */
export async function markConfigured(sql: Sql, workspace: number): Promise<void> {
  await sql.query(
    `insert into tempodex.schedules (workspace, changed_at) values ($1, now())
    on conflict (workspace) do update set changed_at = now()`,
    [workspace],
  );
}

/** A remote has a new login, and so need not sit out its pause. */
export async function markMended(sql: Sql, workspace: number, remote: string): Promise<void> {
  await sql.query(
    `update tempodex.schedules set changed_at = now(), mended = array_remove(mended, $2) || $2::text
    where workspace = $1`,
    [workspace, remote],
  );
}

/** Has every workspace looked at. With `afresh`, its failures and pauses are forgotten, as at a lone daemon's start. */
export async function markAllDue(sql: Sql, { afresh }: { afresh: boolean }): Promise<void> {
  await sql.query(
    `update tempodex.schedules set due_at = least(due_at, now()),
      agenda = case when $1 then null else agenda end, offered_at = case when $1 then null else offered_at end
    where workspace in (select workspace from tempodex.schedules for no key update skip locked)`,
    [afresh],
  );
}

/** The names of the workspaces that are to go to the queue, those that have waited longest first. */
export async function offerDue(sql: Sql): Promise<string[]> {
  const rows = await sql.query<{ name: string }>(
    `update tempodex.schedules set offered_at = now() from tempodex.workspaces
    where id = workspace and workspace = any (array(
      select workspace from tempodex.schedules
      where least(due_at, changed_at) <= now() and (offered_at is null or offered_at < now() - interval '${OFFER_AGAIN_AFTER}')
      order by offered_at nulls first, least(due_at, changed_at) limit ${MOST_OFFERS} for no key update skip locked
    )) returning name`,
  );
  return rows.map(({ name }) => name);
}

export interface Claim {
  /** What the last job left. */
  readonly agenda: string | null;
  readonly mended: readonly string[];
}

/** Begins a job. The workspace stays due until `endJob`, so that another daemon takes over if this one dies. */
export async function beginJob(sql: Sql, workspace: number): Promise<Claim | undefined> {
  const [claim] = await sql.query<Claim>(
    `update tempodex.schedules set due_at = now(), changed_at = null, offered_at = now(), mended = '{}'
    from (select mended as were_mended from tempodex.schedules where workspace = $1 for no key update) as old
    where workspace = $1 returning agenda, were_mended as mended`,
    [workspace],
  );
  return claim;
}

/** With no `milliseconds`, only a change makes the workspace due again. */
export async function endJob(
  sql: Sql,
  workspace: number,
  agenda: string | null,
  milliseconds: number | undefined,
): Promise<void> {
  await sql.query(
    `update tempodex.schedules set agenda = $2, due_at = now() + $3 * interval '1 millisecond', offered_at = null
    where workspace = $1`,
    [workspace, agenda, milliseconds ?? null],
  );
}

/** How many workspaces wait for a job or have one under way. */
export async function countDue(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ due: number }>(
    'select count(*)::integer as due from tempodex.schedules where least(due_at, changed_at) <= now()',
  );
  return row?.due ?? 0;
}
