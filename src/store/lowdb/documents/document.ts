import { createHash } from 'node:crypto';
import { type Adapter, Low } from 'lowdb';
import { DamageError } from '../../damage.js';
import { linesOf } from '../../json-lines.js';
import type { Disk } from '../disk.js';
import { amongSums, lineSums } from '../lines.js';
import { Entries } from './entries.js';

/** The last member. In format 1 it is a checksum alone; since then, the members of `Document` with spaces between. */
const SEAL = /^"#(?:sha1":"|seal":"([0-9a-f]{40}) ([\w-]*) )([0-9a-f]{40})"\n\}\n$/;
export const ANOTHER_MOMENT = 'is from another moment than the rest of the store';

interface Seal {
  /** The last journal entry that it holds. Unset in format 1, as are `sums`. */
  readonly after: string | undefined;
  readonly sums: string | undefined;
  /** Of the body and the two members above. */
  readonly checksum: string;
}

export interface Document extends Seal {
  readonly entries: Entries;
}

function checksumOf(body: Buffer, after = '', sums = ''): string {
  return createHash('sha1').update(body).update(after).update(sums).digest('hex');
}

export function documentOf(entries: Entries, after: string): Document {
  const sums = lineSums(entries.body);
  return { entries, after, sums, checksum: checksumOf(entries.body, after, sums) };
}

function split(bytes: Buffer): { body: Buffer; seal: Seal | undefined } {
  const start = bytes.lastIndexOf('\n"#s') + 1;
  const [, after, sums, checksum] = SEAL.exec(bytes.toString('latin1', start)) ?? [];
  return checksum
    ? { body: bytes.subarray(0, start), seal: { after, sums, checksum } }
    : { body: bytes, seal: undefined };
}

/** lowdb's own file adapters do not sync, reset a file's mode, and take a missing file for an empty one. */
class DurableAdapter implements Adapter<Document> {
  constructor(
    private readonly disk: Disk,
    private readonly path: string,
  ) {}

  async read(): Promise<Document> {
    const bytes = this.disk.read(this.path);
    if (bytes === undefined) throw new DamageError(this.disk.locate(this.path), 'is missing');
    const { body, seal } = split(bytes);
    if (!seal || seal.checksum !== checksumOf(body, seal.after, seal.sums))
      throw new DamageError(this.disk.locate(this.path), 'does not match its checksum');
    return { entries: new Entries(body), ...seal };
  }

  write({ entries, after, sums, checksum }: Document): Promise<void> {
    const seal = Buffer.from(`"#seal":"${after} ${sums} ${checksum}"\n}\n`);
    return this.disk.replace(this.path, Buffer.concat([entries.body, seal]));
  }
}

const UNREAD = documentOf(new Entries(), '');

export async function readDocument(disk: Disk, path: string): Promise<Document> {
  const document = new Low(new DurableAdapter(disk, path), UNREAD);
  await document.read();
  return document.data;
}

export function writeDocument(disk: Disk, path: string, document: Document): Promise<void> {
  return new Low(new DurableAdapter(disk, path), document).write();
}

function entryIn(line: Buffer): [key: string, json: Buffer] | undefined {
  try {
    const text = line.toString();
    const [entry] = text.endsWith(',\n') ? Object.entries(JSON.parse(`{${text.slice(0, -2)}}`)) : [];
    return entry && [entry[0], Buffer.from(JSON.stringify(entry[1]))];
  } catch {
    return undefined;
  }
}

/** What can be read of a damaged document. If its seal is gone, as after a cut, every line that is JSON counts. */
export function* readableEntries(bytes: Buffer): Generator<[key: string, json: Buffer]> {
  const { body, seal } = split(bytes);
  // If fresh sums fit the checksum, it was the old sums that were altered.
  const isBodyGood = seal?.checksum === checksumOf(body, seal?.after, lineSums(body));
  const isGood = seal?.sums === undefined || isBodyGood ? () => true : amongSums(seal.sums);
  for (const line of linesOf(body)) {
    const entry = isGood(line) ? entryIn(line) : undefined;
    if (entry) yield entry;
  }
}
