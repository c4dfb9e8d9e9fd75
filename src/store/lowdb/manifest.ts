import { createHash } from 'node:crypto';
import { TEMPORARY_SUFFIX } from '../../base/durable.js';
import { TempodexError } from '../../base/errors.js';
import { DamageError } from '../damage.js';
import { type Disk, LOCKS_FOLDER } from './disk.js';

export const FORMAT = 2;
export const MANIFEST_FILE = 'store.json';
/** So many bytes at the start of the file tell one manifest from another. */
export const MANIFEST_HEAD = 128;
/** How many digits of each document's checksum the manifest keeps. */
export const MARK_LENGTH = 8;

/** A table is split into `2 ** depth` documents, which hold about `size` bytes in all. */
export interface TableLayout {
  readonly depth: number;
  readonly size: number;
  /** The start of each document's checksum, one after the other. Format 1 has none. */
  readonly marks?: string;
}

/** Says which files make up the store. Replacing it is the one step that completes a checkpoint. */
export interface Manifest {
  readonly format: number;
  /** The checksum of the rest, by which the journal names the manifest that it follows. */
  readonly sha1: string;
  /** Counts the checkpoints and names the journal. 0 is a store that has never been written. */
  readonly generation: number;
  readonly tables: Readonly<Record<string, TableLayout>>;
}

export function manifestOf(generation: number, tables: Manifest['tables']): Manifest {
  const sha1 = createHash('sha1').update(JSON.stringify({ generation, tables })).digest('hex');
  return { format: FORMAT, sha1, generation, tables };
}

export const NO_STORE = manifestOf(0, {});

export function markOf({ marks }: TableLayout, shard: number): string | undefined {
  return marks?.slice(shard * MARK_LENGTH, (shard + 1) * MARK_LENGTH);
}

export function journalFile(generation: number): string {
  return `journal-${generation}.jsonl`;
}

/** The generations of which there is a journal, in order. Only a crash in a checkpoint leaves more than one. */
export function journalsOn(disk: Disk): number[] {
  const generations = disk.list('.').flatMap((name) => /^journal-(\d+)\.jsonl$/.exec(name)?.[1] ?? []);
  return generations.map(Number).sort((a, b) => a - b);
}

export function formatManifest(manifest: Manifest): string {
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

/** The first journal is made just before the first manifest, so one with no entry is no sign of data. */
function holdsData(disk: Disk): boolean {
  return disk.list('.').some((name) => {
    if (name === journalFile(1)) return disk.read(name)?.includes('["');
    return name !== LOCKS_FOLDER && !name.startsWith('.') && !name.endsWith(TEMPORARY_SUFFIX);
  });
}

export function readManifest(disk: Disk): Manifest {
  const path = disk.locate(MANIFEST_FILE);
  const text = disk.read(MANIFEST_FILE)?.toString();
  if (text === undefined) {
    if (holdsData(disk)) throw new DamageError(path, 'is missing');
    return NO_STORE;
  }
  let found: Manifest;
  try {
    found = { ...JSON.parse(text) };
  } catch {
    throw new DamageError(path, 'is not JSON');
  }
  if (found.format > FORMAT) {
    throw new TempodexError(
      'store',
      `${path} is of format ${Number(found.format)}, from a newer tempodex; this one reads format ${FORMAT}. Nothing was changed.`,
      { hint: 'Upgrade tempodex.' },
    );
  }
  const isKnown = found.format === 1 || found.format === FORMAT;
  if (!isKnown || found.sha1 !== manifestOf(found.generation, found.tables).sha1)
    throw new DamageError(path, 'does not match its checksum');
  return found;
}
