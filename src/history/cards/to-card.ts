import type { Day, Instant } from '../../schema/day.js';
import { type Card, type Property, type Version, withParameters } from '../../vcard/card.js';
import { type Dialect, spell } from '../../vcard/dialects.js';
import { withoutRepeats } from '../../vcard/extras.js';
import { escapeText, escapeUri } from '../../vcard/text.js';
import { convertProperty } from '../../vcard/versions.js';
import { formatRev } from '../facts/dating.js';
import type { DatedItem } from '../facts/item.js';
import { behaviourOf } from '../facts/properties.js';
import { DELETED, HANDLE } from './from-card.js';

export interface Envelope extends Dialect {
  readonly uid: string;
  readonly rev: Instant;
  /** These two go in a history export only. */
  readonly handle?: string | undefined;
  readonly deletedOn?: Day | undefined;
}

const compact = (day: Day | undefined) => day?.replaceAll('-', '');

function inlined({ property, blob, from, until }: DatedItem, blobs: ReadonlyMap<string, Uint8Array>): Property {
  const dated =
    from || until
      ? withParameters(property, { 'X-VALID-FROM': compact(from), 'X-VALID-UNTIL': compact(until) })
      : property;
  if (blob === undefined) return dated;
  const bytes = blobs.get(blob);
  if (!bytes) throw new TypeError(`The blob ${blob} was not loaded`);
  return withParameters({ ...dated, value: Buffer.from(bytes).toString('base64') }, { ENCODING: 'b' });
}

/** The card that says these items. `blobs` holds the data of each item that has a `blob`. */
export function cardOf(
  items: readonly DatedItem[],
  { version, uid, rev, handle, deletedOn }: Envelope,
  blobs: ReadonlyMap<string, Uint8Array>,
): Card & { version: Version } {
  const properties: Property[] = [{ name: 'UID', value: escapeUri(uid) }];
  const lists = new Map<string, number>();
  for (const item of items) {
    const property = convertProperty(inlined(item, blobs), version);
    if (behaviourOf(property.name).list && !item.companions) {
      // Many clients read only one CATEGORIES line. Nicknames are joined only if they came so, as Radicale cuts them.
      const list = JSON.stringify([property.name, property.group, property.params]);
      const index = item.listed || property.name === 'CATEGORIES' ? lists.get(list) : undefined;
      if (index !== undefined) {
        properties[index] = { ...property, value: `${properties[index]?.value},${property.value}` };
        continue;
      }
      lists.set(list, properties.length);
    }
    properties.push(property);
    for (const companion of item.companions ?? []) properties.push({ ...companion, group: property.group });
  }
  if (handle) properties.push({ name: HANDLE, value: escapeText(handle) });
  if (deletedOn) properties.push({ name: DELETED, value: compact(deletedOn) ?? '' });
  properties.push({ name: 'REV', value: formatRev(rev, version) });
  return { version, properties };
}

/** The lines of a card that is valid in its dialect, whatever faults the items came with. */
export function validLinesOf(
  items: readonly DatedItem[],
  envelope: Envelope,
  blobs: ReadonlyMap<string, Uint8Array>,
): Property[] {
  const lines = cardOf(items, envelope, blobs).properties.map((property) => spell(property, envelope));
  // A history export lists every name that a person ever had.
  return envelope.handle === undefined ? withoutRepeats(lines, envelope.version) : lines;
}
