import { holdsUri } from '../escaping.js';
import { colonOf, type Head } from '../head.js';
import type { Octets } from './charset.js';
import type { Frame } from './frames.js';

/** One property's lines joined, or without a head, a line that is no property. */
export interface Unfolded {
  readonly line: number;
  readonly head: Head | undefined;
  readonly value: Octets;
  /** The value is a card, indented under its AGENT line and not escaped. */
  readonly verbatim?: true;
}

interface UnfoldContext {
  headOf(octets: Octets, line: number): Head;
  warn(line: number, message: string): void;
}

/** Programs that forget to escape a line break do so in these. */
const MULTILINE_NAMES: ReadonlySet<string> = new Set(['NOTE', 'LABEL', 'ADR']);
const BASE64_LINE = /^[A-Za-z0-9+/=]+[ \t]*$/;
const SOFT_BREAK = /=[ \t]*$/;

export function unfold(frame: Frame, context: UnfoldContext): Unfolded[] {
  const { lines, numbers } = frame;
  const unfolded: Unfolded[] = [];
  for (let index = 0; index < lines.length; ) {
    const line = numbers[index] ?? frame.line;
    let text = lines[index++] ?? '';
    if (isBlank(text)) continue;
    let colon = colonOf(text);
    if (isFold(lines[index]) && (colon < 0 || hasOpenQuote(text, colon) || /^AGENT:BEGIN:VCARD$/i.test(text))) {
      const verbatim = /^AGENT:/i.test(text);
      while (isFold(lines[index])) text += (verbatim ? '\n' : '') + lines[index++]?.slice(1);
      colon = colonOf(text);
      if (verbatim) {
        unfolded.push({ line, head: context.headOf('AGENT', line), value: text.slice(colon + 1), verbatim });
        continue;
      }
    }
    if (colon < 0) {
      unfolded.push({ line, head: undefined, value: text });
      continue;
    }
    const head = context.headOf(text.slice(0, colon), line);
    const parts = [text.slice(colon + 1)];
    index = gather(parts, head, frame, index, context);
    if (frame.version === '2.1' && head.name === 'EMAIL' && parts.slice(1).some(isFold)) {
      context.warn(line, 'EMAIL runs on to the next line, and so holds a space.');
    }
    unfolded.push({ line, head, value: parts.length === 1 ? (parts[0] ?? '') : parts.join('') });
  }
  return unfolded;
}

/** Adds to `parts` the lines from `start` that carry on its value, and gives the index of the first that does not. */
function gather(parts: Octets[], head: Head, frame: Frame, start: number, context: UnfoldContext): number {
  let soft = takeSoftBreak(parts, head);
  let blanks = 0;
  for (let index = start; index < frame.lines.length; index++) {
    const text = frame.lines[index] ?? '';
    if (text === '' || (frame.version === '2.1' && !soft && isBlank(text))) {
      blanks++;
      continue;
    }
    if (soft && (blanks === 0 || colonOf(text) < 0)) parts.push(text);
    else if (isFold(text)) parts.push(keepsFoldSpace(frame, head, text) ? text : text.slice(1));
    else if (head.transfer === 'base64' && BASE64_LINE.test(text) && (blanks === 0 || text.length >= 40))
      parts.push(text);
    else if (isStray(text, frame.lines[index + 1]) && continuesText(parts, head, text)) {
      parts.push('\n'.repeat(blanks + 1), text);
      context.warn(
        frame.numbers[index] ?? frame.line,
        `The line is no property, and was added to the ${head.name} above.`,
      );
    } else return index;
    soft = takeSoftBreak(parts, head);
    blanks = 0;
  }
  return frame.lines.length;
}

function takeSoftBreak(parts: Octets[], head: Head): boolean {
  const last = parts.at(-1) ?? '';
  if (head.transfer !== 'quoted-printable' || !SOFT_BREAK.test(last)) return false;
  parts[parts.length - 1] = last.slice(0, last.lastIndexOf('='));
  return true;
}

/** 2.1 folds only at a space, which stays. Where none can have been, the writer has folded as 3.0 does. */
function keepsFoldSpace(frame: Frame, head: Head, text: Octets): boolean {
  return frame.version === '2.1' && !holdsUri(head) && !/^.[\x80-\xbf]/.test(text);
}

function isStray(text: Octets, next: Octets | undefined): boolean {
  // A property's head may itself be folded, so that its colon is on a later line.
  return colonOf(text) < 0 && !(isFold(next) && colonOf(`${text}:`) >= 0);
}

/** Drops the backslash with which some programs mark the break. */
function continuesText(parts: Octets[], head: Head, text: Octets): boolean {
  const last = parts.at(-1) ?? '';
  // After a high byte, the backslash's code may be half of a Shift_JIS character.
  if (/(?:^|[^\\\x80-\xff])\\$/.test(last)) {
    parts[parts.length - 1] = last.slice(0, -1);
    return true;
  }
  return head.transfer !== 'base64' && MULTILINE_NAMES.has(head.name) && !text.startsWith('#');
}

/** Whether `colon` may be inside a quoted parameter that closes on the next line. */
function hasOpenQuote(text: Octets, colon: number): boolean {
  return text.slice(0, colon).split('"').length % 2 === 0;
}

function isFold(text: Octets | undefined): boolean {
  return text !== undefined && (text[0] === ' ' || text[0] === '\t');
}

function isBlank(text: Octets): boolean {
  return !/[^ \t]/.test(text);
}
