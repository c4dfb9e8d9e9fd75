// PostgreSQL keeps its own files whole. What can still be wrong is an entry that somebody has edited by hand.
import { type Damage, DamageError } from '../../damage.js';
import type { RemainingEntry, Remains, Snapshot } from '../../store.js';
import { storedIn } from './view.js';

async function* readings(
  data: Snapshot,
  table: string,
): AsyncGenerator<{ key: string; stored?: unknown; error?: DamageError }> {
  for await (const batch of data.dump(table)) {
    for (const [key, json] of batch) {
      let reading: { stored: unknown } | { error: DamageError };
      try {
        reading = { stored: storedIn(table, json.toString()) };
      } catch (error) {
        if (!(error instanceof DamageError)) throw error;
        reading = { error };
      }
      yield { key, ...reading };
    }
  }
}

export async function verifyEntries(data: Snapshot): Promise<void> {
  for (const table of await data.tableNames())
    for await (const { error } of readings(data, table)) if (error) throw error;
}

export async function remainsOf(data: Snapshot): Promise<Remains> {
  const names = await data.tableNames();
  const damage: Damage[] = [];
  const damagedKeys = new Map<string, Set<string>>();
  for (const table of names) {
    for await (const { key, error } of readings(data, table)) {
      if (!error) continue;
      if (!damagedKeys.has(table)) damage.push(error.damage);
      damagedKeys.set(table, (damagedKeys.get(table) ?? new Set<string>()).add(key));
    }
  }
  return {
    damage,
    lostLatest: false,
    tableNames: () => names,
    async *entries(table): AsyncGenerator<RemainingEntry> {
      for await (const { key, stored, error } of readings(data, table))
        if (!error) yield { key, stored, isOutdated: false };
    },
    isDamagedAt: (table, key) =>
      key === undefined ? damagedKeys.has(table) : damagedKeys.get(table)?.has(key) === true,
    getBlob: (name) => data.getBlob(name),
  };
}
