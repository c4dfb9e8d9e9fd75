import { groupBy } from '../../base/group-by.js';
import { type Fact, holdsOn, type Source } from '../../history/facts/fact.js';
import { fold } from '../../history/facts/fold.js';
import type { Item } from '../../history/facts/item.js';
import { nameOf } from '../../history/facts/key.js';
import { bareUid, type Context, KIND, MEMBER } from '../../history/facts/properties.js';
import { type Amendment, amend } from '../../history/merge/amend.js';
import type { Day } from '../../schema/day.js';
import { escapeText, escapeUri, unescapeText } from '../../vcard/text.js';
import {
  type ContactRecord,
  existsOn,
  isGroupOn,
  isInScope,
  isPresentIn,
  nameOn,
  type Scope,
} from '../records/record.js';
import { newRecord, saveRecord } from '../records/save.js';
import { groupKey, lookUp, memberKey, uidKey } from '../search/index-keys.js';
import { INDEX } from '../tree/tables.js';
import type { Reader, Writer } from '../tree/transaction.js';

// A group is a record whose MEMBER facts name its members by any of their UIDs. A category is the same thing seen from
// the member: the functions here keep the two in step, and `view.ts` shows each side the one that it understands.

export const isMember = (item: Item) => item.property.name.endsWith('MEMBER') && nameOf(item) === MEMBER;
export const isCategory = (item: Item) => item.property.name === 'CATEGORIES';
export const categoryName = (item: Item) => unescapeText(item.property.value).trim();
export const categoryOf = (name: string): Item => ({ property: { name: 'CATEGORIES', value: escapeText(name) } });

export const categoriesOn = ({ facts }: ContactRecord, day: Day) =>
  facts.filter((fact) => isCategory(fact) && holdsOn(fact, day));

const foldedName = (category: Item) => fold(categoryName(category));

export function memberValue(uid: string): string {
  return escapeUri(/^urn:uuid:/i.test(uid) ? uid : `urn:uuid:${uid}`);
}

function membershipsOf(group: ContactRecord, record: ContactRecord, day: Day): Fact[] {
  const uids = new Set([record.uid, ...record.aliases].map(bareUid));
  return group.facts.filter((fact) => holdsOn(fact, day) && isMember(fact) && uids.has(bareUid(fact.property.value)));
}

/** The records that MEMBER items name, by `bareUid`. */
export async function membersAmong(
  reader: Reader,
  scope: Scope,
  items: Iterable<Item>,
): Promise<Map<string, ContactRecord>> {
  const members = new Map<string, ContactRecord>();
  for (const item of items) {
    const uid = isMember(item) ? bareUid(item.property.value) : undefined;
    if (uid === undefined || members.has(uid)) continue;
    const holders = (await lookUp(reader, [uidKey(uid)])).filter(
      (record) => !record.mergedInto && isInScope(record, scope),
    );
    const member = holders.find((record) => existsOn(record, reader.today)) ?? holders[0];
    if (member) members.set(uid, member);
  }
  return members;
}

/** The context in which two UIDs of one member are the same value. */
export async function contextFor(reader: Reader, scope: Scope, items: Iterable<Item>): Promise<Context> {
  const members = await membersAmong(reader, scope, items);
  if (members.size === 0) return reader.context;
  return { ...reader.context, members: new Map(Array.from(members, ([uid, { id }]) => [uid, id])) };
}

export async function groupsOf(
  reader: Reader,
  scope: Scope,
  record: ContactRecord,
  day: Day,
): Promise<ContactRecord[]> {
  const groups = await lookUp(reader, [record.uid, ...record.aliases].map(memberKey));
  return groups.filter((group) => isPresentIn(group, scope, day) && membershipsOf(group, record, day).length > 0);
}

/** The groups that name one of these UIDs as a member, or ever did. */
export const groupsNaming = (reader: Reader, uids: Iterable<string>) => lookUp(reader, Array.from(uids, memberKey));

/** Whether there is any such group. It opens none. */
export async function isNamedByGroup({ data }: Reader, uid: string): Promise<boolean> {
  return (await data.get(INDEX, memberKey(uid))) !== undefined;
}

export async function groupNamed(reader: Reader, scope: Scope, name: string): Promise<ContactRecord | undefined> {
  const { today } = reader;
  return (await lookUp(reader, [groupKey(name)])).find(
    (group) => isPresentIn(group, scope, today) && fold(nameOn(group, today)) === fold(name),
  );
}

