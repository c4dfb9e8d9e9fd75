import { createHash } from 'node:crypto';
import type { ContactRecord, RecordId } from '../../books/records/record.js';
import { hashedForm } from '../../books/records/stored.js';
import type { Reader } from '../../books/tree/transaction.js';
import { revOf } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { baselineOf } from '../../history/merge/baseline.js';
import type { Dialect } from '../../vcard/dialects.js';
import { withoutHeld } from '../guard/device-holds.js';
import { getLink, placesOf } from '../links.js';
import { statesUpTo } from '../past-states.js';
import { viewOf } from '../view.js';
import type { Device } from './device.js';
import type { DeviceLink } from './tables.js';
import { uidFor } from './uids.js';

/** A record's card as one device is shown it today. */
export interface Shown {
  readonly view: readonly Item[];
  readonly uid: string;
  /** Quoted. */
  readonly etag: string;
}

/** A record's place in a device's book. A link outlives its card, so that the device can be told which href is gone. */
export interface DeviceCard {
  readonly record: ContactRecord;
  readonly link: DeviceLink | undefined;
  readonly href: string;
  readonly shown: Shown | undefined;
}

/** The href of a card that the client did not name. With the side's id in it, no card copied from another has it. */
export const ownHref = (device: Device, id: RecordId) => `${id}-${device.id}.vcf`;

export const linkOf = (reader: Reader, device: Device, id: RecordId): Promise<DeviceLink | undefined> =>
  getLink(reader, device, id);

export const spellingOf = ({ link, href }: Pick<DeviceCard, 'link' | 'href'>) => link?.spelling ?? href;

/** A digest of all that the card's text is made from. A photo counts by its hash, so none is read. */
function etagOf(view: readonly Item[], uid: string, { rev }: ContactRecord): string {
  return `"${createHash('sha1')
    .update(JSON.stringify([uid, rev, hashedForm(view)]))
    .digest('hex')
    .slice(0, 24)}"`;
}

export async function deviceCardOf(reader: Reader, device: Device, record: ContactRecord): Promise<DeviceCard> {
  const link = await linkOf(reader, device, record.id);
  const visible = await withoutHeld(reader, device, record);
  const view = visible && (await viewOf(reader, device, visible, link));
  const uid = view && (await uidFor(reader, device, record, link));
  const shown = view && uid !== undefined ? { view, uid, etag: etagOf(view, uid, record) } : undefined;
  return { record, link, href: link?.href ?? ownHref(device, record.id), shown };
}

export async function deviceCardAt(reader: Reader, device: Device, href: string): Promise<DeviceCard | undefined> {
  const id = (await reader.data.get(placesOf(device), href))?.id ?? (href.split('-')[0] as RecordId);
  const record = await reader.record(id);
  const card = record && (await deviceCardOf(reader, device, record));
  return card?.href === href ? card : undefined;
}

export const isEscapedIn = (dialect: Dialect) => dialect.semicolons === 'escaped' || undefined;

/** The link of a device that holds exactly the card that it is shown. */
export function linkAfterFetch(
  reader: Reader,
  card: DeviceCard,
  { view, uid, etag }: Shown,
  dialect: Dialect,
): DeviceLink {
  const { record, link, href } = card;
  const dates = { rev: revOf(record), revisedOn: record.revisions.at(-1)?.day, toldOn: reader.today };
  return {
    ...link,
    href,
    uid,
    etag,
    version: dialect.version,
    isEscaped: isEscapedIn(dialect),
    baseline: baselineOf(view),
    pastStates: link && statesUpTo(link),
    ...dates,
  };
}
