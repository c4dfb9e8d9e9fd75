import { createHash } from 'node:crypto';
import { TEMPORARY_SUFFIX } from '../../base/durable.js';
import { TempodexError } from '../../base/errors.js';
import { damaged } from './damage.js';
import { type Disk, LOCKS_FOLDER } from './disk.js';

const FORMAT = 1;
export const MANIFEST_FILE = 'store.json';

/** A table is split into `2 ** depth` documents, which hold about `size` bytes in all. */
export interface TableLayout {
  readonly depth: number;
  readonly size: number;
}

/** Says which files make up the store. Replacing it is the one step that completes a checkpoint. */
export interface Manifest {
  /** Counts the checkpoints and names the journal. 0 is a store that has never been written. */
  readonly generation: number;
  readonly tables: Readonly<Record<string, TableLayout>>;
}

export const NO_STORE: Manifest = { generation: 0, tables: {} };

export function journalFile(generation: number): string {
  return `journal-${generation}.jsonl`;
}

function checksum({ generation, tables }: Partial<Manifest>): string {
  return createHash('sha1').update(JSON.stringify({ generation, tables })).digest('hex');
}

export function formatManifest(manifest: Manifest): string {
  return `${JSON.stringify({ format: FORMAT, ...manifest, sha1: checksum(manifest) }, null, 2)}\n`;
}

/** The first journal is made just before the first manifest, so an empty one is no sign of data. */
function holdsData(disk: Disk): boolean {
  return disk.list('.').some((name) => {
    if (name === journalFile(1)) return disk.read(name)?.length !== 0;
    return name !== LOCKS_FOLDER && !name.startsWith('.') && !name.endsWith(TEMPORARY_SUFFIX);
  });
}

export function parseManifest(disk: Disk, text: string | undefined): Manifest {
  const path = disk.locate(MANIFEST_FILE);
  if (text === undefined) {
    if (holdsData(disk)) throw damaged(path, 'is missing');
    return NO_STORE;
  }
  let found: Manifest & { format: number; sha1: string };
  try {
    found = { ...JSON.parse(text) };
  } catch {
    throw damaged(path, 'is not JSON');
  }
  if (found.format > FORMAT) {
    throw new TempodexError(
      'store',
      `${path} is of format ${Number(found.format)}, from a newer tempodex; this one reads format ${FORMAT}. Nothing was changed.`,
      { hint: 'Upgrade tempodex.' },
    );
  }
  if (found.format !== FORMAT || found.sha1 !== checksum(found)) throw damaged(path, 'does not match its checksum');
  return { generation: found.generation, tables: found.tables };
}
