import { digestOfCard, isGroup } from '../../history/cards/project.js';
import { plainValueOf } from '../../history/facts/describe.js';
import { itemOf } from '../../history/facts/fact.js';
import { fold } from '../../history/facts/fold.js';
import type { Item } from '../../history/facts/item.js';
import { isContactPoint } from '../../history/facts/item.js';
import { nameOf } from '../../history/facts/key.js';
import { displayName } from '../../history/facts/name.js';
import { bareUid, MEMBER } from '../../history/facts/properties.js';
import { digitsOf } from '../../schema/values/digits.js';
import { phoneAsText } from '../../vcard/phones.js';
import { componentsOf } from '../../vcard/text.js';
import type { ContactRecord, RecordId } from '../records/record.js';
import { INDEX, SHARED_UIDS } from '../tree/tables.js';
import type { Reader, Writer } from '../tree/transaction.js';

/** Raise it with any change to a record's keys, search text or entry in its books. A store's next write then makes them anew. */
export const INDEX_VERSION = 4;

/** Thousands of identical cards must not make every further one slower to save. */
export const MOST_LOOKALIKES = 200;
const MOST_NAMES = 8;
const MOST_POINTS = 64;
const SEARCHED = new Set([
  'FN',
  'N',
  'NICKNAME',
  'ORG',
  'EMAIL',
  'TEL',
  'URL',
  'X-SOCIALPROFILE',
  'SOCIALPROFILE',
  'IMPP',
  'X-FEED',
  'X-ATPROTO',
]);

export const uidKey = (uid: string) => `uid:${bareUid(uid)}`;
export const handleKey = (handle: string) => `handle:${handle.toLowerCase()}`;
export const groupKey = (name: string) => `group:${fold(name)}`;
export const memberKey = (uid: string) => `member:${bareUid(uid)}`;
export const cardKey = (digest: string) => `card:${digest}`;

export const hasRoomFor = (key: string, ids: readonly unknown[]) =>
  ids.length < MOST_LOOKALIKES || !/^(?:like|card):/.test(key);

/** The digits of a TEL's value, in any script, or as a `tel:` URI. */
export const phoneDigits = (value: string) => digitsOf(phoneAsText({ name: 'TEL', value }).value);

/** The end of a phone number, which is the same with or without a country code. */
export const phoneEnding = (phone: string) => phoneDigits(phone).slice(-7);

function sortedWords(text: string): string {
  return fold(text)
    .split(/[\s,.]+/)
    .filter(Boolean)
    .sort()
    .join(' ');
}

/** The words of an N, without its title. A family name alone is nobody's name. */
function wordsOfN({ property }: Item): string {
  const [family = '', given = '', middle = '', , suffix = ''] = componentsOf(property.value);
  return family.trim() && given.trim() ? sortedWords(`${family} ${given} ${middle} ${suffix}`) : '';
}

/** A card's names are asked for when it is matched, and again when its record is saved. */
const keysOfNames = new WeakMap<Item['property'], string>();

function keyOfName(item: Item): string {
  const { property } = item;
  const known = keysOfNames.get(property);
  if (known !== undefined) return known;
  const key = property.name === 'N' ? wordsOfN(item) : sortedWords(displayName([item]));
  keysOfNames.set(property, key);
  return key;
}

/** What the contact is called, by FN or by the parts of N, whatever the order of the words. */
export function nameKeys(items: readonly Item[]): string[] {
  const keysOf = (name: string) =>
    items
      .filter(({ property }) => property.name === name)
      .slice(-MOST_NAMES)
      .map(keyOfName);
  const formatted = keysOf('FN');
  const names = formatted.length > 0 ? formatted : [sortedWords(displayName(items))];
  return [...new Set([...names, ...keysOf('N').filter(Boolean)])];
}

/** One key for each name together with each email or phone. Records that share one may be the same person. */
export function likenessKeys(items: readonly Item[]): string[] {
  const names = nameKeys(items);
  const keys: string[] = [];
  for (const { property } of items.filter(isContactPoint).slice(-MOST_POINTS)) {
    const point = property.name === 'TEL' ? phoneEnding(property.value) : fold(property.value);
    if (point) for (const name of names) keys.push(`like:${name} ${point}`);
  }
  return keys;
}

/** The keys under which a record is found. They depend on no date and no setting. */
export function indexKeysOf(record: ContactRecord): Set<string> {
  const { facts, revisions } = record;
  const likenesses = likenessKeys(facts);
  const keys = [uidKey(record.uid), handleKey(record.handle), ...record.aliases.map(uidKey), ...likenesses];
  // A card with no email or phone is known again only by being the same card.
  const open = facts.filter((fact) => !fact.until);
  if ((open.length === facts.length ? likenesses : likenessKeys(open)).length === 0)
    keys.push(cardKey(digestOfCard(open.map(itemOf))));
  if (likenesses.length === 0 || revisions.length > 1)
    for (const { digest } of revisions) if (digest) keys.push(cardKey(digest));
  if (isGroup(facts)) {
    for (const fact of facts) {
      if (fact.property.name === 'FN') keys.push(groupKey(displayName([fact])));
      else if (nameOf(fact) === MEMBER) keys.push(memberKey(fact.property.value));
    }
  }
  return new Set(keys);
}

/** For a record that one of its keys has no room for: its files' cards still lead to it. */
export const spareKeysOf = ({ revisions }: ContactRecord) =>
  revisions.flatMap(({ digest }) => (digest ? cardKey(digest) : []));

/** Every name, organisation, email, phone and URL that the record ever had, folded, one a line. Phones are digits. */
export function searchTextOf({ handle, facts }: ContactRecord): string {
  const lines = new Set([fold(handle)]);
  for (const fact of facts) {
    const { name, value } = fact.property;
    if (SEARCHED.has(name)) lines.add((name === 'TEL' && phoneDigits(value)) || fold(plainValueOf(fact)));
  }
  return [...lines].join('\n');
}

/** Writes one entry of the index. */
export async function setIndexEntry({ data }: Writer, key: string, ids: readonly RecordId[]): Promise<void> {
  if (ids.length > 0) data.put(INDEX, key, ids);
  else data.delete(INDEX, key);
  if (!key.startsWith('uid:')) return;
  if (ids.length > 1) data.put(SHARED_UIDS, key, true);
  else if (await data.get(SHARED_UIDS, key)) data.delete(SHARED_UIDS, key);
}

export async function lookUp(reader: Reader, keys: Iterable<string>): Promise<ContactRecord[]> {
  const ids = new Set<ContactRecord['id']>();
  for (const found of await reader.data.getMany(INDEX, [...keys])) for (const id of found ?? []) ids.add(id);
  return ids.size > 0 ? reader.records(ids) : [];
}
