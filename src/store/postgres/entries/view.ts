import { batchesOf } from '../../../base/batches.js';
import { DamageError } from '../../damage.js';
import { asInJson } from '../../overlay.js';
import type { Snapshot } from '../../store.js';
import type { Table } from '../../table.js';
import type { Session } from '../session.js';
import { EntryCache } from './cache.js';
import { columnPrefixOf, columnsOf, type KeyColumns, keyIn } from './keys.js';

const ROWS_A_PAGE = 1000;
/** After this many single entries of a table, it is read whole if it is no larger than this. */
const WHOLE = { misses: 12, rows: 5000, bytes: 4 << 20 };

const IN_TABLE = 'from tempodex.entries where space = $1 and table_name = $2';
const GET = { name: 'get', text: `select value ${IN_TABLE} and key = $3` };
const GET_MANY = {
  name: 'get-many',
  text: `select found.* from unnest($3::text[]) as wanted (name),
    lateral (select key, long_key, value ${IN_TABLE} and key = wanted.name limit 1) as found`,
};
const PAGE = {
  name: 'page',
  text: `select key, long_key, value ${IN_TABLE} and key >= $3 and ($4 = '' or key < $4) and strpos(value, $5) > 0
    order by key limit ${ROWS_A_PAGE}`,
};
const IS_SMALL = {
  name: 'is-small',
  text: `select from (select octet_length(value) as size ${IN_TABLE} order by key limit ${WHOLE.rows + 1}) as first
    having count(*) <= ${WHOLE.rows} and coalesce(sum(size), 0) <= ${WHOLE.bytes}`,
};
/** It steps from name to name through the index, where `distinct` would read every entry. */
const TABLE_NAMES = `with recursive names (name) as (
    select min(table_name) from tempodex.entries where space = $1
    union all
    select (select min(table_name) from tempodex.entries where space = $1 and table_name > name)
    from names where name is not null
  ) select name from names where name is not null`;

/** Stored keys have no control characters, so these sort just after a key and after all that begin with it. */
const [JUST_AFTER, AFTER_ALL] = ['\u0001', '\u{10ffff}'];

type Row = KeyColumns & { readonly value: string };
type Entry = readonly [key: string, json: string];

export function storedIn(table: string, json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw new DamageError(`an entry of its table ${table}`, 'is not JSON');
  }
}

export const decoded = <Value>(table: Table<Value>, json: string) => table.codec.decode(storedIn(table.name, json));

/** The entries and blobs of one space, as the session's transaction sees them. */
export class SpaceView implements Snapshot {
  private readonly version: string;

  constructor(
    private readonly session: Session,
    private readonly space: string,
    private lastCache = new EntryCache(''),
  ) {
    this.version = lastCache.version;
  }

  async get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    await this.session.giveWay();
    let json = this.cache.get(table.name, key);
    if (json === undefined) json = await this.fetch(table.name, key);
    return json === null ? undefined : decoded(table, json);
  }

  async getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<(Value | undefined)[]> {
    await this.session.giveWay();
    const found = new Map(keys.map((key) => [key, this.cache.get(table.name, key)]));
    const unknown = [...found.keys()].filter((key) => found.get(key) === undefined);
    if (unknown.length === 1) for (const key of unknown) found.set(key, await this.fetch(table.name, key));
    else for (const batch of batchesOf(unknown, ROWS_A_PAGE)) await this.fetchInto(found, table.name, batch);
    return keys.map((key) => {
      const json = found.get(key);
      return json ? decoded(table, json) : undefined;
    });
  }

  async *scan<Value>(table: Table<Value>, containing = ''): AsyncGenerator<readonly [string, Value]> {
    for await (const page of this.pages(table.name, '', asInJson(containing)))
      for (const [key, json] of page) yield [key, decoded(table, json)];
  }

  async *scanPrefix<Value>(table: Table<Value>, prefix: string): AsyncGenerator<readonly [string, Value]> {
    for await (const page of this.pages(table.name, columnPrefixOf(prefix)))
      for (const [key, json] of page) if (key.startsWith(prefix)) yield [key, decoded(table, json)];
  }

  async *dump(table: string): ReturnType<Snapshot['dump']> {
    yield* this.pages(table);
  }

  async getBlob(name: string): Promise<Uint8Array | undefined> {
    const text = 'select bytes from tempodex.blobs where space = $1 and name = $2';
    const [row] = await this.session.query<{ bytes: Buffer }>({ name: 'get-blob', text }, [this.space, name]);
    return row?.bytes;
  }

  async tableNames(): Promise<string[]> {
    return (await this.session.query<{ name: string }>(TABLE_NAMES, [this.space])).map(({ name }) => name);
  }

  /** An index finds keys as quickly in any order. */
  inReadingOrder<Item>(items: Iterable<Item>): Item[] {
    return [...items];
  }

  /** Once a write has moved the shared cache on, this snapshot goes on with one of its own. */
  private get cache(): EntryCache {
    if (this.lastCache.version !== this.version) this.lastCache = new EntryCache(this.version);
    return this.lastCache;
  }

  private async fetch(table: string, key: string): Promise<string | null> {
    if (this.cache.countMiss(table) === WHOLE.misses) await this.fetchWholeIfSmall(table);
    const known = this.cache.get(table, key);
    if (known !== undefined) return known;
    const [row] = await this.session.query<Row>(GET, [this.space, table, columnsOf(key).key]);
    const json = row?.value ?? null;
    this.cache.set(table, [[key, json]]);
    return json;
  }

  private async fetchInto(found: Map<string, string | null | undefined>, table: string, keys: readonly string[]) {
    const rows = await this.session.query<Row>(GET_MANY, [this.space, table, keys.map((key) => columnsOf(key).key)]);
    for (const row of rows) found.set(keyIn(row), row.value);
    this.cache.set(
      table,
      keys.map((key) => [key, found.get(key) ?? null]),
    );
  }

  private async fetchWholeIfSmall(table: string): Promise<void> {
    if ((await this.session.query(IS_SMALL, [this.space, table])).length === 0) return;
    const entries: Entry[] = [];
    for await (const page of this.pages(table)) entries.push(...page);
    this.cache.set(table, entries, { isWhole: true });
  }

  /** It may give more entries than those whose column begins with `prefix`. */
  private async *pages(table: string, prefix = '', needle = ''): AsyncGenerator<readonly Entry[]> {
    const known = this.cache.whole(table)?.filter(([, json]) => json.includes(needle));
    if (known) return yield* batchesOf(known, ROWS_A_PAGE);
    for (let from = prefix; ; ) {
      const rows = await this.session.query<Row>(PAGE, [this.space, table, from, prefix && prefix + AFTER_ALL, needle]);
      const page = rows.map((row): Entry => [keyIn(row), row.value]);
      const isLast = rows.length < ROWS_A_PAGE;
      if (isLast && from === '' && needle === '') this.cache.set(table, page, { isWhole: true });
      yield page;
      if (isLast) return;
      from = `${rows.at(-1)?.key}${JUST_AFTER}`;
    }
  }
}
