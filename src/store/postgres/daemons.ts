// The daemons that are running. A killed one leaves its row behind, but cannot keep its connection open.
import { type Lock, livesSql } from './locks.js';
import type { Sql } from './session.js';

export interface DaemonRow {
  readonly pid: number;
  readonly url: string | null;
  readonly startedAt: string;
}

/** The latest first. */
export function runningDaemons(sql: Sql): Promise<DaemonRow[]> {
  return sql.query(
    `select pid, url, started_at as "startedAt" from tempodex.daemons where ${livesSql('holder')} order by started_at desc`,
  );
}

export async function noteRunning(sql: Sql, { holder }: Lock, { pid, url, startedAt }: DaemonRow): Promise<void> {
  await sql.query(`delete from tempodex.daemons where not (${livesSql('holder')})`);
  await sql.query('insert into tempodex.daemons values ($1, $2, $3, $4) on conflict (holder) do update set url = $3', [
    holder,
    pid,
    url,
    startedAt,
  ]);
}
