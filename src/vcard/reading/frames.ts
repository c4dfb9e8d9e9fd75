import type { Buffer } from 'node:buffer';
import type { Card } from '../card.js';
import { LIMITS, mebibytes } from '../limits.js';
import type { Octets } from './charset.js';

/** The lines between one BEGIN and its END, still folded and undecoded. */
export interface Frame {
  /** Where its BEGIN is. */
  readonly line: number;
  readonly lines: Octets[];
  /** The place in the file of each of `lines`. */
  readonly numbers: number[];
  /** Cards that are the value of an AGENT line, by that line's number. */
  agents?: Map<number, Frame>;
  version?: Card['version'];
  bytes: number;
  /** What is taken off the start of each line, when the whole card is indented. */
  indent: string;
  /** The number of the AGENT line whose value this card is. */
  readonly agentLine: number | undefined;
}

type Framed =
  | { readonly kind: 'card'; readonly frame: Frame }
  | { readonly kind: 'broken'; readonly line: number; readonly reason: string }
  /** The first line of some text that is outside every card. */
  | { readonly kind: 'outside'; readonly line: number };

const CR = 0x0d;
const LF = 0x0a;
const BYTE_ORDER_MARK = '\xef\xbb\xbf';
const BEGIN = /^(?:[\w-]+\.)?BEGIN[ \t]*:[ \t]*VCARD[ \t]*$/i;
const END = /^(?:[\w-]+\.)?END[ \t]*:[ \t]*VCARD(?![\w-])|^END:VCARD(?=BEGIN:)/i;
const VERSION = /^VERSION(?:;[^:]*)?:[ \t]*(2\.1|3\.0|4\.0)[ \t]*$/i;
const EMPTY_AGENT = /^(?:[\w-]+\.)?(?:X-)?AGENT(?:;[^:]*)?:[ \t]*$/i;
const BEGIN_TEXT = 'BEGIN:VCARD';
/** Old phones and DOS programs pad a file with control characters. */
const VISIBLE = /[!-\xff]/;

/** Finds the cards in a file. A nested card that is no AGENT comes out before the one around it. */
export function* framesOf(bytes: Buffer): Generator<Framed> {
  const framer = new Framer();
  let number = 0;
  for (let start = 0; start < bytes.length; ) {
    let end = start;
    while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
    // A string for each line, so that no value keeps the file, or a photo, in memory.
    framer.take(bytes.toString('latin1', start, Math.min(end, start + LIMITS.cardBytes + 1)), ++number);
    if (framer.found.length > 0) yield* framer.found.splice(0);
    start = end + lineEndLength(bytes, end);
  }
  framer.cutOff();
  yield* framer.found;
}

function lineEndLength(bytes: Buffer, at: number): number {
  if (bytes[at] !== CR) return 1;
  if (bytes[at + 1] === LF) return 2;
  // iOS 6 ends its lines with CR CR LF.
  return bytes[at + 1] === CR && bytes[at + 2] === LF ? 3 : 1;
}

class Framer {
  readonly found: Framed[] = [];
  readonly #open: Frame[] = [];
  #outsideSince: number | undefined;

