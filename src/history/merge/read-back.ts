import { unescapeText } from '../../vcard/text.js';
import type { DatedItem, Item } from '../facts/item.js';
import { keyOf, meaningOf, nameOf } from '../facts/key.js';
import { matchByKey, without } from '../facts/match.js';
import { behaviourOf, type Context } from '../facts/properties.js';
import { commonTraits } from '../facts/traits.js';
import { type Baseline, type BaselineLine, inShownOrder, itemBehind, itemsShown } from './baseline.js';
import { isFirstChoice, withPreference } from './style.js';

/**
 * What the ETags say of the time between our write and the read-back: that nobody touched the card, nothing (the
 * server gave none), or that somebody may have, in which case our write may not even have landed.
 */
export type Interval = 'untouched' | 'unsure' | 'moved';

interface ReadBack {
  /** The card as the side would show it had nobody touched it. What the real card has besides is someone's edit. */
  readonly baseline: Baseline;
  /** Something we sent is missing or changed, and it may not be the server's doing. Sending it again will tell. */
  readonly isInDoubt: boolean;
}

const letters = (item: Item) =>
  unescapeText(item.property.value)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** Whether `shown` could be what a server makes of `sent`: cut short, respelled, or recompressed. */
function resembles(sent: Item, shown: Item): boolean {
  if (behaviourOf(nameOf(sent)).binary) return true;
  const [ours, theirs] = [letters(sent), letters(shown)];
  if (nameOf(sent) === 'TEL') return theirs.length >= 7 && ours.slice(-7) === theirs.slice(-7);
  return ours.startsWith(theirs);
}

/** With no ETag to go by, these are never put down to the server: to take a person's for its own would lose them. */
const isPrecious = (item: Item) => /^(?:TEL|EMAIL)$/.test(item.property.name);
const isBookkeeping = (item: Item) => /^(?:X-|F?N$)/.test(item.property.name);

/** Google marks every number as preferred. A person who marks all of a kind has chosen nothing either. */
const prefersAll = (card: readonly Item[], name: string) =>
  card.filter((item) => nameOf(item) === name).every(isFirstChoice);

/** Pairs the lines of a card that was read back with the items that were sent. */
export function pairReadBack(
  sent: readonly Item[],
  shown: readonly DatedItem[],
  previous: Baseline,
  interval: Interval,
  context: Context,
): ReadBack {
  const moved = interval === 'moved';
  const byKey = (pick: (known: BaselineLine) => Item | undefined) =>
    new Map(
      previous.flatMap((known) => [pick(known) ?? []].flat().map((item) => [keyOf(item, context), known] as const)),
    );
  const [wasMeant, wasShown] = [byKey(itemBehind), byKey((known) => known.shown)];
  const habitOf = (item: Item) => wasMeant.get(keyOf(item, context));
  const same = (a: Item | undefined, b: Item) => a !== undefined && meaningOf(a, context) === meaningOf(b, context);

  const pairs = matchByKey(sent, shown, context);
  const strays = new Set(without(shown, pairs.values()));
  const isNew = (line: Item) => !wasShown.has(keyOf(line, context));
  const tests: ((item: Item, line: Item) => boolean)[] = [
    (item, line) => habitOf(item) !== undefined && habitOf(item) === wasShown.get(keyOf(line, context)),
    (item, line) => (interval === 'untouched' || !habitOf(item)?.proven) && resembles(item, line),
    (item, line) => interval === 'untouched' || (!moved && !habitOf(item)?.proven && !isPrecious(item) && isNew(line)),
  ];
  for (const test of tests) {
    for (const item of strays.size > 0 ? without(sent, pairs.keys()) : []) {
      const line = [...strays].find((stray) => nameOf(stray) === nameOf(item) && test(item, stray));
      if (line && strays.delete(line)) pairs.set(item, line);
    }
  }

  let isInDoubt = false;
  const baseline = sent.map((item): BaselineLine => {
    const [line, habit] = [pairs.get(item), habitOf(item)];
    if (line && same(item, line))
      return { shown: line, proven: moved && !habit?.proven && !isNew(line) ? undefined : true };
    if (!moved) return { shown: line, sent: item };
    // A server with a limit on values may have made room for a new one.
    const wasCrowded = () => sent.some((other) => nameOf(other) === nameOf(item) && !habitOf(other));
    if (!line && habit?.proven && !wasCrowded()) return habit;
    const isHabit = same(habit?.sent, item) && (line ? same(habit?.shown, line) : !habit?.shown);
    if (!isHabit) isInDoubt = true;
    const isAsBefore = !line || same(wasShown.get(keyOf(line, context))?.shown, line);
    if (isAsBefore) return { shown: line, sent: item };
    const common = commonTraits(line, item);
    // A preference on a value that we have only just sent is likelier the server's than a person's.
    const isServersMark = prefersAll(shown, nameOf(line)) || (isNew(line) && isFirstChoice(line));
    return { shown: isServersMark ? withPreference(common) : common, sent: item };
  });

  for (const line of strays) {
    const before = wasShown.get(keyOf(line, context));
    if (moved && before) baseline.push(before);
    else if (interval === 'untouched' || before || (!moved && isBookkeeping(line)))
      baseline.push({ shown: line, inert: true });
  }
  // A line that stands for what the side showed before has its place from the line of the same value.
  const standIns = moved ? matchByKey(shown, itemsShown(baseline), context) : undefined;
  const order = shown.map((line) => standIns?.get(line) ?? line);
  return { baseline: inShownOrder(baseline, order), isInDoubt };
}
