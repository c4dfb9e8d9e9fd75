import { createHash } from 'node:crypto';
import { groupBy } from '../../base/group-by.js';
import { type Day, parseDateString } from '../../schema/day.js';
import { type Card, firstProperty, type Property, parameter, withParameters } from '../../vcard/card.js';
import { fromExtra } from '../../vcard/extras.js';
import { splitValue, unescapeText } from '../../vcard/text.js';
import { convertProperty } from '../../vcard/versions.js';
import { parseRev, type Rev } from '../facts/dating.js';
import type { DatedItem } from '../facts/item.js';
import { ownerOfCompanions } from '../facts/key.js';
import { behaviourOf, isBlank } from '../facts/properties.js';

export const HANDLE = 'X-SORTAL-ID';
/** In a history export, the day on which the contact was deleted. */
export const DELETED = 'X-TEMPODEX-DELETED';
const ENVELOPE = new Set(['UID', 'REV', 'PRODID', 'PROFILE', HANDLE, DELETED]);
const COMPANION = /^(?:X-ABLABEL|X-ABADR|X-APPLE-SUB(?:LOCALITY|ADMINISTRATIVEAREA))$/;
const IMAGE_FORMATS = { jpeg: '\xff\xd8\xff', png: '\x89PNG', gif: 'GIF8' };

/** What a card says, taken apart. */
export interface Contents {
  readonly uid?: string | undefined;
  readonly rev?: Rev | undefined;
  readonly handle?: string | undefined;
  readonly deletedOn?: Day | undefined;
  readonly items: readonly DatedItem[];
  /** The data of the items that have a `blob`. */
  readonly blobs: ReadonlyMap<string, Uint8Array>;
  /** Binary properties that came without their data: unknown, and so not removed. */
  readonly unknown: readonly string[];
  /** Stated dates that could not be used. Their items are undated. */
  readonly problems: readonly string[];
}

function parseStatedDay(text: string): Day | undefined {
  return parseDateString(
    text.trim().replace(/^(\d{4})(\d\d)(\d\d)?$/, (_, ...parts) => parts.slice(0, 3).filter(Boolean).join('-')),
  );
}

function withRange(property: Property, problems: string[]): DatedItem {
  if (!property.params?.['X-VALID-FROM'] && !property.params?.['X-VALID-UNTIL']) return { property };
  const [from, until] = ['X-VALID-FROM', 'X-VALID-UNTIL'].map((name) => {
    const text = parameter(property, name);
    const day = text ? parseStatedDay(text) : undefined;
    if (text && !day)
      problems.push(`${name}=${text} on ${property.name} is not a date; write YYYY, YYYYMM or YYYYMMDD`);
    return day;
  });
  const bare = withParameters(property, { 'X-VALID-FROM': undefined, 'X-VALID-UNTIL': undefined });
  if (!from || !until || from <= until) return { property: bare, ...(from && { from }), ...(until && { until }) };
  problems.push(`the range of ${property.name} ends (${until}) before it begins (${from})`);
  return { property: bare };
}

function formatOf(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 4));
  return Object.entries(IMAGE_FORMATS).find(([, magic]) => head.startsWith(magic))?.[0];
}

export function blobNameOf(bytes: Uint8Array): string {
  return `${createHash('sha256').update(bytes).digest('hex').slice(0, 40)}.${formatOf(bytes) ?? 'bin'}`;
}

/** Moves inline data out to a blob. Base64 that would not come back the same stays where it is. */
function withBlob(item: DatedItem, blobs: Map<string, Uint8Array>): DatedItem {
  const property = convertProperty(item.property, '3.0');
  if (parameter(property, 'ENCODING')?.toLowerCase() !== 'b') return item;
  const bytes = Buffer.from(property.value, 'base64');
  const unpadded = Math.ceil((bytes.length * 4) / 3);
  const isExact = property.value.startsWith(bytes.toString('base64').slice(0, unpadded));
  if (bytes.length === 0 || !isExact || /[^=]/.test(property.value.slice(unpadded))) return item;
  const blob = blobNameOf(bytes);
  blobs.set(blob, bytes);
  const TYPE = property.params?.TYPE ?? formatOf(bytes)?.toUpperCase();
  return { ...item, property: withParameters({ ...property, value: '' }, { ENCODING: undefined, TYPE }), blob };
}

/** Radicale cuts a 4.0 photo at its comma, and Cyrus empties one. */
function lostItsData({ name, value }: Property): boolean {
  return behaviourOf(name).binary === true && /^\s*(?:data\\?:[^,]*,?)?$/i.test(value);
}

/** Gives each group's companions to one of its properties, and its ORG's range to all that have none. */
function joinGroups(items: readonly DatedItem[]): readonly DatedItem[] {
  if (!items.some((item) => item.property.group)) return items;
  const joined = new Map<DatedItem, DatedItem | undefined>();
  for (const [group, members] of groupBy(items, (item) => item.property.group?.toLowerCase())) {
    if (group === undefined) continue;
    const mains = members.filter((item) => !COMPANION.test(item.property.name));
    const { from, until } = mains.find((item) => item.property.name === 'ORG') ?? {};
    const owner = ownerOfCompanions(mains);
    const companions: Property[] = [];
    for (const item of mains.length > 0 ? members : []) {
      if (!COMPANION.test(item.property.name)) continue;
      const { group: _, ...companion } = item.property;
      companions.push(companion);
      joined.set(item, undefined);
    }
    for (const item of mains) {
      const inherited = item.from || item.until ? {} : { ...(from && { from }), ...(until && { until }) };
      joined.set(item, { ...item, ...inherited, ...(item === owner && companions.length > 0 && { companions }) });
    }
  }
  return items.flatMap((item) => (joined.has(item) ? (joined.get(item) ?? []) : item));
}

const isList = (item: DatedItem) => behaviourOf(item.property.name).list && !item.companions;

function splitList(item: DatedItem): DatedItem[] {
  if (!isList(item)) return [item];
  const values = splitValue(item.property.value, ',').filter((value) => value.trim() !== '');
  return values.map((value, index) => ({
    ...item,
    property: { ...item.property, value },
    ...(index > 0 && { listed: true }),
  }));
}

export function contentsOf(card: Card): Contents {
  const blobs = new Map<string, Uint8Array>();
  const unknown: string[] = [];
  const problems: string[] = [];
  const items: DatedItem[] = [];
  for (const line of card.properties) {
    const property = fromExtra(line);
    if (lostItsData(property)) unknown.push(property.name);
    else if (!ENVELOPE.has(property.name) && !isBlank(property)) {
      const item = withRange(property, problems);
      items.push(behaviourOf(property.name).binary ? withBlob(item, blobs) : item);
    }
  }
  const joined = joinGroups(items);
  const envelope = (name: string) => unescapeText(firstProperty(card, name)?.value ?? '').trim() || undefined;
  const [rev, deletedOn] = [envelope('REV'), envelope(DELETED)];
  return {
    uid: envelope('UID'),
    rev: rev === undefined ? undefined : parseRev(rev),
    handle: envelope(HANDLE),
    deletedOn: deletedOn === undefined ? undefined : parseStatedDay(deletedOn),
    items: joined.some(isList) ? joined.flatMap(splitList) : joined,
    blobs,
    unknown,
    problems,
  };
}
