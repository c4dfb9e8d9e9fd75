import type { Bound, Fact, Revision } from '../../history/facts/fact.js';
import type { DatedItem, Item } from '../../history/facts/item.js';
import type { BaselineLine } from '../../history/merge/baseline.js';
import type { Range } from '../../schema/temporal.js';
import { AS_IS, listOf, type Members, shape } from '../../store/codec.js';
import type { Property } from '../../vcard/card.js';
import type { ContactRecord } from './record.js';

// The stored forms of a record and its parts. docs/internals/store.md says how they may change.

const PROPERTY = shape<Property>({ group: AS_IS, name: AS_IS, params: AS_IS, value: AS_IS });
const BOUND = shape<Bound>({ day: AS_IS, basis: AS_IS });
const ITEM_MEMBERS: Members<Item> = { property: PROPERTY, companions: listOf(PROPERTY), blob: AS_IS, listed: AS_IS };

export const ITEM = shape<Item>(ITEM_MEMBERS);

export const FACT = shape<Fact>({
  id: AS_IS,
  ...ITEM_MEMBERS,
  from: BOUND,
  until: BOUND,
  source: AS_IS,
  rev: AS_IS,
});

export const BASELINE = listOf(
  shape<BaselineLine>({
    shown: shape<DatedItem>({ ...ITEM_MEMBERS, from: AS_IS, until: AS_IS }),
    sent: ITEM,
    inert: AS_IS,
    proven: AS_IS,
  }),
);

export const RANGE = shape<Range>({ from: AS_IS, until: AS_IS });
export const REVISIONS = listOf(shape<Revision>({ day: AS_IS, basis: AS_IS, source: AS_IS, digest: AS_IS }));

export const RECORD = shape<ContactRecord>({
  id: AS_IS,
  uid: AS_IS,
  hasMadeUid: AS_IS,
  handle: AS_IS,
  books: AS_IS,
  aliases: AS_IS,
  effective: RANGE,
  mergedInto: AS_IS,
  isDerived: AS_IS,
  runs: AS_IS,
  facts: listOf(FACT),
  lastFactId: AS_IS,
  revisions: REVISIONS,
  rev: AS_IS,
  // The V1 schema is published, and so is a stored form already.
  contact: AS_IS,
});

/**
 * The items as a device's ETag hashes them. Devices keep their ETags, so this text must never change for the same
 * items. A property's members stand in the order in which they were stored, which therefore counts as data.
 */
export function hashedForm(items: readonly Item[]): unknown {
  return items.map(({ property, companions, blob, listed }) => ({
    property: PROPERTY.encode(property),
    companions: companions?.map((companion) => PROPERTY.encode(companion)),
    blob,
    listed,
  }));
}
