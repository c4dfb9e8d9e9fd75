import { joinLines, type Line, type StoredJson } from '../../json-lines.js';
import { endOfKey, LineIndex, writtenKey } from './line-index.js';

const OPENING = '{\n';
const ENDING = ',\n';
const NEWLINE = 0x0a;
/** Searching the bytes is quicker than indexing them, until it is done this often. */
const SEARCHES_BEFORE_INDEX = 4;

/** A key with its new value, or with `null` if it is deleted. */
type EntryChange = readonly [key: string, json: StoredJson | null];

const lineOf = (key: string, json: StoredJson): Line => [`${JSON.stringify(key)}:`, json];

/** About how many bytes an entry takes in a document. */
export const sizeOfEntry = (key: string, json: StoredJson) => key.length + '"":'.length + json.length + ENDING.length;

/**
 * The content of one document: a JSON object with one entry a line. It stays in bytes, so that reading or replacing one
 * record neither decodes nor parses its neighbours.
 */
export class Entries {
  private lineIndex: LineIndex | undefined;
  private searches = 0;

  /** `body` is the document up to its checksum. */
  constructor(readonly body: Buffer = Buffer.from(OPENING)) {}

  get index(): LineIndex {
    this.lineIndex ??= new LineIndex(this.body, OPENING.length);
    return this.lineIndex;
  }

  /** The JSON of the key's value. */
  get(key: string): string | undefined {
    const start = this.lineStartOf(key);
    if (start < 0) return undefined;
    return this.body.toString('utf8', endOfKey(this.body, start) + 1, this.lineEnd(start) - ENDING.length);
  }

  /** Every entry, with its value in bytes. */
  all(): [key: string, json: Buffer][] {
    return this.linesContaining('', (start, end) => this.body.subarray(start, end));
  }

  /** The entries whose line holds `text`. */
  textsContaining(text: string): [key: string, json: string][] {
    return this.linesContaining(text, (start, end) => this.body.toString('utf8', start, end));
  }

  /** A copy with these changes, of which each has a key of its own. A changed entry moves to the end. */
  with(changes: readonly EntryChange[]): Entries {
    const { body } = this;
    const added: Line[] = [];
    const dropped: number[] = [];
    for (const [key, json] of changes) {
      const start = this.lineStartOf(key);
      if (start >= 0) dropped.push(start);
      if (json !== null) added.push(lineOf(key, json));
    }
    const pieces: Buffer[] = [];
    let position = 0;
    for (const start of dropped.sort((a, b) => a - b)) {
      pieces.push(body.subarray(position, start));
      position = this.lineEnd(start);
    }
    return new Entries(Buffer.concat([...pieces, body.subarray(position), joinLines('', added, ENDING)]));
  }

  /** The entries in `count` parts. `partOf` gives the number of a key's part. */
  divide(count: number, partOf: (key: string) => number): Entries[] {
    const { body } = this;
    const parts = Array.from({ length: count }, () => [body.subarray(0, OPENING.length)]);
    for (let start = OPENING.length; start < body.length; ) {
      const end = this.lineEnd(start);
      parts[partOf(this.keyBetween(start, endOfKey(body, start)))]?.push(body.subarray(start, end));
      start = end;
    }
    return parts.map((lines) => new Entries(Buffer.concat(lines)));
  }

  private linesContaining<Json>(text: string, jsonAt: (start: number, end: number) => Json): [string, Json][] {
    const { body } = this;
    const needle = Buffer.from(text);
    const entries: [string, Json][] = [];
    for (let start = OPENING.length; start < body.length; ) {
      if (needle.length > 0) {
        const found = body.indexOf(needle, start);
        if (found < 0) break;
        start = body.lastIndexOf(NEWLINE, found) + 1;
      }
      const colon = endOfKey(body, start);
      const key = this.keyBetween(start, colon);
      start = this.lineEnd(colon);
      entries.push([key, jsonAt(colon + 1, start - ENDING.length)]);
    }
    return entries;
  }

  private lineStartOf(key: string): number {
    if (this.body.length === OPENING.length) return -1;
    if (++this.searches > SEARCHES_BEFORE_INDEX) return this.index.find(writtenKey(key));
    const lineBreak = this.body.indexOf(`\n${JSON.stringify(key)}:`);
    return lineBreak < 0 ? -1 : lineBreak + 1;
  }

  private lineEnd(within: number): number {
    return this.body.indexOf(NEWLINE, within) + 1;
  }

  private keyBetween(start: number, end: number): string {
    const key = this.body.toString('utf8', start + 1, end - 1);
    return key.includes('\\') ? JSON.parse(`"${key}"`) : key;
  }
}
