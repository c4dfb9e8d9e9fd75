import { categoriesOn, categoryName, groupsOf, isCategory } from '../../books/groups/groups.js';
import { type ContactRecord, nameOn } from '../../books/records/record.js';
import type { Reader } from '../../books/tree/transaction.js';
import { fold } from '../../history/facts/fold.js';
import { signatureOf } from '../../history/facts/key.js';
import { itemsShown, itemsTold } from '../../history/merge/baseline.js';
import { allSides, getLink } from '../links.js';
import type { FileCard, Origin } from './match.js';

// A file may be a dump of a side that we sync with. What that side cannot hold is no more a deletion there than in a sync.

/** What we sent, if the card is just what some side made of that. */
async function sentFor(reader: Reader, record: ContactRecord, { items }: FileCard) {
  for (const side of (await allSides(reader)).values()) {
    const baseline = (await getLink(reader, side, record.id))?.baseline ?? [];
    if (!baseline.some(({ sent, inert }) => sent || inert)) continue;
    const shown = itemsShown(baseline);
    if (signatureOf(shown, reader.context) === signatureOf(items, reader.context)) return itemsTold(baseline);
  }
  return undefined;
}

/** Where groups are cards, their members' own cards have no categories. */
async function categoriesOfGroups(reader: Reader, origin: Origin, record: ContactRecord) {
  const { today } = reader;
  const categories = categoriesOn(record, today);
  const groups = categories.length > 0 ? await groupsOf(reader, origin, record, today) : [];
  const names = new Set(groups.map((group) => fold(nameOn(group, today))));
  return categories.filter((fact) => names.has(fold(categoryName(fact))));
}

/** A vCard for a known record, read for what it stands for. */
export async function asMeant(
  reader: Reader,
  origin: Origin,
  record: ContactRecord,
  card: FileCard,
): Promise<FileCard> {
  if (card.testify) return card;
  const items = (await sentFor(reader, record, card)) ?? card.items;
  const unsaid = items.some(isCategory) ? [] : await categoriesOfGroups(reader, origin, record);
  const names = new Set(unsaid.map(categoryName));
  if (items === card.items && names.size === 0) return card;
  return {
    ...card,
    testify: () => ({ items, speaksFor: (fact) => !(isCategory(fact) && names.has(categoryName(fact))) }),
  };
}
