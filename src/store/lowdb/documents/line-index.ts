// Finds an entry's line in a document by the hash of its key. The index is two lists of numbers, so making one decodes
// no key, and it takes eight bytes an entry.

const [NEWLINE, QUOTE, BACKSLASH] = [0x0a, 0x22, 0x5c];

/** Where the JSON string that begins at `start` has ended. */
export function endOfKey(bytes: Buffer, start: number): number {
  let quote = start + 1;
  while (bytes[quote] !== QUOTE) quote += bytes[quote] === BACKSLASH ? 2 : 1;
  return quote + 1;
}

/** 32 bits of FNV-1a. */
export function hashOfBytes(bytes: Buffer, start = 0, end = bytes.length): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = start; index < end; index++) hash = Math.imul(hash ^ (bytes[index] as number), 0x01000193);
  return hash;
}

/** A key as a document spells it. */
export const writtenKey = (key: string) => Buffer.from(JSON.stringify(key));

export class LineIndex {
  readonly hashes: Int32Array;
  private readonly starts: Uint32Array;

  /** From `first` on, each line of `body` begins with a key. */
  constructor(
    private readonly body: Buffer,
    first: number,
  ) {
    const hashes: number[] = [];
    const starts: number[] = [];
    for (let start = first; start < body.length; ) {
      const end = endOfKey(body, start);
      hashes.push(hashOfBytes(body, start, end));
      starts.push(start);
      start = body.indexOf(NEWLINE, end) + 1;
    }
    this.hashes = new Int32Array(hashes);
    this.starts = new Uint32Array(starts);
  }

  /** Where the line that begins with this written key starts, or -1. */
  find(key: Buffer): number {
    const { body, hashes, starts } = this;
    const hash = hashOfBytes(key);
    for (let line = hashes.indexOf(hash); line >= 0; line = hashes.indexOf(hash, line + 1)) {
      const start = starts[line] as number;
      let length = 0;
      while (length < key.length && body[start + length] === key[length]) length++;
      if (length === key.length) return start;
    }
    return -1;
  }
}
