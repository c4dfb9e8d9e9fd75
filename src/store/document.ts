import { createHash } from 'node:crypto';
import { type Adapter, Low } from 'lowdb';
import { damaged } from './damage.js';
import type { Disk } from './disk.js';

const OPENING = '{\n';
const closing = (body: string | Uint8Array) => `"#sha1":"${createHash('sha1').update(body).digest('hex')}"\n}\n`;
const CLOSING_LENGTH = closing('').length;
const KEY = /"(?:[^"\\]|\\.)*"/y;
/** Searching the text is quicker than indexing it, until it is done this often. */
const SEARCHES_BEFORE_INDEX = 16;

/**
 * The content of one document: a JSON object with one entry a line. An entry's value is handed out as JSON text, so
 * that reading one record does not parse its neighbours.
 */
export class Entries {
  private index: Map<string, string> | undefined;
  private searches = 0;

  /** `text` is the document up to its checksum. */
  constructor(readonly text = OPENING) {}

  static of(entries: Iterable<readonly [key: string, json: string]>): Entries {
    const lines = [OPENING];
    for (const [key, json] of entries) lines.push(`${JSON.stringify(key)}:${json},\n`);
    return new Entries(lines.join(''));
  }

  get(key: string): string | undefined {
    if (++this.searches > SEARCHES_BEFORE_INDEX) {
      this.index ??= new Map(this.containing(''));
      return this.index.get(key);
    }
    const head = `\n${JSON.stringify(key)}:`;
    const start = this.text.indexOf(head);
    return start < 0 ? undefined : this.text.slice(start + head.length, this.text.indexOf('\n', start + 1) - 1);
  }

  /** The entries whose line holds `needle`. */
  *containing(needle: string): Generator<[key: string, json: string]> {
    const { text } = this;
    for (let next = OPENING.length; next < text.length; ) {
      const found = text.indexOf(needle, next);
      if (found < 0) return;
      const start = text.lastIndexOf('\n', found - 1) + 1;
      next = text.indexOf('\n', found) + 1;
      KEY.lastIndex = start;
      const key = KEY.exec(text)?.[0] ?? '';
      yield [key.includes('\\') ? JSON.parse(key) : key.slice(1, -1), text.slice(start + key.length + 1, next - 2)];
    }
  }
}

/** lowdb's own file adapters do not sync, reset a file's mode, and take a missing file for an empty one. */
class DurableAdapter implements Adapter<Entries> {
  constructor(
    private readonly disk: Disk,
    private readonly path: string,
  ) {}

  async read(): Promise<Entries> {
    const bytes = this.disk.read(this.path);
    if (bytes === undefined) throw damaged(this.disk.locate(this.path), 'is missing');
    const body = bytes.subarray(0, -CLOSING_LENGTH);
    if (bytes.toString('latin1', body.length) !== closing(body)) {
      throw damaged(this.disk.locate(this.path), 'does not match its checksum');
    }
    return new Entries(body.toString());
  }

  write({ text }: Entries): Promise<void> {
    const body = Buffer.from(text);
    return this.disk.replace(this.path, Buffer.concat([body, Buffer.from(closing(body))]));
  }
}

export function openDocument(disk: Disk, path: string, entries = new Entries()): Low<Entries> {
  return new Low(new DurableAdapter(disk, path), entries);
}
