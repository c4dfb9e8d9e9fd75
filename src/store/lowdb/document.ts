import { createHash } from 'node:crypto';
import { type Adapter, Low } from 'lowdb';
import { damaged } from './damage.js';
import type { Disk } from './disk.js';
import { joinLines } from './lines.js';

const OPENING = '{\n';
const closing = (body: Uint8Array) => `"#sha1":"${createHash('sha1').update(body).digest('hex')}"\n}\n`;
const CLOSING_LENGTH = '"#sha1":""\n}\n'.length + 40;
const [NEWLINE, QUOTE, BACKSLASH] = [0x0a, 0x22, 0x5c];
/** Searching the bytes is quicker than indexing them, until it is done this often. */
const SEARCHES_BEFORE_INDEX = 32;

/**
 * The content of one document: a JSON object with one entry a line. It stays in bytes, so that
 * reading one record neither decodes nor parses its neighbours.
 */
export class Entries {
  private index: Map<string, Buffer> | undefined;
  private searches = 0;

  /** `body` is the document up to its checksum. */
  constructor(readonly body: Buffer = Buffer.from(OPENING)) {}

  static of(entries: readonly (readonly [key: string, json: Buffer])[]): Entries {
    return new Entries(
      joinLines(
        OPENING,
        entries.map(([key, json]) => [`${JSON.stringify(key)}:`, json]),
        ',\n',
      ),
    );
  }

  get(key: string): Buffer | undefined {
    if (++this.searches > SEARCHES_BEFORE_INDEX) {
      this.index ??= new Map(this.containing(''));
      return this.index.get(key);
    }
    const { body } = this;
    const head = Buffer.from(`\n${JSON.stringify(key)}:`);
    const start = body.indexOf(head);
    return start < 0 ? undefined : body.subarray(start + head.length, body.indexOf(NEWLINE, start + 1) - 1);
  }

  /** The entries whose line holds `text`. */
  *containing(text: string): Generator<[key: string, json: Buffer]> {
    const { body } = this;
    const needle = Buffer.from(text);
    for (let start = OPENING.length; start < body.length; ) {
      if (needle.length > 0) {
        const found = body.indexOf(needle, start);
        if (found < 0) return;
        start = body.lastIndexOf(NEWLINE, found) + 1;
      }
      let quote = start + 1;
      while (body[quote] !== QUOTE) quote += body[quote] === BACKSLASH ? 2 : 1;
      const key = body.toString('utf8', start + 1, quote);
      start = body.indexOf(NEWLINE, quote) + 1;
      yield [key.includes('\\') ? JSON.parse(`"${key}"`) : key, body.subarray(quote + 2, start - 2)];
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
    return new Entries(body);
  }

  write({ body }: Entries): Promise<void> {
    return this.disk.replace(this.path, Buffer.concat([body, Buffer.from(closing(body))]));
  }
}

export function openDocument(disk: Disk, path: string, entries = new Entries()): Low<Entries> {
  return new Low(new DurableAdapter(disk, path), entries);
}
