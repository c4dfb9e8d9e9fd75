import type { Item } from '../../history/facts/item.js';
import { meaningOf } from '../../history/facts/key.js';
import type { Context } from '../../history/facts/properties.js';
import { type Baseline, type BaselineLine, itemBehind, itemsKept, itemsShown } from '../../history/merge/baseline.js';
import type { IncomingCard } from '../../sides/incoming-card.js';
import type { Link } from '../../sides/links.js';

// After a restore or a repair we may not know whether a change of ours was sent. If its card is as we last saw it, it
// was not. If the card has changed, it most likely was, and whatever the card now lacks of it somebody has removed
// since. To send it again would then put an old value on the server.

/** Every server keeps these as they come, so only a person can have removed one. */
export const isKeptEverywhere = ({ property }: Item) => /^(?:TEL|EMAIL|ADR|ORG|TITLE|NOTE|FN|N)$/.test(property.name);

/** The baseline that a side would have if it had been sent `view`. */
export function presumedBaseline(known: Baseline, view: readonly Item[], context: Context): Baseline {
  const meaning = (item: Item | undefined) => item && meaningOf(item, context);
  const lines = new Map(known.map((line) => [meaning(itemBehind(line)), line]));
  const keptNames = new Set(itemsKept(known).map(({ property }) => property.name));
  const newLine = (item: Item): BaselineLine =>
    isKeptEverywhere(item) || keptNames.has(item.property.name) ? { shown: item } : { sent: item };
  return [...view.map((item) => lines.get(meaning(item)) ?? newLine(item)), ...known.filter(({ inert }) => inert)];
}

/** A card that still has all the values that the change took away was never sent it. */
function wasNeverSent(known: Baseline, presumed: Baseline, card: readonly Item[], context: Context): boolean {
  const meanings = (items: readonly Item[]) => items.map((item) => meaningOf(item, context));
  const [staying, shown] = [new Set(meanings(itemsShown(presumed))), new Set(meanings(card))];
  const takenAway = meanings(itemsShown(known)).filter((meaning) => !staying.has(meaning));
  return takenAway.length > 0 && takenAway.every((meaning) => shown.has(meaning));
}

/** The link with the baseline that this card most likely comes from. */
export function withoutPresumption(
  { presumed, ...link }: Link,
  { etag, contents }: IncomingCard,
  context: Context,
  isJustWritten: boolean,
): Link {
  if (!presumed || isJustWritten || etag === link.etag || etag === answeredEtagOf(link)) return link;
  if (wasNeverSent(link.baseline, presumed, contents.items, context)) return link;
  return { ...link, baseline: presumed, intent: undefined, isInDoubt: undefined };
}

function answeredEtagOf({ intent }: Link): string | undefined {
  return intent?.action === 'put' ? intent.answeredEtag : undefined;
}
