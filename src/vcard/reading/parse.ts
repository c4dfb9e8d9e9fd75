import { Buffer } from 'node:buffer';
import { type Card, type Property, withParameters } from '../card.js';
import { escapeLegacy, escapeLineBreaks, holdsText } from '../escaping.js';
import { type Head, parseHead } from '../head.js';
import { LIMITS, mebibytes } from '../limits.js';
import { escapeText } from '../text.js';
import { contentLine } from '../write.js';
import { type CharsetContext, type Decode, decodeQuotedPrintable, type Octets } from './charset.js';
import type { Frame } from './frames.js';
import { type Unfolded, unfold } from './unfold.js';

export interface ReadCard {
  readonly card: Card;
  /** Where the card begins, counting from 1. */
  readonly line: number;
  /** What was wrong with it and how that was mended. Each names its own line. */
  readonly warnings?: string[];
}

export type ReadResult = ReadCard | { readonly error: string; readonly line: number };

/** Keeps the text of a line that is no property. */
const UNPARSED = 'X-TEMPODEX-UNPARSED';
const MOST_WARNINGS = 20;
const MOST_CACHED_HEADS = 4096;
const CACHEABLE_HEAD = /^[ -\]_-~]{1,200}$/;

/** Cards have few distinct heads, and parsing them is most of the work. */
export type HeadCache = Map<Octets, Head>;

/** Turns the frames of one file into cards. */
export function cardParser(decode: Decode, heads: HeadCache): (frame: Frame) => ReadResult {
  return (frame) => {
    const parser = new FrameParser(frame, decode, heads, []);
    const card = parser.card();
    if (card.properties.some(({ value }) => value.length > LIMITS.cardBytes)) {
      return { error: `The card is larger than the limit of ${mebibytes(LIMITS.cardBytes)}.`, line: frame.line };
    }
    const { warnings } = parser;
    return warnings.length > 0 ? { card, line: frame.line, warnings } : { card, line: frame.line };
  };
}

class FrameParser {
  #charsets: readonly string[] | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly decode: Decode,
    private readonly heads: HeadCache,
    readonly warnings: string[],
  ) {}

  card(): Card {
    const version = this.frame.version ?? '3.0';
    const properties: Property[] = [];
    for (const unfolded of unfold(this.frame, this)) {
      const { head, value, line } = unfolded;
      if (head === undefined) properties.push(this.#unparsed(value, line));
      else if (head.name === 'VERSION' && value.trim() === version) continue;
      else if (head.name === 'VERSION' || head.name === 'BEGIN' || head.name === 'END') {
        properties.push(this.#unparsed(`${head.name}:${value}`, line));
      } else properties.push(this.#property(head, unfolded));
    }
    return { version, properties };
  }

  warn(line: number, message: string): void {
    if (this.warnings.length < MOST_WARNINGS) this.warnings.push(`Line ${line}: ${message}`);
    else if (this.warnings.length === MOST_WARNINGS) this.warnings.push(`Line ${line}: More faults follow.`);
  }

  headOf(octets: Octets, line: number): Head {
    const known = this.heads.get(octets);
    if (known !== undefined) return known;
    // A copy, because a slice would keep its whole line in memory.
    const copy = Buffer.from(octets, 'latin1').toString('latin1');
    const head = parseHead(this.decode(copy, this.#context(line)), this.frame.version !== '2.1');
    // Without carets and high bytes, a head means the same in every card.
    if (this.heads.size < MOST_CACHED_HEADS && CACHEABLE_HEAD.test(copy)) this.heads.set(copy, head);
    return head;
  }

  #property(head: Head, { value, line, verbatim }: Unfolded): Property {
    const agent = this.frame.agents?.get(line);
    if (agent !== undefined) return propertyOf(head, this.#agentValue(agent));
    if (head.transfer === 'base64') return this.#base64Property(head, value, line);
    const octets = head.transfer === 'quoted-printable' ? decodeQuotedPrintable(value) : value;
    const text = this.decode(octets, this.#context(line, head.charset));
    if (verbatim) return propertyOf(head, escapeText(text));
    return propertyOf(head, this.frame.version === '2.1' ? escapeLegacy(head.name, text) : escapeLineBreaks(text));
  }

  #base64Property(head: Head, value: Octets, line: number): Property {
    const data = value.replace(/[ \t\n]+/g, '');
    const valid = !/[^A-Za-z0-9+/=]/.test(data);
    if (valid && holdsText(head)) {
      const octets = Buffer.from(data, 'base64').toString('latin1');
      return propertyOf(head, escapeLegacy(head.name, this.decode(octets, this.#context(line, head.charset))));
    }
    if (!valid) this.warn(line, `${head.name} is not valid base64, and was kept as it is.`);
    return withParameters(propertyOf(head, this.decode(data, this.#context(line))), { ENCODING: 'b' });
  }

  /** A nested card in the form of RFC 2426: its lines as one escaped text. */
  #agentValue(frame: Frame): string {
    const { version, properties } = new FrameParser(frame, this.decode, this.heads, this.warnings).card();
    const lines = ['BEGIN:VCARD', `VERSION:${version === '2.1' ? '3.0' : version}`, ...properties.map(contentLine)];
    const text = `${lines.join('\n')}\nEND:VCARD\n`;
    // Each level of nesting doubles the backslashes. Past the limit the card is refused anyway.
    return text.length > LIMITS.cardBytes ? text : escapeText(text);
  }

  #unparsed(octets: Octets, line: number): Property {
    this.warn(line, `The line is no property, and was kept as ${UNPARSED}.`);
    return { name: UNPARSED, value: escapeText(this.decode(octets, this.#context(line))) };
  }

  #context(line: number, declared?: string): CharsetContext {
    return { declared, nearby: () => this.#declaredCharsets(), warn: (message) => this.warn(line, message) };
  }

  #declaredCharsets(): readonly string[] {
    const declared = (text: Octets) => /^[^:]*;CHARSET=([\w-]+)/i.exec(text)?.[1] ?? [];
    // A real card has one or two; looking up each of thousands would be slow.
    this.#charsets ??= [...new Set(this.frame.lines.flatMap(declared))].slice(0, 4);
    return this.#charsets;
  }
}

function propertyOf({ group, name, params }: Head, value: string): Property {
  if (group === undefined) return params === undefined ? { name, value } : { name, params, value };
  return params === undefined ? { group, name, value } : { group, name, params, value };
}
