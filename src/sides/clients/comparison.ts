import type { DatedItem, Item } from '../../history/facts/item.js';
import { keyOf, nameOf } from '../../history/facts/key.js';
import { matchByKey, without } from '../../history/facts/match.js';
import type { Context } from '../../history/facts/properties.js';
import type { Card } from '../../vcard/card.js';
import { unescapeText } from '../../vcard/text.js';
import { convertProperty } from '../../vcard/versions.js';

/** What is known of a device's write, besides the lines that it wrote. */
export interface Circumstances {
  /** The lines of the card that the device had. None for a new card. */
  readonly held: readonly Item[];
  /** The version that it wrote in. */
  readonly version: Card['version'];
  /** The card that it had was sent with every semicolon escaped. */
  readonly wasEscaped: boolean;
  readonly context: Context;
  /** The data of a held or written photo. */
  dataOf(line: Item): Promise<Uint8Array | undefined>;
}

/** The lines that a client wrote, beside those that it held. */
export interface Comparison extends Circumstances {
  readonly written: readonly DatedItem[];
  /** For each held line, the written one of the same value. */
  readonly kept: ReadonlyMap<Item, DatedItem>;
  /** The held lines whose value is gone. */
  readonly missing: readonly Item[];
  /** The written lines whose value is new. */
  readonly fresh: readonly DatedItem[];
}

export function compare(circumstances: Circumstances, written: readonly DatedItem[]): Comparison {
  const { held, context } = circumstances;
  const kept = matchByKey(held, written, context);
  const [missing, fresh] = [without(held, kept.keys()), without(written, kept.values())];
  return { ...circumstances, written, kept, missing, fresh };
}

export const named = <Line extends Item>(lines: readonly Line[], name: string) =>
  lines.filter((line) => nameOf(line) === name);

/** The line's value as 3.0 spells it, still escaped. */
export const escapedValueOf = (line: Item) => convertProperty(line.property, '3.0').value;

export const textOf = (line: Item) => unescapeText(escapedValueOf(line));

export function withValue<Line extends Item>(line: Line, value: string): Line {
  return { ...line, property: { ...line.property, value } };
}

export const hasSameKey = (a: Item, b: Item) => keyOf(a, {}) === keyOf(b, {});

/** The written lines, with `lines` in the place of the first of `old`, and without the others. */
export function replacing(written: readonly DatedItem[], old: readonly Item[], lines: readonly Item[]): DatedItem[] {
  const first = written.find((line) => old.includes(line));
  return written.flatMap((line) => {
    if (line === first) return lines;
    return old.includes(line) ? [] : line;
  });
}
