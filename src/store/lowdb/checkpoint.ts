import { concurrently } from '../../base/concurrently.js';
import { TEMPORARY_SUFFIX } from '../../base/durable.js';
import { groupBy } from '../../base/group-by.js';
import type { TableChanges } from '../overlay.js';
import type { Disk } from './disk.js';
import { documentOf, writeDocument } from './documents/document.js';
import { Entries, sizeOfEntry } from './documents/entries.js';
import { documentPath, shardOf } from './documents/shards.js';
import { Journal, openingOf } from './journal.js';
import {
  formatManifest,
  journalFile,
  MANIFEST_FILE,
  MARK_LENGTH,
  type Manifest,
  manifestOf,
  markOf,
  type TableLayout,
} from './manifest.js';
import { STAGING_FOLDERS } from './replace.js';
import type { Tables } from './tables.js';

/** A table doubles its documents when they outgrow this, so reading one entry costs the same in a book of any size. */
const DOCUMENT_SIZE = 128 << 10;
const TABLES_AT_ONCE = 4;
const WRITES_AT_ONCE = 8;

/**
 * Every change counts as a new entry, which at worst doubles a table once too often. Too low a guess would cost more:
 * the next change, however small, would have to split the whole table.
 */
function depthFor(old: TableLayout | undefined, changes: TableChanges): number {
  let size = old?.size ?? 0;
  for (const [key, json] of changes) size += json === null ? 0 : sizeOfEntry(key, json);
  return Math.max(old?.depth ?? 0, Math.ceil(Math.log2(size / DOCUMENT_SIZE)));
}

async function writeTable(
  disk: Disk,
  tables: Tables,
  journal: Journal,
  name: string,
  changes: TableChanges,
): Promise<TableLayout> {
  const old = journal.changes.cleared.has(name) ? undefined : tables.manifest.tables[name];
  const depth = depthFor(old, changes);
  const oldDepth = old?.depth ?? 0;
  const children = 2 ** (depth - oldDepth);
  const changed = groupBy(changes, ([key]) => shardOf(key, depth));
  const parents = children > 1 ? Array(2 ** oldDepth).keys() : changed.keys();
  const marks = Array.from({ length: 2 ** depth }, (_, shard) => old && markOf(old, shard));
  let size = old?.size ?? 0;

  await concurrently(parents, WRITES_AT_ONCE, async (parent) => {
    const before = old ? (await tables.load(name, old, parent)).entries : new Entries();
    size -= before.body.length;
    const parts = children > 1 ? before.divide(children, (key) => shardOf(key, depth) % children) : [before];
    await concurrently(parts.entries(), WRITES_AT_ONCE, ([child, part]) => {
      const shard = parent * children + child;
      const document = documentOf(part.with(changed.get(shard) ?? []), journal.lastCommit);
      size += document.entries.body.length;
      marks[shard] = document.checksum.slice(0, MARK_LENGTH);
      return writeDocument(disk, documentPath(name, depth, shard), document);
    });
  });
  await disk.syncFolder(name);
  return { depth, size: Math.max(size, 0), marks: marks.join('') };
}

async function removeLeftovers(disk: Disk, manifest: Manifest, changed: Iterable<string>): Promise<void> {
  for (const name of disk.list('.')) {
    const isOldJournal = name.startsWith('journal-') && name !== journalFile(manifest.generation);
    if (isOldJournal || name.endsWith(TEMPORARY_SUFFIX) || STAGING_FOLDERS.includes(name)) await disk.remove(name);
  }
  for (const table of changed) {
    const layout = manifest.tables[table];
    if (!layout) await disk.remove(table);
    else
      for (const name of disk.list(table))
        if (!name.startsWith(`${layout.depth}-`)) await disk.remove(`${table}/${name}`);
  }
}

async function switchTo(disk: Disk, manifest: Manifest): Promise<void> {
  await disk.syncFolder('.');
  await disk.replace(MANIFEST_FILE, formatManifest(manifest));
  await disk.syncFolder('.');
}

/**
 * Folds the journal's changes into the documents and starts an empty journal. Until the manifest is replaced the old
 * journal still counts, and replaying it over documents that already hold its changes gives the same store.
 */
export async function checkpoint(disk: Disk, tables: Tables, journal: Journal): Promise<void> {
  const { changes } = journal;
  const layouts = { ...tables.manifest.tables };
  for (const name of changes.cleared) delete layouts[name];
  const written = new Map<string, TableLayout>();
  await concurrently(changes.tables, TABLES_AT_ONCE, async ([name, entries]) => {
    if (entries.size > 0) written.set(name, await writeTable(disk, tables, journal, name, entries));
  });
  // In an order that does not depend on which was quickest.
  for (const name of [...written.keys()].sort()) layouts[name] = written.get(name) as TableLayout;
  const manifest = manifestOf(tables.manifest.generation + 1, layouts);
  await disk.replace(journalFile(manifest.generation), openingOf(manifest));
  await switchTo(disk, manifest);
  await removeLeftovers(disk, manifest, changes.tables.keys());
}

/**
 * Takes a store from format 1 to format 2, which reads the same documents. It notes their checksums in a new manifest
 * and copies the journal to a new one. No file of the old store is touched until the manifest is replaced, so up to
 * that one step the old store is whole, and the release that wrote it can still open it.
 */
export async function migrate(disk: Disk, tables: Tables, { changes }: Journal): Promise<void> {
  const layouts: Record<string, TableLayout> = {};
  for (const [name, layout] of Object.entries(tables.manifest.tables)) {
    let marks = '';
    for (let shard = 0; shard < 2 ** layout.depth; shard++)
      marks += (await tables.load(name, layout, shard)).checksum.slice(0, MARK_LENGTH);
    layouts[name] = { ...layout, marks };
  }
  const manifest = manifestOf(tables.manifest.generation + 1, layouts);
  await disk.replace(journalFile(manifest.generation), openingOf(manifest));
  const journal = new Journal(disk, manifest);
  journal.catchUp();
  if (!changes.isEmpty) await journal.append(changes);
  await switchTo(disk, manifest);
  await removeLeftovers(disk, manifest, []);
}
