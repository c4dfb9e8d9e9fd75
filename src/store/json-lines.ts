/**
 * A value in its stored form. A long one is kept in bytes, so that it is encoded once and the garbage collector never
 * moves it. For a short one, which most are, a buffer would cost more than the text.
 */
export type StoredJson = string | Buffer;

const LONGEST_AS_TEXT = 256;
const NEWLINE = 0x0a;

export function storedJson(text: string): StoredJson {
  return text.length > LONGEST_AS_TEXT ? Buffer.from(text) : text;
}

/** A line of a document, a journal or a backup: some text, and then a value. */
export type Line = readonly [head: string, json: StoredJson | null];

/** `opening`, then each line followed by `ending`. */
export function joinLines(opening: string, lines: readonly Line[], ending: string): Buffer {
  const pieces: StoredJson[] = [];
  let text = opening;
  for (const [head, json] of lines) {
    if (json === null || typeof json === 'string') text += head + (json ?? '') + ending;
    else {
      pieces.push(text + head, json);
      text = ending;
    }
  }
  pieces.push(text);

  const bytes = Buffer.allocUnsafe(pieces.reduce((length, piece) => length + Buffer.byteLength(piece), 0));
  let offset = 0;
  for (const piece of pieces) {
    if (typeof piece === 'string') offset += bytes.write(piece, offset);
    else {
      bytes.set(piece, offset);
      offset += piece.length;
    }
  }
  return bytes;
}

/** The lines of `bytes`, each with its line break if it has one. */
export function* linesOf(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    yield bytes.subarray(start, end);
    start = end;
  }
}
