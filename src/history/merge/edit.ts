import { groupBy } from '../../base/group-by.js';
import type { Day } from '../../schema/day.js';
import { validAt } from '../../schema/temporal.js';
import type { Contents } from '../cards/from-card.js';
import { itemOf } from '../facts/fact.js';
import { hasSameWords } from '../facts/forms.js';
import type { DatedItem, Item } from '../facts/item.js';
import { meaningOf, nameOf } from '../facts/key.js';
import { matchByKey, without } from '../facts/match.js';
import { behaviourOf, type Context } from '../facts/properties.js';
import { patchTraits, traitsOf } from '../facts/traits.js';
import { type Baseline, type BaselineLine, inShownOrder, itemBehind, itemsShown } from './baseline.js';
import { isDamage } from './cuts.js';
import { patchParts } from './parts.js';
import { withValueOf } from './style.js';

// Finds what a person did on one side. Each line of the side's baseline is looked for in its card: a line that is
// still there is kept, one that is not was removed, and the card's lines that are left over were added.

/** A line that the side still shows, perhaps with another type, label, spelling or stated range. */
export interface KeptLine {
  readonly meant: Item;
  readonly before: DatedItem;
  readonly after: DatedItem;
  /** It has the same words as before, divided otherwise among its parts. */
  readonly isRestructured?: boolean;
}

/** What a person did on one side: the difference between its card and its own baseline, in terms of our items. */
export interface Edit {
  readonly kept: readonly KeptLine[];
  readonly removed: readonly Item[];
  readonly added: readonly DatedItem[];
  /** What we sent and the side does not show. */
  readonly hidden: readonly Item[];
  /** A note that the side showed, as it showed it, and has now changed or cleared. */
  readonly oldNote: Item | undefined;
  /** The kept and the added lines, in the card's order. */
  readonly lines: readonly DatedItem[];
  /** The added lines that stand just where a removed one of their kind stood. */
  readonly corrections: readonly DatedItem[];
  /** The properties whose kept lines stand in a new order. */
  readonly reordered: ReadonlySet<string>;
  readonly baseline: Baseline;
}

type SideCard = Pick<Contents, 'items' | 'unknown'>;

/** The baseline of a side that shows these items. One whose stated range does not hold stands for no current fact. */
function baselineOn(items: readonly DatedItem[], today: Day): Baseline {
  return items.map((shown) => (validAt(shown, today) ? { shown } : { shown, inert: true }));
}

function pairWith(lines: Baseline, form: 'shown' | 'sent', items: readonly DatedItem[], context: Context) {
  const owners = new Map(lines.flatMap((line) => (line[form] ? [[line[form], line] as const] : [])));
  const pairs = new Map<BaselineLine, DatedItem>();
  for (const [own, item] of matchByKey([...owners.keys()], items, context)) pairs.set(owners.get(own) ?? {}, item);
  return pairs;
}

function reorderedIn(kept: readonly KeptLine[], items: readonly DatedItem[]): Set<string> {
  const indexes = new Map(items.map((item, index) => [item, index]));
  const reordered = new Set<string>();
  const lastIndexes = new Map<string, number>();
  for (const { after } of kept) {
    const [name, index] = [nameOf(after), indexes.get(after) ?? 0];
    if (index < (lastIndexes.get(name) ?? 0)) reordered.add(name);
    lastIndexes.set(name, index);
  }
  return reordered;
}

/** One comparison of a card with a baseline, line by line. */
class Comparison {
  private readonly kept: KeptLine[] = [];
  private readonly removed: Item[] = [];
  private readonly added: DatedItem[] = [];
  private readonly hidden: Item[] = [];
  private readonly baseline: BaselineLine[] = [];
  private readonly rewrittenAndGone: { shown: DatedItem; meant: Item }[] = [];
  private oldNote: Item | undefined;
  /** For a line that stands for more than it shows, the whole. */
  private readonly wholes = new Map<DatedItem, DatedItem>();

  private readonly lines: Baseline;
  private readonly present: readonly DatedItem[];
  private readonly pairs: Map<BaselineLine, DatedItem>;
  /** The card's lines that no line of the baseline accounts for yet. */
  private readonly fresh: Set<DatedItem>;

  constructor(
    old: Baseline,
    private readonly card: SideCard,
    private readonly today: Day,
    private readonly context: Context,
  ) {
    this.present = card.items.filter((item) => validAt(item, today));
    this.lines = old.filter(({ shown }) => !shown || validAt(shown, today));
    const asShown = pairWith(this.lines, 'shown', this.present, context);
    const asSent = pairWith(
      without(this.lines, asShown.keys()),
      'sent',
      without(this.present, asShown.values()),
      context,
    );
    this.pairs = new Map([...asShown, ...asSent]);
    this.fresh = new Set(without(card.items, this.pairs.values()));
  }

  result(): Edit {
    for (const line of this.lines) this.compare(line);
    // Where several of a kind went, one's label could go to another's successor.
    for (const [gone, ...others] of groupBy(this.rewrittenAndGone, ({ shown }) => nameOf(shown)).values())
      if (gone && others.length === 0) this.followCorrection(gone.shown, gone.meant);
    const { kept, removed, hidden, oldNote, card } = this;
    return {
      kept,
      removed,
      added: [...this.added, ...this.fresh],
      hidden,
      oldNote,
      lines: card.items.map((item) => this.wholes.get(item) ?? item),
      corrections: this.corrections(),
      reordered: reorderedIn(kept, card.items),
      baseline: inShownOrder([...this.baseline, ...baselineOn([...this.fresh], this.today)], card.items),
    };
  }

