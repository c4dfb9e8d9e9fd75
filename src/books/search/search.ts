import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { describe, plainValueOf } from '../../history/facts/describe.js';
import { datedItemOf, type Fact, neverHeld } from '../../history/facts/fact.js';
import { fold } from '../../history/facts/fold.js';
import { isSameValue } from '../../history/facts/forms.js';
import { nameOf } from '../../history/facts/key.js';
import type { Context } from '../../history/facts/properties.js';
import { addDays } from '../../schema/day.js';
import { overlaps, type Range } from '../../schema/temporal.js';
import { digitsOf, withAsciiDigits } from '../../schema/values/digits.js';
import { escapeText } from '../../vcard/text.js';
import {
  type ContactRecord,
  existsOn,
  isGroupRecord,
  isInScope,
  nameOn,
  type RecordId,
  type Scope,
} from '../records/record.js';
import { recordsInScope } from '../tree/book-records.js';
import { SEARCH } from '../tree/tables.js';
import type { Reader } from '../tree/transaction.js';
import { handleKey, INDEX_VERSION, lookUp, phoneDigits, uidKey } from './index-keys.js';

const NAMES = new Set(['FN', 'N', 'NICKNAME']);
const LISTED = new Set([...NAMES, 'ORG', 'EMAIL', 'TEL']);
const MOST_CANDIDATES_SHOWN = 12;
const LINKS = new Set(['EMAIL', 'URL', 'X-SOCIALPROFILE', 'IMPP']);

const wordsOf = (text: string) => fold(text).split(/[ ,]+/).filter(Boolean);
/** The last digits, which even the shortest national number shares with its international form. */
const phoneNeedle = (text: string) => digitsOf(text).replace(/^0+/, '').slice(-5) || digitsOf(text) || fold(text);

