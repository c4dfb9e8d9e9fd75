// A space is one whole set of entries and blobs. A workspace points at one, so replacing its store is one update.
import { type Changes, Draft } from '../../overlay.js';
import type { Transaction } from '../../store.js';
import type { Sql } from '../session.js';
import { type Growth, type Meter, NO_GROWTH, sum } from '../usage.js';
import { columnsOf } from './keys.js';
import type { SpaceView } from './view.js';

const A_STATEMENT = { rows: 2000, bytes: 4 << 20 };

const TOTALS = `count(*) filter (where is_contact)::float8 as contacts,
  coalesce(sum(octet_length(value)), 0)::float8 as bytes,
  coalesce(sum(octet_length(value)) filter (where is_contact), 0)::float8 as "contactBytes"`;

/** Puts the rows that have a value and deletes the others. It gives the totals of what they replace. */
const SAVE = {
  name: 'save',
  text: `with given as (
      select * from unnest($2::text[], $3::text[], $4::text[], $5::text[], $6::boolean[])
        as given (table_name, key, long_key, value, is_contact)
    ), old as (
      select found.*, given.value is null as is_deleted from given, lateral (
        select ctid as place, value, is_contact from tempodex.entries
        where space = $1 and table_name = given.table_name and key = given.key limit 1
      ) as found
    ), deleted as (
      delete from tempodex.entries where ctid = any (array(select place from old where is_deleted))
    ), put as (
      insert into tempodex.entries select $1, * from given where value is not null
      on conflict (space, table_name, key) do update set value = excluded.value, is_contact = excluded.is_contact
    ) select ${TOTALS} from old`,
};
const CLEAR = `with old as (
    delete from tempodex.entries where space = $1 and table_name = any ($2) returning value, is_contact
  ) select ${TOTALS} from old`;
/** A blob that is there but altered is mended. */
const PUT_BLOB = {
  name: 'put-blob',
  text: `with put as (
      insert into tempodex.blobs values ($1, $2, $3)
      on conflict (space, name) do update set bytes = excluded.bytes where blobs.bytes <> excluded.bytes
    ) select octet_length(bytes) as size from tempodex.blobs where space = $1 and name = $2`,
};
const DELETE_BLOBS =
  'delete from tempodex.blobs where space = $1 and name = any ($2) returning octet_length(bytes) as size';

type Row = readonly [table: string, key: string, longKey: string | null, value: string | null, isContact: boolean];
type Sized = { readonly size: number };

const ofBlob = (size: number): Growth => ({ contacts: 0, bytes: size, contactBytes: size });

/** The changes as rows, in batches that make a statement each, with the totals of each batch. */
function* batchesIn({ tables }: Changes, meter: Meter): Generator<{ rows: Row[]; added: Growth }> {
  let batch = { rows: [] as Row[], added: NO_GROWTH };
  for (const [table, entries] of tables) {
    for (const [name, json] of entries) {
      const [{ key, long_key }, value] = [columnsOf(name), json?.toString() ?? null];
      const bytes = Buffer.byteLength(json ?? '');
      const isContact = value !== null && meter.isContact(table, value);
      batch.rows.push([table, key, long_key, value, isContact]);
      batch.added = sum(batch.added, { contacts: Number(isContact), bytes, contactBytes: isContact ? bytes : 0 });
      if (batch.rows.length < A_STATEMENT.rows && batch.added.bytes < A_STATEMENT.bytes) continue;
      yield batch;
      batch = { rows: [], added: NO_GROWTH };
    }
  }
  if (batch.rows.length > 0) yield batch;
}

export interface Written<Result> {
  readonly result: Result;
  readonly changes: Changes;
  readonly growth: Growth;
}

/** Runs `work`, and sends what it wrote. The caller has the workspace's lock, and commits. */
export async function writeToSpace<Result>(
  { sql, space, view, meter }: { sql: Sql; space: string; view: SpaceView; meter: Meter },
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Written<Result>> {
  let growth = NO_GROWTH;
  const subtract = (totals: readonly Growth[]) => {
    for (const old of totals) growth = sum(growth, old, -1);
  };
  const draft = new Draft(view, {
    get: (name) => view.getBlob(name),
    async put(name, bytes) {
      const [old] = await sql.query<Sized>(PUT_BLOB, [space, name, Buffer.from(bytes)]);
      growth = sum(growth, ofBlob(bytes.length - (old?.size ?? 0)));
    },
  });
  const result = await work(draft);

  const { changes, deletedBlobs } = draft;
  if (changes.cleared.size > 0) subtract(await sql.query(CLEAR, [space, [...changes.cleared]]));
  for (const { rows, added } of batchesIn(changes, meter)) {
    const columns = [0, 1, 2, 3, 4].map((column) => rows.map((row) => row[column]));
    subtract(await sql.query(SAVE, [space, ...columns]));
    growth = sum(growth, added);
  }
  if (deletedBlobs.size > 0)
    subtract((await sql.query<Sized>(DELETE_BLOBS, [space, [...deletedBlobs]])).map(({ size }) => ofBlob(size)));
  return { result, changes, growth };
}

export async function newSpace(sql: Sql): Promise<string> {
  const [row] = await sql.query<{ space: string }>(`select nextval('tempodex.spaces') as space`);
  return row?.space as string;
}

export async function deleteSpaces(sql: Sql, spaces: readonly string[]): Promise<void> {
  for (const table of ['entries', 'blobs'])
    await sql.query(`delete from tempodex.${table} where space = any ($1)`, [spaces]);
}

/** Counts a space afresh. */
export async function totalsOf(sql: Sql, space: string): Promise<Growth> {
  const [entries = NO_GROWTH] = await sql.query<Growth>(`select ${TOTALS} from tempodex.entries where space = $1`, [
    space,
  ]);
  const [blobs] = await sql.query<Sized>(
    'select coalesce(sum(octet_length(bytes)), 0)::float8 as size from tempodex.blobs where space = $1',
    [space],
  );
  return sum(entries, ofBlob(blobs?.size ?? 0));
}
