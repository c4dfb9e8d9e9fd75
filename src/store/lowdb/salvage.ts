import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Damage, DamageError } from '../damage.js';
import { linesOf } from '../json-lines.js';
import { Changes } from '../overlay.js';
import type { RemainingEntry, Remains } from '../store.js';
import { type Disk, privateDisk } from './disk.js';
import { ANOTHER_MOMENT, readableEntries, readDocument } from './documents/document.js';
import { documentPath, shardOf } from './documents/shards.js';
import { addChange, COMMIT_START, Journal, parseCommit } from './journal.js';
import { amongSums } from './lines.js';
import { journalFile, journalsOn, MANIFEST_FILE, type Manifest, manifestOf, readManifest } from './manifest.js';
import { blobPath, Tables } from './tables.js';

// Reads what it can of a damaged folder, and changes nothing. A file that the ordinary reader accepts is taken whole.
// Of any other, the lines that match their sums are taken. Without a manifest, the files that are there stand for one.

/** A bad sector is damage like any other. */
function tolerant(disk: Disk): Disk {
  const read: Disk['read'] = (...args) => {
    try {
      return disk.read(...args);
    } catch (error) {
      if (error instanceof DamageError) return undefined;
      throw error;
    }
  };
  return { ...privateDisk(disk, '.'), read };
}

/** A crash while a table was being split leaves two sets of documents, of which the finer may be incomplete. */
function depthAmong(names: readonly string[]): number | undefined {
  const depths = names.flatMap((name) => /^(1?\d)-[0-9a-f]+\.json$/.exec(name)?.[1] ?? []).map(Number);
  const isComplete = (depth: number) => depths.filter((other) => other === depth).length === 2 ** depth;
  const finestFirst = [...new Set(depths)].sort((a, b) => b - a);
  return finestFirst.find(isComplete) ?? finestFirst[0];
}

function manifestFromFiles(disk: Disk): Manifest {
  const layouts = disk.list('.').flatMap((name) => {
    const depth = /^[a-z][a-z\d-]*$/.test(name) ? depthAmong(disk.list(name)) : undefined;
    return depth === undefined ? [] : [[name, { depth, size: 0 }] as const];
  });
  return manifestOf(journalsOn(disk).at(-1) ?? 0, Object.fromEntries(layouts));
}

function isChange(line: Buffer): boolean {
  try {
    const change: unknown = JSON.parse(line.toString());
    return Array.isArray(change) && change.slice(0, 2).every((part) => typeof part === 'string');
  } catch {
    return false;
  }
}

/** The changes of a journal that is not trusted. Lines after the last commit were never acknowledged. */
function readableChanges(bytes: Buffer, changes: Changes): void {
  let lines: Buffer[] = [];
  const take = (isGood: (line: Buffer) => boolean) => {
    for (const line of lines) if (isGood(line) && isChange(line)) addChange(changes, line);
    lines = [];
  };
  for (const line of linesOf(bytes)) {
    // The line break before a commit may itself be what was altered.
    const start = line.indexOf(COMMIT_START);
    const sums = start < 0 ? undefined : parseCommit(line.subarray(start))?.sums;
    if (sums !== undefined) take(amongSums(sums));
    else if (line.includes('"commit":"') || line.includes('","lines":"')) take(() => true);
    else lines.push(line);
  }
}

class FolderRemains implements Remains {
  readonly damage: Damage[] = [];
  lostLatest = false;
  private manifest: Manifest | undefined;
  private tables!: Tables;
  private changes = new Changes();
  /** What is wrong with each document that the ordinary reader refuses, by path. */
  private readonly problems = new Map<string, string>();

  constructor(private readonly disk: Disk) {}

  async survey(): Promise<void> {
    this.manifest = await this.noting(() => readManifest(this.disk));
    if (this.manifest) await this.open(this.manifest);
    const latest = journalsOn(this.disk).at(-1) ?? 0;
    // A later journal beside files that do not fit the manifest: it is the manifest that was put back.
    if (this.manifest && latest > this.manifest.generation && this.damage.length > 0 && this.hasMovedOn(latest)) {
      const place = this.disk.locate(MANIFEST_FILE);
      this.damage.splice(0, this.damage.length, { place, problem: ANOTHER_MOMENT });
      this.manifest = undefined;
    }
    if (!this.manifest) await this.openWithoutManifest();
  }

