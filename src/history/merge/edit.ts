import type { Day } from '../../schema/day.js';
import { validAt } from '../../schema/temporal.js';
import { splitValue, unescapeText } from '../../vcard/text.js';
import type { Contents } from '../cards/from-card.js';
import { itemOf } from '../facts/fact.js';
import type { DatedItem, Item } from '../facts/item.js';
import { meaningOf, nameOf } from '../facts/key.js';
import { matchByKey, without } from '../facts/match.js';
import { behaviourOf, type Context, tidy } from '../facts/properties.js';
import { patchTraits } from '../facts/traits.js';
import { type Baseline, type BaselineLine, itemBehind } from './baseline.js';
import { isDamage } from './cuts.js';

/** A line that the side still shows, perhaps with another type, label or stated range. */
export interface KeptLine {
  readonly meant: Item;
  readonly before: DatedItem;
  readonly after: DatedItem;
}

/** What a person did on one side: the difference between its card and its own baseline, in terms of our items. */
export interface Edit {
  readonly kept: readonly KeptLine[];
  readonly removed: readonly Item[];
  readonly added: readonly DatedItem[];
  /** What we sent and the side does not show. */
  readonly hidden: readonly Item[];
  /** The note, as the side showed it, that an added note replaces. */
  readonly oldNote: Item | undefined;
  readonly baseline: Baseline;
}

/** An edit to a name or address of which the side holds only a part, applied to the whole. */
function patchComponents(whole: Item, before: Item, after: DatedItem): DatedItem {
  const [ours = [], old = [], now = []] = [whole, before, after].map(({ property }) => splitValue(property.value, ';'));
  const same = (index: number) => tidy(unescapeText(old[index] ?? '')) === tidy(unescapeText(now[index] ?? ''));
  const components = Array.from({ length: Math.max(ours.length, now.length) }, (_, index) => index);
  // With its first component replaced, an ORG is another employer; with none left, an ADR is another place.
  const isRelated = after.property.name === 'ORG' ? same(0) : components.some((index) => same(index) && now[index]);
  if (!isRelated) return after;
  const value = components.map((index) => (same(index) ? ours[index] : now[index]) ?? '').join(';');
  return { ...after, property: { ...after.property, value } };
}

function pairWith(pairings: Baseline, side: 'shown' | 'sent', items: readonly DatedItem[], context: Context) {
  const owners = new Map(pairings.flatMap((pairing) => (pairing[side] ? [[pairing[side], pairing] as const] : [])));
  const pairs = new Map<BaselineLine, DatedItem>();
  for (const [own, item] of matchByKey([...owners.keys()], items, context)) pairs.set(owners.get(own) ?? {}, item);
  return pairs;
}

export function editOf(old: Baseline, card: Pick<Contents, 'items' | 'unknown'>, today: Day, context: Context): Edit {
  const pairingOf = (shown: DatedItem): BaselineLine => (validAt(shown, today) ? { shown } : { shown, inert: true });
  if (old.length === 0)
    return {
      kept: [],
      removed: [],
      added: card.items,
      hidden: [],
      oldNote: undefined,
      baseline: card.items.map(pairingOf),
    };
  const present = card.items.filter((item) => validAt(item, today));
  const lines = old.filter(({ shown }) => !shown || validAt(shown, today));
  const pairs = pairWith(lines, 'shown', present, context);
  for (const pair of pairWith(without(lines, pairs.keys()), 'sent', without(present, pairs.values()), context)) {
    pairs.set(...pair);
  }
  const fresh = new Set(without(card.items, pairs.values()));
  const take = (fits: (item: DatedItem) => boolean) => {
    for (const item of fresh) if (validAt(item, today) && fits(item) && fresh.delete(item)) return item;
    return undefined;
  };

  const edit = { kept: [] as KeptLine[], removed: [] as Item[], added: [] as DatedItem[], hidden: [] as Item[] };
  const baseline: BaselineLine[] = [];
  const paired = (shown: DatedItem, sent: Item): BaselineLine =>
    meaningOf(shown, context) === meaningOf(sent, context) ? { shown } : { shown, sent: itemOf(sent) };
  // A server's rewriting can make two of our values look the same, and the card is then read as having one such line.
  const collapsedInto = (shown: Item) => {
    const isIt = (other: Item | undefined) =>
      other?.property.name === shown.property.name && meaningOf(other, context) === meaningOf(shown, context);
    return lines.some((line) => line.sent && isIt(line.shown)) ? present.find(isIt) : undefined;
  };
  let oldNote: Item | undefined;

  for (const line of lines) {
    const { shown, sent } = line;
    const meant = itemBehind(line);
    const after = pairs.get(line) ?? (shown && (collapsedInto(shown) ?? take((item) => isDamage(item, shown))));
    if (!meant) {
      if (after) baseline.push({ shown: after, inert: true });
    } else if (after) {
      const before = shown ?? meant;
      edit.kept.push({ meant, before, after });
      baseline.push({ ...paired(after, patchTraits(meant, before, after)), proven: line.proven });
    } else if (!shown || card.unknown.includes(shown.property.name)) {
      edit.hidden.push(meant);
      baseline.push({ sent: itemOf(meant) });
    } else {
      const name = nameOf(shown);
      if (name === 'NOTE') oldNote ??= shown;
      // The side held only a part of this note, so its new one is merged with ours instead of replacing it.
      if (name === 'NOTE' && sent && [...fresh].some((item) => nameOf(item) === name)) continue;
      edit.removed.push(meant);
      const successor = sent && behaviourOf(name).structured ? take((item) => nameOf(item) === name) : undefined;
      if (!successor) continue;
      const whole = patchComponents(meant, shown, successor);
      edit.added.push(whole);
      baseline.push(paired(successor, whole));
    }
  }
  for (const shown of fresh) {
    edit.added.push(shown);
    baseline.push(pairingOf(shown));
  }
  return { ...edit, oldNote, baseline };
}