export const looksLikePhone = (text: string) =>
  /^(?:tel:)?[+(*#]*\d[\d ()./*#-]{2,}(?:;?(?:x|ext[.=]?) ?\d+)?$/i.test(withAsciiDigits(text).trim());

/** The records whose search text holds all of `needles`: all that can match, and some that do not. */
async function* candidates(reader: Reader, needles: readonly string[]): AsyncGenerator<ContactRecord> {
  const [longest] = needles.toSorted((a, b) => b.length - a.length);
  // Until an older store is written to, its search texts may have a number in another script.
  const isIndexBlind = reader.head.indexVersion !== INDEX_VERSION && needles.some((needle) => /^\d+$/.test(needle));
  if (!longest || isIndexBlind) for await (const record of reader.allRecords()) yield record;
  else {
    for await (const [id, text] of reader.data.scan(SEARCH, longest)) {
      if (needles.every((needle) => text.includes(needle))) yield* await reader.records([id as RecordId]);
    }
  }
}

/** The record's facts that held on some day of the period on which the record existed. */
export function factsDuring({ facts, effective }: ContactRecord, period: Range): Fact[] {
  if (!overlaps(effective, period)) return [];
  return facts.filter((fact) => overlaps(datedItemOf(fact), period) && overlaps(datedItemOf(fact), effective));
}

export function onDay(day: Reader['today']): Range {
  return { from: day, until: addDays(day, 1) };
}

/** Whether two phone numbers are one, allowing for a country code on only one of them. */
function isSamePhone(a: string, b: string, context: Context): boolean {
  const phone = (value: string) => ({ property: { name: 'TEL', value } });
  return isSameValue(phone(a), phone(b), context);
}

/** What a search looks through in one contact. */
export interface Searched {
  readonly text: string;
  readonly phones: readonly string[];
}

export function searchedOf(facts: readonly Fact[]): Searched {
  const listed = facts.filter(({ property }) => LISTED.has(property.name));
  const isPhone = ({ property }: Fact) => property.name === 'TEL';
  return {
    text: listed
      .map((fact) => (isPhone(fact) ? phoneDigits(fact.property.value) : fold(plainValueOf(fact))))
      .join('\n'),
    phones: listed.filter(isPhone).map(({ property }) => property.value),
  };
}

export function matcherFor(query: string, context: Context): (searched: Searched) => boolean {
  const words = wordsOf(query);
  const needle = looksLikePhone(query) ? phoneNeedle(query) : undefined;
  // Part of a national number is found in an international one, which has no trunk prefix.
  const digits = digitsOf(query).replace(/^0+(?=\d{3})/, '');
  const isNumber = (phone: string) => phoneDigits(phone).includes(digits) || isSamePhone(phone, query, context);
  return ({ text, phones }) => {
    if (needle !== undefined && text.includes(needle) && phones.some(isNumber)) return true;
    return words.every((word) => text.includes(word));
  };
}

/** People and organisations with every word of `query` in a name, email, phone or organisation that held in the period. */
export async function* search(
  reader: Reader,
  scope: Scope,
  query: string,
  period: Range,
): AsyncGenerator<ContactRecord> {
  const isPhone = looksLikePhone(query);
  const words = wordsOf(query);
  const seen = new Set<RecordId>();
  const matcher = matcherFor(query, reader.context);
  const matches = (facts: readonly Fact[]) => matcher(searchedOf(facts));
  for (const needles of isPhone ? [[phoneNeedle(query)], words] : [words]) {
    for await (const record of words.length > 0 ? candidates(reader, needles) : recordsInScope(reader, scope)) {
      const isListed = !isGroupRecord(record) && !record.mergedInto && isInScope(record, scope);
      if (!isListed || seen.has(record.id) || !overlaps(record.effective, period)) continue;
      seen.add(record.id);
      if (words.length === 0 || record.handle === query || matches(factsDuring(record, period))) yield record;
    }
  }
}

const bareUrl = (url: string) => fold(url).replace(/^(?:mailto:|[a-z]+:\/\/)?(?:www\.(?!.*@))?|\/+$/g, '');

/** Whether the fact is this email, phone or URL, however either is spelled. */
export function isSameAddress(fact: Fact, address: string, context: Context): boolean {
  const name = nameOf(fact);
  if (name === 'TEL') return isSamePhone(fact.property.value, escapeText(address), context);
  return LINKS.has(name) && bareUrl(describe(fact).value) === bareUrl(address);
}

/** Each record that ever had this email, phone or URL, with the facts that say so. */
export async function holdersOf(
  reader: Reader,
  address: string,
  isPhone = looksLikePhone(address),
): Promise<{ record: ContactRecord; facts: Fact[] }[]> {
  const needle = isPhone ? phoneNeedle(address) : bareUrl(address);
  const holders = [];
  for await (const record of needle === '' ? [] : candidates(reader, [needle])) {
    const facts = record.facts.filter((fact) => !neverHeld(fact) && isSameAddress(fact, address, reader.context));
    if (facts.length > 0 && !record.mergedInto) holders.push({ record, facts });
  }
  return holders;
}

/** The records that WHO may mean, best kind of match first. */
async function* readingsOf(reader: Reader, who: string): AsyncGenerator<ContactRecord[]> {
  const { today } = reader;
  const words = wordsOf(who);
  const named: ContactRecord[] = [];
  const byHandle = await lookUp(reader, [handleKey(who)]);
  // A one-word name is also the handle of the first who had it, so it stands for that one only when typed as a handle.
  yield byHandle.filter(({ handle }) => handle === who);
  yield [...(await reader.records([who as RecordId])), ...(await lookUp(reader, [uidKey(who)]))].filter(
    (record) => fold(nameOn(record, today)) !== fold(who),
  );
  if (who.includes('@') || looksLikePhone(who)) {
    const holders = await holdersOf(reader, who);
    yield holders
      .filter(({ record, facts }) => factsDuring({ ...record, facts }, onDay(today)).length > 0)
      .map(({ record }) => record);
    yield holders.map(({ record }) => record);
  }
  for await (const record of words.length > 0 ? candidates(reader, words) : [])
    if (!record.mergedInto) named.push(record);
  const namesOf = (record: ContactRecord) =>
    record.facts.filter(({ property }) => NAMES.has(property.name)).map((fact) => fold(describe(fact).value));
  yield named.filter((record) => fold(nameOn(record, today)) === fold(who));
  yield named.filter((record) =>
    namesOf(record).some((name) => words.every((word) => name.split(/[ ,]+/).includes(word))),
  );
  yield byHandle;
}

/**
 * The one record that a person means by a handle, UID, email, phone or name. Where both living and deleted contacts
 * match, `prefer` says which are meant.
 */
export async function findWho(
  reader: Reader,
  who: string,
  prefer: 'living' | 'deleted' = 'living',
): Promise<ContactRecord> {
  for await (const reading of readingsOf(reader, who.trim())) {
    const records = new Map<RecordId, ContactRecord>();
    for (let record of reading) {
      while (record.mergedInto)
        record = (await reader.record(record.mergedInto)) ?? { ...record, mergedInto: undefined };
      records.set(record.id, record);
    }
    const preferred = [...records.values()].filter(
      (record) => existsOn(record, reader.today) === (prefer === 'living'),
    );
    const [first, ...others] = preferred.length > 0 ? preferred : records.values();
    if (first && others.length > 0) throw ambiguous(reader, who, [first, ...others]);
    if (first) return first;
  }
  throw new TempodexError('not-found', `No contact matches ${JSON.stringify(who)}.`, {
    hint: advise`Give a handle, UID, email, phone or name. ${step('people', {}, ['query'])} searches for part of one.`,
  });
}

function ambiguous({ today }: Reader, who: string, records: readonly ContactRecord[]): TempodexError {
  const details = records
    .toSorted((a, b) => (a.handle < b.handle ? -1 : 1))
    .slice(0, MOST_CANDIDATES_SHOWN)
    .map((record) => {
      const clues = record.facts.filter(
        ({ property, until }) => !until && ['EMAIL', 'TEL', 'ORG'].includes(property.name),
      );
      return [record.handle, nameOn(record, today), ...clues.slice(0, 2).map((fact) => describe(fact).value)].join(
        '  ',
      );
    });
  if (records.length > details.length) details.push(`and ${records.length - details.length} more`);
  return new TempodexError('ambiguous', `${JSON.stringify(who)} could be any of ${records.length} contacts:`, {
    details,
    hint: 'Give the handle of the one you mean, from the first column.',
  });
}
