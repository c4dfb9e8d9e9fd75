import { concurrently } from '../../base/concurrently.js';
import { TEMPORARY_SUFFIX } from '../../base/durable.js';
import { groupBy } from '../../base/group-by.js';
import type { Changes, TableChanges } from '../overlay.js';
import type { Disk } from './disk.js';
import { Entries, openDocument } from './document.js';
import { formatManifest, journalFile, MANIFEST_FILE, type Manifest, type TableLayout } from './manifest.js';
import { documentPath, shardOf, type Tables } from './tables.js';

/** A table doubles its documents when they outgrow this, so reading one entry costs the same in a book of any size. */
const DOCUMENT_SIZE = 128 << 10;
const WRITES_AT_ONCE = 8;

function byShard<Value>(entries: Iterable<[string, Value]>, depth: number): Map<number, [string, Value][]> {
  return groupBy(entries, ([key]) => shardOf(key, depth));
}

function depthFor(old: TableLayout | undefined, changes: TableChanges): number {
  let added = 0;
  for (const [key, json] of changes) added += json === null ? 0 : key.length + json.length;
  // A change may replace an entry, so only the larger of the two sizes is certain.
  const size = Math.max(old?.size ?? 0, added);
  return Math.max(old?.depth ?? 0, Math.ceil(Math.log2(size / DOCUMENT_SIZE)));
}

async function writeTable(
  disk: Disk,
  tables: Tables,
  name: string,
  old: TableLayout | undefined,
  changes: TableChanges,
): Promise<TableLayout> {
  const depth = depthFor(old, changes);
  const oldDepth = old?.depth ?? 0;
  const children = 2 ** (depth - oldDepth);
  const changed = byShard(changes, oldDepth);
  const parents = children > 1 ? Array(2 ** oldDepth).keys() : changed.keys();
  let size = old?.size ?? 0;

  await concurrently(parents, WRITES_AT_ONCE, async (parent) => {
    const before = old ? await tables.load(documentPath(name, oldDepth, parent)) : new Entries();
    const merged = new Map(before.containing(''));
    for (const [key, json] of changed.get(parent) ?? []) {
      if (json === null) merged.delete(key);
      else merged.set(key, json);
    }
    size -= before.body.length;
    const split = byShard(merged, depth);
    await concurrently(Array(children).keys(), WRITES_AT_ONCE, (child) => {
      const shard = parent * children + child;
      const entries = Entries.of(split.get(shard) ?? []);
      size += entries.body.length;
      return openDocument(disk, documentPath(name, depth, shard), entries).write();
    });
  });
  await disk.syncFolder(name);
  return { depth, size: Math.max(size, 0) };
}

async function removeLeftovers(disk: Disk, manifest: Manifest, changed: Iterable<string>): Promise<void> {
  for (const name of disk.list('.')) {
    const isOldJournal = name.startsWith('journal-') && name !== journalFile(manifest.generation);
    if (isOldJournal || name.endsWith(TEMPORARY_SUFFIX)) await disk.remove(name);
  }
  for (const table of changed) {
    const layout = manifest.tables[table];
    if (!layout) await disk.remove(table);
    else
      for (const name of disk.list(table))
        if (!name.startsWith(`${layout.depth}-`)) await disk.remove(`${table}/${name}`);
  }
}

/**
 * Folds the journal's changes into the documents and starts an empty journal. Until the manifest is replaced the old
 * journal still counts, and replaying it over documents that already hold its changes gives the same store.
 */
export async function checkpoint(disk: Disk, tables: Tables, changes: Changes): Promise<void> {
  const layouts = { ...tables.manifest.tables };
  for (const name of changes.cleared) delete layouts[name];
  for (const [name, entries] of changes.tables) {
    if (entries.size > 0) layouts[name] = await writeTable(disk, tables, name, layouts[name], entries);
  }
  const manifest = { generation: tables.manifest.generation + 1, tables: layouts };
  await disk.replace(journalFile(manifest.generation), '');
  await disk.syncFolder('.');
  await disk.replace(MANIFEST_FILE, formatManifest(manifest));
  await disk.syncFolder('.');
  await removeLeftovers(disk, manifest, changes.tables.keys());
}