function amendAndSave(writer: Writer, record: ContactRecord, amendment: Amendment, source: Source) {
  return saveRecord(
    writer,
    record,
    amend(record, amendment, { source, moment: writer.moment }, writer.context),
    source,
  );
}

export async function join(
  writer: Writer,
  group: ContactRecord,
  records: readonly ContactRecord[],
  source: Source,
): Promise<void> {
  const present = new Set(
    group.facts
      .filter((fact) => holdsOn(fact, writer.today) && isMember(fact))
      .map((fact) => bareUid(fact.property.value)),
  );
  const add = records
    .filter(({ uid, aliases }) => ![uid, ...aliases].some((one) => present.has(bareUid(one))))
    .map(({ uid }) => ({ property: { name: MEMBER, value: memberValue(uid) } }));
  if (add.length > 0) await amendAndSave(writer, group, { add }, source);
}

/** Makes each record a member of the group that each of the given categories names, and makes the groups as needed. */
export async function turnIntoGroups(
  writer: Writer,
  scope: Scope,
  categories: readonly { readonly record: ContactRecord; readonly name: string; readonly source: Source }[],
): Promise<void> {
  for (const entries of groupBy(categories, ({ name }) => fold(name)).values()) {
    const [first] = entries;
    if (!first) continue;
    const { name, source } = first;
    const add = [{ property: { name: 'FN', value: escapeText(name) } }, { property: { name: KIND, value: 'group' } }];
    const made = () =>
      amend(
        { ...newRecord(scope.book), isDerived: true as const },
        { add },
        { source, moment: writer.moment },
        writer.context,
      );
    const group = (await groupNamed(writer, scope, name)) ?? (await saveRecord(writer, undefined, made(), source));
    await join(
      writer,
      group,
      entries.map(({ record }) => record),
      source,
    );
  }
}

/** The names of the categories that a change has taken from a record. */
export function droppedCategories({ today }: Reader, before: ContactRecord, after: ContactRecord): string[] {
  const kept = categoriesOn(after, today).map(foldedName);
  return categoriesOn(before, today)
    .map(foldedName)
    .filter((name) => !kept.includes(name));
}

/** A record that loses a category leaves the group of that name. `ends` can spare a membership. */
export async function leave(
  writer: Writer,
  scope: Scope,
  record: ContactRecord,
  names: readonly string[],
  source: Source,
  ends: (group: ContactRecord, membership: Fact) => boolean | Promise<boolean> = () => true,
): Promise<void> {
  if (names.length === 0) return;
  const folded = new Set(names.map(fold));
  for (const group of await groupsOf(writer, scope, record, writer.today)) {
    if (!folded.has(fold(nameOn(group, writer.today)))) continue;
    const remove: Fact[] = [];
    for (const fact of membershipsOf(group, record, writer.today)) if (await ends(group, fact)) remove.push(fact);
    if (remove.length > 0) await amendAndSave(writer, group, { remove }, source);
  }
}

/** A membership that began while a category held ends when that reaches its stated end. */
export async function leaveExpired(writer: Writer, scope: Scope, record: ContactRecord): Promise<void> {
  const { today } = writer;
  for (const category of record.facts) {
    if (category.until?.basis !== 'stated' || today < category.until.day || !isCategory(category)) continue;
    const name = foldedName(category);
    if (categoriesOn(record, today).map(foldedName).includes(name)) continue;
    await leave(writer, scope, record, [name], category.source, (_, { from }) => !!from && holdsOn(category, from.day));
  }
}

/** When a group loses a member, is renamed or is deleted, the category of its name follows. */
export async function updateCategories(
  writer: Writer,
  scope: Scope,
  before: ContactRecord,
  after: ContactRecord,
  source: Source,
): Promise<void> {
  const { today } = writer;
  if (!isGroupOn(before, today) || !existsOn(before, today)) return;
  const membersOf = async (group: ContactRecord) => {
    const current = existsOn(group, today) ? group.facts.filter((fact) => holdsOn(fact, today)) : [];
    return new Map(Array.from((await membersAmong(writer, scope, current)).values(), (member) => [member.id, member]));
  };
  const [oldName, newName] = [nameOn(before, today), nameOn(after, today)];
  const staying = await membersOf(after);
  for (const member of (await membersOf(before)).values()) {
    if (staying.has(member.id) && oldName === newName) continue;
    const remove = categoriesOn(member, today).filter((fact) => foldedName(fact) === fold(oldName));
    if (remove.length === 0) continue;
    await amendAndSave(writer, member, { remove, add: staying.has(member.id) ? [categoryOf(newName)] : [] }, source);
  }
}
