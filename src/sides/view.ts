import {
  categoriesOn,
  categoryName,
  categoryOf,
  groupsOf,
  isCategory,
  isMember,
  leaveExpired,
  membersAmong,
  memberValue,
  turnIntoGroups,
} from '../books/groups/groups.js';
import { type ContactRecord, isPresentIn, nameOn } from '../books/records/record.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import { isGroup, project } from '../history/cards/project.js';
import { fold } from '../history/facts/fold.js';
import type { Item } from '../history/facts/item.js';
import { bareUid } from '../history/facts/properties.js';
import { itemsTold } from '../history/merge/baseline.js';
import type { Day } from '../schema/day.js';
import { getLink, type Link, type Side } from './links.js';

/** A side, or a file, which has no links. */
type Viewer = Omit<Side, 'id' | 'source'> & { readonly id?: string };

const wantsCards = (viewer: Viewer) => viewer.groups === 'apple' || viewer.groups === 'vcard4';

const linkOf = (reader: Reader, { id }: Viewer, record: ContactRecord) =>
  id === undefined ? undefined : getLink(reader, { id }, record.id);

/** A group card that a side already holds stays a card there, whatever its style. */
export async function showsAsCard(reader: Reader, viewer: Viewer, group: ContactRecord): Promise<boolean> {
  if (wantsCards(viewer) || (viewer.groups === 'keep' && !group.isDerived)) return true;
  return (await linkOf(reader, viewer, group)) !== undefined;
}

/** Likewise the categories that a side already holds. */
function categoriesTold(link: Link | undefined): Set<string> {
  const told = itemsTold(link?.baseline ?? []);
  return new Set(told.filter(isCategory).map((item) => fold(categoryName(item))));
}

async function withSideUids(reader: Reader, viewer: Viewer, items: readonly Item[]): Promise<Item[]> {
  const members = await membersAmong(reader, viewer, items);
  const translated: Item[] = [];
  const seen = new Set<string>();
  for (const item of items) {
    const written = bareUid(item.property.value);
    const member = isMember(item) ? members.get(written) : undefined;
    const uid = member && ((await linkOf(reader, viewer, member))?.uid ?? member.uid);
    if (uid === undefined) translated.push(item);
    else if (!seen.has(uid)) {
      seen.add(uid);
      translated.push(
        bareUid(uid) === written ? item : { ...item, property: { ...item.property, value: memberValue(uid) } },
      );
    }
  }
  return translated;
}

/**
 * The one way out: the record's projection as this side is shown it, with groups in the side's style and members under
 * the side's UIDs. Nothing if the side is not to hold the record at all.
 */
export async function viewOf(
  reader: Reader,
  viewer: Viewer,
  record: ContactRecord,
  link: Link | undefined,
  day: Day = reader.today,
): Promise<Item[] | undefined> {
  if (!isPresentIn(record, viewer, day)) return undefined;
  const items = project(record, day, reader.context);
  if (isGroup(items))
    return (await showsAsCard(reader, viewer, record)) ? withSideUids(reader, viewer, items) : undefined;
  if (wantsCards(viewer)) {
    const told = categoriesTold(link);
    return items.filter((item) => !isCategory(item) || told.has(fold(categoryName(item))));
  }
  const own = new Set(items.filter(isCategory).map((item) => fold(categoryName(item))));
  for (const group of await groupsOf(reader, viewer, record, day)) {
    const name = nameOn(group, day);
    if (own.has(fold(name)) || (await showsAsCard(reader, viewer, group))) continue;
    own.add(fold(name));
    items.push(categoryOf(name));
  }
  return items;
}

/** Brings the groups in step with these records' categories, before a side is shown them. */
export function prepareGroups(writer: Writer, side: Side, records: readonly ContactRecord[]): Promise<void> {
  return writer.derive(async () => {
    for (const record of records) await leaveExpired(writer, side, record);
    if (wantsCards(side)) await makeGroups(writer, side, records);
  });
}

/** For a side that knows groups only as cards. */
async function makeGroups(writer: Writer, side: Side, records: readonly ContactRecord[]): Promise<void> {
  const categories = [];
  for (const record of records) {
    const facts = categoriesOn(record, writer.today);
    if (facts.length === 0 || !isPresentIn(record, side, writer.today)) continue;
    const told = categoriesTold(await getLink(writer, side, record.id));
    for (const fact of facts) {
      if (!told.has(fold(categoryName(fact))))
        categories.push({ record, name: categoryName(fact), source: fact.source });
    }
  }
  await turnIntoGroups(writer, side, categories);
}