  tableNames(): string[] {
    return [...new Set([...Object.keys(this.tables.manifest.tables), ...this.changes.tables.keys()])];
  }

  async *entries(table: string): AsyncGenerator<RemainingEntry> {
    const changed = this.changes.tables.get(table);
    const layout = this.layoutOf(table);
    for (let shard = 0; layout && shard < 2 ** layout.depth; shard++) {
      const path = documentPath(table, layout.depth, shard);
      const problem = this.problems.get(path);
      const entries = problem
        ? readableEntries(this.disk.read(path) ?? Buffer.alloc(0))
        : (await readDocument(this.disk, path)).entries.all();
      for (const [key, json] of entries) {
        if (changed?.has(key) || shardOf(key, layout.depth) !== shard) continue;
        yield { key, stored: JSON.parse(json.toString()), isOutdated: problem === ANOTHER_MOMENT };
      }
    }
    for (const [key, json] of changed ?? [])
      if (json) yield { key, stored: JSON.parse(json.toString()), isOutdated: false };
  }

  isDamagedAt(table: string, key?: string): boolean {
    const isInJournal = key !== undefined && this.changes.tables.get(table)?.has(key);
    if (isInJournal || this.changes.cleared.has(table)) return false;
    const layout = this.layoutOf(table);
    if (!layout) return this.manifest === undefined;
    if (key === undefined) return [...this.problems.keys()].some((path) => path.startsWith(`${table}/`));
    return this.problems.has(documentPath(table, layout.depth, shardOf(key, layout.depth)));
  }

  async getBlob(name: string): Promise<Uint8Array | undefined> {
    return this.disk.read(blobPath(name));
  }

  private layoutOf(table: string) {
    return this.changes.cleared.has(table) ? undefined : this.tables.manifest.tables[table];
  }

  /** A checkpoint that was cut off leaves a later journal too, but the old one and the documents still fit. */
  private hasMovedOn(latest: number): boolean {
    const isOutOfStep = [...this.problems.values()].includes(ANOTHER_MOMENT);
    return isOutOfStep || journalsOn(this.disk).every((generation) => generation === latest);
  }

  private async open(manifest: Manifest): Promise<void> {
    const journal = new Journal(this.disk, manifest);
    if (manifest.generation > 0) await this.noting(() => journal.catchUp());
    this.lostLatest = this.damage.length > 0;
    if (this.lostLatest) this.readUntrustedJournal(manifest.generation);
    else this.changes = journal.changes;
    await this.inspect(new Tables(this.disk, manifest, journal.commits));
  }

  private async openWithoutManifest(): Promise<void> {
    const manifest = manifestFromFiles(this.disk);
    this.changes = new Changes();
    this.problems.clear();
    // Nothing says any more which moment a file is of.
    this.lostLatest = true;
    // An empty journal after another was made by a checkpoint that may have been cut off.
    const isEmpty = !this.disk.read(journalFile(manifest.generation))?.includes(COMMIT_START);
    this.readUntrustedJournal(isEmpty && !this.isOldManifest() ? manifest.generation - 1 : manifest.generation);
    await this.inspect(new Tables(this.disk, manifest));
  }

  private isOldManifest(): boolean {
    return this.damage[0]?.problem === ANOTHER_MOMENT;
  }

  private readUntrustedJournal(generation: number): void {
    readableChanges(this.disk.read(journalFile(generation)) ?? Buffer.alloc(0), this.changes);
  }

  private async inspect(tables: Tables): Promise<void> {
    this.tables = tables;
    for (const [name, layout] of Object.entries(tables.manifest.tables)) {
      for (let shard = 0; this.layoutOf(name) && shard < 2 ** layout.depth; shard++) {
        const document = await this.noting(() => tables.load(name, layout, shard));
        if (!document) this.problems.set(documentPath(name, layout.depth, shard), this.damage.at(-1)?.problem ?? '');
        await nextTurn();
      }
    }
  }

  private async noting<Result>(work: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      this.damage.push(error.damage);
      return undefined;
    }
  }
}

export async function remainsOn(disk: Disk): Promise<Remains> {
  const remains = new FolderRemains(tolerant(disk));
  await remains.survey();
  return remains;
}