  take(raw: Octets, number: number): void {
    const frame = this.#open.at(-1);
    let text = raw.startsWith(BYTE_ORDER_MARK) ? raw.slice(BYTE_ORDER_MARK.length) : raw;
    if (frame === undefined) {
      this.#takeOutside(text, number);
      return;
    }
    if (frame.bytes === 0) {
      if (!VISIBLE.test(text)) return;
      frame.indent = text.slice(0, text.search(/[^ \t]/));
    }
    if (frame.indent !== '' && text.startsWith(frame.indent)) text = text.slice(frame.indent.length);

    const end = END.exec(text);
    if (end !== null) {
      this.#end(frame);
      // Files joined with `cat` put the next BEGIN on this line.
      const rest = text.slice(end[0].length);
      if (endsWithBegin(rest.trimEnd())) this.#begin(number);
      else if (VISIBLE.test(rest) && this.#open.length === 0) this.#outsideSince = number;
    } else if (BEGIN.test(text)) this.#begin(number);
    else this.#add(frame, text, number);
  }

  /** Gives up on every card that is still open. */
  cutOff(): void {
    for (const frame of this.#open.splice(0)) this.#abandon(frame, 'The card is cut off before its END:VCARD.');
    this.#reportOutside();
  }

  #takeOutside(text: Octets, number: number): void {
    const line = text.slice(Math.max(0, text.search(VISIBLE)));
    if (BEGIN.test(line)) this.#begin(number);
    else if (END.test(line) && this.#outsideSince !== undefined) {
      this.found.push({ kind: 'broken', line: this.#outsideSince, reason: 'The card has no BEGIN:VCARD.' });
      this.#outsideSince = undefined;
      if (endsWithBegin(line)) this.#begin(number);
    } else if (VISIBLE.test(line)) this.#outsideSince ??= number;
  }

  #reportOutside(): void {
    if (this.#outsideSince !== undefined) this.found.push({ kind: 'outside', line: this.#outsideSince });
    this.#outsideSince = undefined;
  }

  #add(frame: Frame, text: Octets, number: number): void {
    const version = VERSION.exec(text)?.[1] as Frame['version'];
    const last = frame.lines.at(-1);
    if (last !== undefined && beginsCardInline(frame, last, text, version)) {
      frame.lines[frame.lines.length - 1] = last.slice(0, -BEGIN_TEXT.length);
      this.#begin(frame.numbers.at(-1) ?? number);
      this.take(text, number);
      return;
    }
    frame.version ??= version;
    frame.bytes += text.length + 1;
    if (faultOf(frame) !== undefined) return;
    frame.lines.push(text);
    frame.numbers.push(number);
  }

  #begin(line: number): void {
    const parent = this.#open.at(-1);
    const agentLine = parent && awaitedAgent(parent);
    // Only 2.1 nests cards. There, whether the outer one was cut off shows only when the file ends without its END.
    if (agentLine === undefined && parent?.version !== '2.1') this.cutOff();
    const outermost = this.#open.length === LIMITS.nesting ? this.#open.shift() : undefined;
    if (outermost !== undefined) {
      this.#abandon(outermost, `The card has no END:VCARD, or nests more than ${LIMITS.nesting} cards deep.`);
    }
    this.#open.push({ line, lines: [], numbers: [], bytes: 0, indent: '', agentLine, version: undefined });
  }

  #end(frame: Frame): void {
    this.#open.pop();
    const parent = this.#open.at(-1);
    const fault = faultOf(frame);
    if (fault !== undefined) this.#abandon(frame, fault);
    else if (parent === undefined || frame.agentLine === undefined) this.found.push({ kind: 'card', frame });
    else {
      frame.version ??= parent.version;
      parent.agents = (parent.agents ?? new Map()).set(frame.agentLine, frame);
      parent.bytes += frame.bytes;
    }
  }

  #abandon(frame: Frame, reason: string): void {
    this.found.push({ kind: 'broken', line: frame.line, reason });
    // What looked like an agent may be the next card of a file that was cut just there.
    for (const agent of frame.agents?.values() ?? []) this.found.push({ kind: 'card', frame: agent });
  }
}

function faultOf(frame: Frame): string | undefined {
  if (frame.bytes > LIMITS.cardBytes) return `The card is larger than the limit of ${mebibytes(LIMITS.cardBytes)}.`;
  if (frame.lines.length > LIMITS.cardLines) return `The card has more lines than the limit of ${LIMITS.cardLines}.`;
  return undefined;
}

/** The number of the frame's last line, if that is an AGENT which still lacks its card. */
function awaitedAgent(frame: Frame): number | undefined {
  const index = frame.lines.at(-1) === '' ? -2 : -1;
  const number = frame.numbers.at(index);
  if (number === undefined || frame.agents?.has(number)) return undefined;
  return EMPTY_AGENT.test(frame.lines.at(index) ?? '') ? number : undefined;
}

/** Whether `last` ends in a real BEGIN: that of an agent, or of a file appended to one that was cut in mid-line. */
function beginsCardInline(frame: Frame, last: Octets, next: Octets, version: string | undefined): boolean {
  if (version !== undefined) return endsWithBegin(last);
  return frame.version === '2.1' && /^AGENT:BEGIN:VCARD$/i.test(last) && /^\w/.test(next);
}

function endsWithBegin(text: Octets): boolean {
  return text.slice(-BEGIN_TEXT.length).toUpperCase() === BEGIN_TEXT;
}
