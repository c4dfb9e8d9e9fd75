import type { RecordId } from '../../books/records/record.js';
import { AS_IS, shape, variants } from '../../store/codec.js';
import { defineSideTable, defineTable } from '../../store/table.js';
import type { Link } from '../links.js';

// A client may name a card after its person. So hrefs are kept in links alone, which `forget` erases.

/** A card as it was once sent to a device. */
export type SentCard = Pick<Link, 'baseline' | 'etag' | 'rev' | 'revisedOn'>;

/** Its `etag` is that of the version in `baseline`, and is unset if we never served the card as the device wrote it. */
export interface DeviceLink extends Link {
  /** How the client wrote `href`, if otherwise than we would. Some compare hrefs letter for letter. */
  readonly spelling?: string | undefined;
  /** The card was sent with every semicolon escaped, so the client has cut no value at one. */
  readonly isEscaped?: true | undefined;
  /** Where the card was before, and the position in the feed at which it left. */
  readonly left?: readonly { readonly href: string; readonly at: number }[] | undefined;
  /** What the device was sent before, oldest first. It still holds one if the later replies never reached it. */
  readonly earlier?: SentCard | readonly SentCard[] | undefined;
}

/** One record in a device's listing. */
export interface ListingEntry {
  /** Null once the card is gone. */
  readonly etag: string | null;
  /** The position in the feed at which it last changed. No two entries share one. */
  readonly at: number;
  /** The position from which the device may know of the card. */
  readonly since?: number | undefined;
  /** The client chose its href, which is in its link. */
  readonly isNamed?: true | undefined;
  /** The device holds something else, and must be told of the card even if it has not changed. */
  readonly isDue?: true | undefined;
}

/** How far a device's entries are up to date. */
export interface Progress {
  /** How much of the feed they cover. */
  readonly cursor: number;
  /** The latest `at` among them. */
  readonly changedAt: number;
  /** How many have a card. */
  readonly size: number;
  /** Made anew with each `changedAt`. */
  readonly stamp?: string | undefined;
}

/** By record. */
export const entriesOf = defineSideTable(
  'entries',
  shape<ListingEntry>({ etag: AS_IS, at: AS_IS, since: AS_IS, isNamed: AS_IS, isDue: AS_IS }),
);

/** Each `changedAt` that there has been, by its stamp. A store that is put back from a backup uses positions twice. */
export const stampsOf = defineSideTable<number>('stamps', AS_IS);

/** By the id of the device's side, as is the next. */
export const PROGRESS = defineTable(
  'listings',
  shape<Progress>({ cursor: AS_IS, changedAt: AS_IS, size: AS_IS, stamp: AS_IS }),
);

/** The card that an Apple device takes for its owner's: a record, or an href at which there was none. */
export const ME_CARDS = defineTable(
  'me-cards',
  variants<{ readonly record: RecordId } | { readonly href: string }>({ record: AS_IS, href: AS_IS }),
);
