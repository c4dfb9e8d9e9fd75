import { describe } from '../../history/facts/describe.js';
import type { Item } from '../../history/facts/item.js';
import { paint, safe } from '../terminal.js';

const LONGEST_VALUE = 200;

/** @example itemText(item) // 'phone +44 113 496 0001 (work)' */
export function itemText(item: Item): string {
  const { field, value, label } = describe(item);
  const shown = value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value;
  return safe(`${field} ${shown}${label ? ` (${label})` : ''}`);
}

/** A line for each item that goes, then for each that comes. */
export function differenceLines(
  { removed, added }: { removed: readonly Item[]; added: readonly Item[] },
  indent: string,
): string[] {
  return [
    ...removed.map((item) => indent + paint('red', `- ${itemText(item)}`)),
    ...added.map((item) => indent + paint('green', `+ ${itemText(item)}`)),
  ];
}