  private corrections(): DatedItem[] {
    if (this.removed.length === 0) return [];
    const removed = new Set<Item | undefined>(this.removed);
    const before = groupBy(this.lines, ({ shown }) => (shown ? nameOf(shown) : ''));
    return [...groupBy(this.present, nameOf)].flatMap(([name, items]) => {
      const lines = before.get(name) ?? [];
      if (lines.length !== items.length) return [];
      return items
        .filter((_, place) => removed.has(itemBehind(lines[place] ?? {})))
        .flatMap((item) => (this.fresh.has(item) ? item : (this.wholes.get(item) ?? [])));
    });
  }

  private takeFresh(fits: (item: DatedItem) => boolean): DatedItem | undefined {
    const item = [...this.fresh].find((other) => validAt(other, this.today) && fits(other));
    if (item) this.fresh.delete(item);
    return item;
  }

  private lineFor(shown: DatedItem, sent: Item): BaselineLine {
    return meaningOf(shown, this.context) === meaningOf(sent, this.context) ? { shown } : { shown, sent: itemOf(sent) };
  }

  /** A server's rewriting can make two of our values look the same, and the card is then read as having one such line. */
  private collapsedInto(shown: Item): DatedItem | undefined {
    const meaning = meaningOf(shown, this.context);
    const isIt = (other: Item | undefined) =>
      other?.property.name === shown.property.name && meaningOf(other, this.context) === meaning;
    return this.lines.some((line) => line.sent && isIt(line.shown)) ? this.present.find(isIt) : undefined;
  }

  private compare(line: BaselineLine): void {
    const { shown, proven } = line;
    const meant = itemBehind(line);
    const after =
      this.pairs.get(line) ?? (shown && (this.collapsedInto(shown) ?? this.takeFresh((item) => isDamage(item, shown))));

    if (!meant) {
      if (after) this.baseline.push({ shown: after, inert: true });
    } else if (after) {
      const before = shown ?? meant;
      this.kept.push({ meant, before, after });
      this.baseline.push({ ...this.lineFor(after, patchTraits(meant, before, after)), proven });
    } else if (!shown || this.card.unknown.includes(shown.property.name)) {
      this.hidden.push(meant);
      this.baseline.push({ sent: itemOf(meant) });
    } else if (nameOf(shown) === 'NOTE') this.noteChanged(line, shown, meant);
    else if (behaviourOf(nameOf(shown)).structured) this.partsChanged(line, shown, meant);
    else {
      this.removed.push(meant);
      if (line.sent) this.rewrittenAndGone.push({ shown, meant });
    }
  }

  /**
   * A corrected value keeps the types and label that its side could not store, and gains none that the side gives to
   * every such line. It is known by standing between the same neighbours, and looking as the old one did.
   */
  private followCorrection(shown: DatedItem, meant: Item): void {
    const isOfItsKind = (item: Item) => nameOf(item) === nameOf(shown);
    const staying = new Set(this.kept.flatMap(({ before, after }) => [before, after]).filter(isOfItsKind));
    const placeAmong = (items: readonly DatedItem[], item: DatedItem) =>
      items.slice(0, items.indexOf(item)).filter((other) => staying.has(other)).length;
    const place = placeAmong(itemsShown(this.lines), shown);
    const successor = this.takeFresh(
      (item) =>
        isOfItsKind(item) &&
        placeAmong(this.present, item) === place &&
        traitsOf(item).join() === traitsOf(shown).join(),
    );
    if (successor) this.addAs(successor, patchTraits(successor, shown, meant));
  }

  /** Adds a line of the card as the whole that it stands for. */
  private addAs(line: DatedItem, whole: DatedItem): void {
    this.added.push(whole);
    this.wholes.set(line, whole);
    this.baseline.push(this.lineFor(line, whole));
  }

  private noteChanged({ sent }: BaselineLine, shown: DatedItem, meant: Item): void {
    this.oldNote ??= shown;
    // The side held only a part of this note, so its new one is merged with ours instead of replacing it.
    const isMerged = sent !== undefined && [...this.fresh].some((item) => nameOf(item) === 'NOTE');
    if (!isMerged) this.removed.push(meant);
  }

  private partsChanged({ sent, proven }: BaselineLine, shown: DatedItem, meant: Item): void {
    const restructured = this.takeFresh((item) => hasSameWords(item, shown));
    if (restructured) {
      // A side that holds only a part of the value cannot say how the whole is divided.
      const isWhole = hasSameWords(shown, meant);
      const patched = patchTraits(meant, shown, restructured);
      this.kept.push({ meant, before: shown, after: restructured, isRestructured: isWhole });
      this.baseline.push({
        ...this.lineFor(restructured, isWhole ? withValueOf(patched, restructured) : patched),
        proven,
      });
      return;
    }

    this.removed.push(meant);
    const successor = sent && this.takeFresh((item) => nameOf(item) === nameOf(shown));
    if (successor) this.addAs(successor, patchParts(meant, shown, successor));
  }
}

export function editOf(old: Baseline, card: SideCard, today: Day, context: Context): Edit {
  if (old.length > 0) return new Comparison(old, card, today, context).result();
  const { items } = card;
  const nothing = { kept: [], removed: [], hidden: [], oldNote: undefined, reordered: new Set<string>() };
  return { ...nothing, added: items, lines: items, corrections: [], baseline: baselineOn(items, today) };
}
