import type { Day, Instant } from '../../schema/day.js';
import { validAt } from '../../schema/temporal.js';
import type { Contents } from '../cards/from-card.js';
import { fillersFor } from '../cards/project.js';
import type { Dating, Moment } from '../facts/dating.js';
import { type History, nextRev, type Source, withRevision } from '../facts/fact.js';
import type { Item } from '../facts/item.js';
import { distinct, meaningOf, unreplaced } from '../facts/key.js';
import type { Context } from '../facts/properties.js';
import type { Baseline } from './baseline.js';
import { editOf } from './edit.js';
import { Ranges } from './ranges.js';
import { Reviser } from './reviser.js';
import type { Clash } from './rivals.js';

/** Who revised a record, and when. */
interface Occasion extends Dating {
  readonly source: Source;
  readonly moment: Moment;
  readonly digest?: string | undefined;
  /** For a card that is not a whole revision: it ends and replaces nothing. */
  readonly addsOnly?: boolean;
  /** Set for a side's own card: a new order or spelling in it is a person's choice. */
  readonly hasStyle?: boolean;
  /** The day whose facts the baseline stands for, if not today. */
  readonly asOf?: Day;
}

export interface Revised<Kind extends History> {
  /** The same object if the card told us nothing new. */
  readonly history: Kind;
  /** The side's baseline from now on. */
  readonly baseline: Baseline;
  readonly clashes: readonly Clash[];
  /** What the side did, in our terms. */
  readonly added: readonly Item[];
  readonly removed: readonly Item[];
  /** The values that it ended with nothing in their place. */
  readonly stripped: readonly Item[];
  /** The values that it brought back after they had ended. */
  readonly revived: readonly Item[];
  /** Whether the card differs from the baseline, even if the record knew as much already. */
  readonly isEdited: boolean;
}

/** The moment that a revision stands for, which becomes the REV of the record's cards. */
function instantOfRevision({ rev, date, moment }: Occasion): Instant {
  if (rev && date.basis === 'rev') return rev;
  return date.day < moment.today ? (`${date.day}T12:00:00.000Z` as Instant) : moment.now;
}

/**
 * The one way in. Applies to a history the difference between a side's card and that side's own baseline, so that
 * what a side never showed is never taken for removed. With no baseline the side is new to the record, and we do not
 * know when its values began.
 */
export function revise<Kind extends History>(
  history: Kind,
  baseline: Baseline | undefined,
  card: Pick<Contents, 'items' | 'unknown'>,
  occasion: Occasion,
  context: Context,
): Revised<Kind> {
  const { source, date, digest } = occasion;
  const today = occasion.asOf ?? occasion.moment.today;
  const items = distinct(
    card.items,
    context,
    ({ from, until, property }) =>
      // A V1 contact may list one entry twice, and marks the second.
      `${from} ${until} ${Object.entries(property.params ?? {}).filter(([name]) => name.startsWith('X-SORTAL-'))}`,
  );
  const edit = editOf(baseline ?? [], { items, unknown: card.unknown }, today, context);
  const isFirst = history.revisions.length === 0;
  const { rev: revOfCard, addsOnly, hasStyle } = occasion;
  const isNewSide = !baseline && (isFirst || !addsOnly);
  const ranges = new Ranges(history, { source, date, rev: revOfCard, today, isNewSide, addsOnly, hasStyle }, context);

  // The FN or N that we made up for a card is not news when it comes back.
  const fillers = isFirst ? [] : fillersFor(ranges.facts.on(today)).map((item) => meaningOf(item, context));
  const added =
    fillers.length > 0 ? edit.added.filter((item) => !fillers.includes(meaningOf(item, context))) : edit.added;
  const reviser = new Reviser(ranges, { ...edit, added });
  reviser.apply();

  const hasChanged = isFirst || ranges.facts.hasChanged;
  const revisions =
    hasChanged || digest
      ? withRevision(history.revisions, { day: date.day, basis: date.basis, source, digest })
      : history.revisions;
  const rev = hasChanged ? nextRev(history.rev, instantOfRevision(occasion), occasion.moment.now) : history.rev;
  return {
    history:
      hasChanged || revisions !== history.revisions
        ? { ...history, ...ranges.facts.result(), revisions, rev }
        : history,
    baseline: edit.baseline,
    clashes: reviser.clashes,
    added,
    removed: edit.removed,
    stripped: unreplaced(
      reviser.ended,
      added.filter((item) => validAt(item, today)),
    ),
    revived: reviser.revived,
    isEdited: hasChanged || added.length > 0 || edit.removed.length > 0,
  };
}
