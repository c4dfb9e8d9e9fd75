import { groupBy } from '../../base/group-by.js';
import type { ContactRecord } from '../../books/records/record.js';
import { datedItemOf, type Fact, holdsOn, itemOf } from '../../history/facts/fact.js';
import type { DatedItem, Item } from '../../history/facts/item.js';
import { employmentOf, meaningOf } from '../../history/facts/key.js';
import { isMark, patchTraits } from '../../history/facts/traits.js';
import type { Testimony } from '../../history/merge/backfill.js';
import { fieldOf } from '../../history/v1/fields.js';
import { fromContact } from '../../history/v1/from-contact.js';
import { read, textOf } from '../../history/v1/members.js';
import { contactOn } from '../../history/v1/to-contact.js';
import type { Day } from '../../schema/day.js';
import { overlaps, validAt } from '../../schema/temporal.js';

const OWN_LINES = /^(?:FN|NICKNAME|TITLE)$/;
const isPicture = (item: Item) => item.blob !== undefined || fieldOf(item) === 'thumbnail';

/** The same for two items that are one value in V1, however vCard spells them. Nothing if V1 cannot hold the item. */
export function v1KeyOf(item: Item): string | undefined {
  const { name } = item.property;
  if (name === 'ORG') return `ORG:${read(item, 'name')};${read(item, 'department')}`;
  if (OWN_LINES.test(name) || (name === 'ADR' && employmentOf(item))) return `${name}:${textOf(item)}`;
  const field = fieldOf(item);
  if (field === 'kind') return field;
  return field && `${field}:${field === 'orcid' ? read(item, 'orcid') : textOf(item)}`;
}

/** The entries of a V1 contact: an organisation is several items, and any other is one. */
function entriesOf(items: readonly DatedItem[]): DatedItem[][] {
  return [...groupBy(items, (item) => employmentOf(item) ?? item).values()];
}

function signatureOf(entry: readonly DatedItem[]): string {
  return entry.map((item) => `${v1KeyOf(item)} ${meaningOf(item, {})} ${item.from} ${item.until}`).join('\0');
}

/** An entry in the spelling of the facts that it is about, with only those changes of type and label that V1 shows. */
function respelled(entry: readonly DatedItem[], known: readonly DatedItem[], facts: readonly Fact[]): DatedItem[] {
  const counterparts = entry.map((item) =>
    facts.findLast((fact) => v1KeyOf(fact) === v1KeyOf(item) && overlaps(item, datedItemOf(fact))),
  );
  const [head] = counterparts;
  const isPlainPost =
    head && !employmentOf(head) && entry.every(({ property }) => /^(?:ORG|TITLE)$/.test(property.name));
  return entry.map((item, index) => {
    const fact = counterparts[index];
    const namesakes = known.filter((other) => v1KeyOf(other) === v1KeyOf(item));
    const before = namesakes.at(-1);
    const { property, ...rest } = fact && before ? patchTraits(itemOf(fact), before, item) : item;
    const group = isPlainPost ? undefined : item.property.group;
    // An ORG may outlast the V1 entry of each of its titles, so a bound that we wrote ourselves states nothing.
    const bound = (end: 'from' | 'until') =>
      fact && item[end] && namesakes.some((other) => other[end] === item[end]) ? fact[end]?.day : item[end];
    return { ...rest, property: { ...property, group }, from: bound('from'), until: bound('until') };
  });
}

/**
 * What the items of a V1 contact say that the record's own V1 contact does not. V1 holds less than the facts do, so a
 * direct comparison would turn earlier names into nicknames, and end every phone number.
 */
export function testimonyOf(items: readonly DatedItem[], record: ContactRecord, day: Day): Testimony {
  const known = fromContact(contactOn(record, day));
  const signatures = new Set(entriesOf(known).map(signatureOf));
  const hasPicture = record.facts.some((fact) => fact.blob && fact.property.name === 'PHOTO');
  const hasThumbnail = record.facts.some((fact) => isPicture(fact) && holdsOn(fact, day));
  const said = items.filter((item) => !isPicture(item) || !(item.blob ? hasPicture : hasPicture || hasThumbnail));
  const entries = groupBy(entriesOf(said), (entry) => signatures.has(signatureOf(entry)));
  const confirmed = groupBy(entries.get(true)?.flat() ?? [], v1KeyOf);
  // V1 lists an earlier name as it does a nickname.
  const isListedName = (fact: Fact) =>
    fact.property.name === 'FN' && !holdsOn(fact, day) && confirmed.has(`NICKNAME:${textOf(fact)}`);
  return {
    items: (entries.get(false) ?? []).flatMap((entry) => respelled(entry, known, record.facts)),
    speaksFor(fact) {
      const identity = v1KeyOf(fact);
      if (identity === undefined || isPicture(fact) || isMark(fact.property.name) || isListedName(fact)) return false;
      const confirms = (item: DatedItem) =>
        holdsOn(fact, day) ? validAt(item, day) : overlaps(item, datedItemOf(fact));
      return !confirmed.get(identity)?.some(confirms);
    },
  };
}
