import type { Day } from '../../schema/day.js';
import type { Property } from '../../vcard/card.js';

/**
 * One thing that a card says: a property with its companions. A fact is an item with a history.
 *
 * Items that share `property.group` belong together: an `orgN` group is one employment, an ORG with its TITLE, EMAIL,
 * URL and ADR. Parameters named `X-SORTAL-*` are marks for the V1 mapping; only a history export shows them.
 */
export interface Item {
  readonly property: Property;
  /** The lines that describe it, such as `X-ABLABEL` and `X-ABADR`. They have no group of their own. */
  readonly companions?: readonly Property[];
  /** Inline binary data, as the name of its blob (`<hash>.jpeg`). The property's value is then empty. */
  readonly blob?: string;
  /** Set on each value but the first of a list such as `NICKNAME:Al,Bo`, which is one item a value. */
  readonly listed?: true;
}

/** An item with the range in which it holds; `until` is exclusive. */
export interface DatedItem extends Item {
  readonly from?: Day;
  readonly until?: Day;
}

/** The text of the item's `X-ABLabel`, still escaped. */
export function labelOf(item: Item): string | undefined {
  return item.companions?.find((companion) => companion.name === 'X-ABLABEL')?.value;
}

export const isContactPoint = ({ property }: Item) => property.name === 'EMAIL' || property.name === 'TEL';
