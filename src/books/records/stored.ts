import type { Bound, Fact, Revision } from '../../history/facts/fact.js';
import type { DatedItem, Item } from '../../history/facts/item.js';
import type { BaselineLine } from '../../history/merge/baseline.js';
import type { Range } from '../../schema/temporal.js';
import { AS_IS, type Codec, listOf, type Members, orJust, shape } from '../../store/codec.js';
import type { Property } from '../../vcard/card.js';
import type { ContactRecord } from './record.js';

// The stored forms of a record and its parts. docs/internals/store.md says how they may change.

// Facts and baselines are most of a store, so they have short forms, which are lists. Format 1 wrote the long forms,
// which are objects, and either is read.

const LONG_PROPERTY = shape<Property>({ group: AS_IS, name: AS_IS, params: AS_IS, value: AS_IS });
type ShortProperty = [name: string, value: string, params?: Property['params'] | null, group?: string];
const USUAL_ORDER = ['group', 'name', 'params', 'value'];

/** Whether it has no other members than those that the short form gives back, and has them in the same order. */
function isUsual(property: object): boolean {
  let last = -1;
  for (const name in property) {
    if (property[name as keyof object] === undefined) continue;
    const place = USUAL_ORDER.indexOf(name);
    if (place <= last) return false;
    last = place;
  }
  return true;
}

/** `["TEL","+44 113 496 0001",{"TYPE":["CELL"]},"item1"]`, without the last or the last two if it has none. */
const PROPERTY: Codec<Property> = {
  encode(property) {
    if (!isUsual(property)) return LONG_PROPERTY.encode(property);
    const { group, name, params, value } = property;
    if (group !== undefined) return [name, value, params ?? null, group];
    return params === undefined ? [name, value] : [name, value, params];
  },
  decode(stored) {
    if (!Array.isArray(stored)) return LONG_PROPERTY.decode(stored);
    const [name, value, params, group] = stored as ShortProperty;
    if (group === undefined) return params ? { name, params, value } : { name, value };
    return params ? { group, name, params, value } : { group, name, value };
  },
};

const BOUND = shape<Bound>({ day: AS_IS, basis: AS_IS });
const ITEM_MEMBERS: Members<Item> = { property: PROPERTY, companions: listOf(PROPERTY), blob: AS_IS, listed: AS_IS };

export const ITEM = orJust('property', PROPERTY, shape<Item>(ITEM_MEMBERS));
export const DATED_ITEM = orJust(
  'property',
  PROPERTY,
  shape<DatedItem>({ ...ITEM_MEMBERS, from: AS_IS, until: AS_IS }),
);

export const BASELINE = listOf(
  orJust('shown', DATED_ITEM, shape<BaselineLine>({ shown: DATED_ITEM, sent: ITEM, inert: AS_IS, proven: AS_IS })),
);

/** A fact in the log. */
export const FACT = shape<Fact>({
  id: AS_IS,
  ...ITEM_MEMBERS,
  from: BOUND,
  until: BOUND,
  source: AS_IS,
  rev: AS_IS,
  position: AS_IS,
});
type ShortFact = [id: Fact['id'], property: unknown, others?: Partial<Fact> | Fact['rev']];

/**
 * `[7,PROPERTY,{"until":…}]`. The source is left out if it is that of the fact before, and a REV that is then the only
 * other member stands by itself. The order of the members is kept.
 */
function shortFact(fact: Fact, previous: Fact | undefined): unknown {
  const long = FACT.encode(fact) as Record<string, unknown>;
  const [first, second, ...names] = Object.keys(long);
  if (first !== 'id' || second !== 'property') return long;
  if (names[0] === 'source' && fact.source === previous?.source) names.shift();
  if (names.length === 0) return [long.id, long.property];
  if (names.length === 1 && names[0] === 'rev') return [long.id, long.property, long.rev];
  const others: Record<string, unknown> = {};
  for (const name of names) others[name] = long[name];
  return [long.id, long.property, others];
}

function factIn(stored: unknown, previous: Fact | undefined): Fact {
  if (!Array.isArray(stored)) return FACT.decode(stored);
  const [id, short, others] = stored as ShortFact;
  const property = PROPERTY.decode(short);
  const source = previous?.source as Fact['source'];
  if (others === undefined) return { id, property, source };
  if (typeof others === 'string') return { id, property, source, rev: others };
  return Object.assign(others.source ? { id, property } : { id, property, source }, FACT.decode(others));
}

const FACTS: Codec<readonly Fact[]> = {
  encode: (facts) => facts.map((fact, index) => shortFact(fact, facts[index - 1])),
  decode(stored) {
    const facts: Fact[] = [];
    for (const fact of stored as unknown[]) facts.push(factIn(fact, facts.at(-1)));
    return facts;
  },
};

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
  restyles: AS_IS,
  facts: FACTS,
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
    property: LONG_PROPERTY.encode(property),
    companions: companions?.map((companion) => LONG_PROPERTY.encode(companion)),
    blob,
    listed,
  }));
}

/** The blobs that some stored JSON names. A contact's text cannot pass for a name, since its quotes are escaped. */
export function blobNamesIn(json: string): string[] {
  return Array.from(json.matchAll(/"blob":"([\w.]+)"/g), ([, name]) => name as string);
}
