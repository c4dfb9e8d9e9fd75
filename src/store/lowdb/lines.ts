/** A line of a document or the journal: some text, and then a value that is already in bytes. */
export type Line = readonly [head: string, json: Buffer | null];

/** `opening`, then each line followed by `ending`. Both are ASCII. */
export function joinLines(opening: string, lines: readonly Line[], ending: string): Buffer {
  let length = opening.length;
  for (const [head, json] of lines) length += Buffer.byteLength(head) + (json?.length ?? 0) + ending.length;
  const bytes = Buffer.allocUnsafe(length);
  let offset = bytes.write(opening);
  for (const [head, json] of lines) {
    offset += bytes.write(head, offset);
    if (json) bytes.set(json, offset);
    offset += json?.length ?? 0;
    for (let index = 0; index < ending.length; index++) bytes[offset++] = ending.charCodeAt(index);
  }
  return bytes;
}
