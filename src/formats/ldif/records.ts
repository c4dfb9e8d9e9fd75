import { Buffer } from 'node:buffer';

// The syntax of LDIF (RFC 2849): records between blank lines, of `name: text`, `name:: base64` and `name:< URL`.

export interface Attribute {
  /** As written, with any options such as `;lang-de`. */
  readonly name: string;
  /** Bytes if it came as base64. A URL is only text: it is never opened. */
  readonly value: string | Buffer;
}

export interface LdifRecord {
  readonly line: number;
  readonly attributes: Attribute[];
  /** Lines that are no attribute. */
  readonly unparsed: { readonly line: number; readonly text: string }[];
}

const ATTRIBUTE = /^([a-z\d][\w.;-]*):([:<]?) *(.*)$/is;
const BASE64 = /^[a-z\d+/]*={0,2}$/i;

/** A line that begins with a space goes on from the one before. */
function* unfolded(text: string): Generator<{ line: number; text: string }> {
  let current: { line: number; text: string } | undefined;
  for (const [index, physical] of text.split(/\r\n|\r|\n/).entries()) {
    if (current?.text.trim() && physical.startsWith(' ') && physical.trim() !== '') current.text += physical.slice(1);
    else {
      if (current) yield current;
      current = { line: index + 1, text: physical };
    }
  }
  if (current) yield current;
}

function attributeOf(text: string): Attribute | undefined {
  const [, name, mark, value = ''] = ATTRIBUTE.exec(text) ?? [];
  if (name === undefined) return undefined;
  if (mark !== ':') return { name, value };
  const encoded = value.replace(/\s/g, '');
  return BASE64.test(encoded) && encoded.length % 4 !== 1 ? { name, value: Buffer.from(encoded, 'base64') } : undefined;
}

export function* recordsOf(source: string): Generator<LdifRecord> {
  let record: LdifRecord | undefined;
  for (const { line, text } of unfolded(source)) {
    if (text.startsWith('#') || (!record && /^version: *1\s*$/i.test(text))) continue;
    const isBlank = text.trim() === '';
    // Without its blank line, a record must still not run into the next.
    if (record && (isBlank || /^dn:/i.test(text))) {
      yield record;
      record = undefined;
    }
    if (isBlank) continue;
    record ??= { line, attributes: [], unparsed: [] };
    const attribute = attributeOf(text);
    if (attribute) record.attributes.push(attribute);
    else record.unparsed.push({ line, text });
  }
  if (record) yield record;
}
