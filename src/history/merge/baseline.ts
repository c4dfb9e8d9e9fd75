import { difference } from '../cards/difference.js';
import { fillersFor } from '../cards/project.js';
import type { DatedItem, Item } from '../facts/item.js';
import { signatureOf } from '../facts/key.js';
import { matchByKey } from '../facts/match.js';
import { type Context, isBlank } from '../facts/properties.js';

/**
 * One line of a side's card, and what it stands for.
 *
 * | `shown` | `sent` | |
 * |---|---|---|
 * | set | unset | The side holds the item as it is; or, if `inert`, the line stands for no current fact. |
 * | set | set | The side rewrote what we sent. |
 * | unset | set | The side dropped what we sent. |
 */
export interface BaselineLine {
  readonly shown?: DatedItem | undefined;
  readonly sent?: Item | undefined;
  readonly inert?: true | undefined;
  /** We have seen it survive a write of ours, so if it goes, a person removed it. */
  readonly proven?: true | undefined;
}

/** A card as one side last showed it, paired with what we last sent there. */
export type Baseline = readonly BaselineLine[];

/** The baseline of a side that holds exactly these items. */
export function baselineOf(items: readonly DatedItem[]): Baseline {
  return items.map((shown) => ({ shown }));
}

/** The lines in the order in which the side's card has them, so that a new order shows. Dropped lines come last. */
export function inShownOrder(baseline: Baseline, card: readonly Item[]): Baseline {
  const indexes = new Map<Item | undefined, number>(card.map((item, index) => [item, index]));
  const indexOf = ({ shown }: BaselineLine) => indexes.get(shown) ?? card.length;
  return baseline.toSorted((a, b) => indexOf(a) - indexOf(b));
}

/** The item of ours that a line stands for. */
export function itemBehind({ shown, sent, inert }: BaselineLine): Item | undefined {
  return sent ?? (inert ? undefined : shown);
}

/** The items of ours that the side has been told of, whether or not it could keep them. */
export function itemsTold(baseline: Baseline): Item[] {
  return baseline.flatMap((line) => itemBehind(line) ?? []);
}

/** The items of ours for which the side's card has a line. */
export function itemsKept(baseline: Baseline): Item[] {
  return itemsTold(baseline.filter(({ shown }) => shown));
}

/** The side's card, line for line. */
export function itemsShown(baseline: Baseline): DatedItem[] {
  return baseline.flatMap(({ shown }) => shown ?? []);
}

/** The lines that only one of the baseline and the card has. */
export function linesApart(baseline: Baseline, card: readonly Item[], context: Context): Item[] {
  const { added, removed } = difference(itemsShown(baseline), card, context);
  return [...added, ...removed];
}

export function withoutLinesFor(baseline: Baseline, items: readonly Item[], context: Context): Baseline {
  const dropped = new Set<Item | undefined>(matchByKey(items, itemsKept(baseline), context).values());
  return baseline.filter((line) => !dropped.has(itemBehind(line)));
}

/** Whether the side has been told exactly this projection, however much of it the side could keep. */
export function isInStep(baseline: Baseline, projection: readonly Item[], context: Context): boolean {
  const told = itemsTold(baseline);
  const saysSomething = (item: Item) => item.blob !== undefined || !isBlank(item.property);
  const said = projection.filter(saysSomething);
  const fillers = fillersFor(told).filter((filler) =>
    said.some(({ property }) => property.name === filler.property.name),
  );
  return signatureOf([...fillers, ...told].filter(saysSomething), context) === signatureOf(said, context);
}
