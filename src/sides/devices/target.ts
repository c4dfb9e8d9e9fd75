import { type ContactRecord, existsOn, isInScope } from '../../books/records/record.js';
import { findById, findByLikeness, type Search } from '../../books/search/identity.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import { bareUid } from '../../history/facts/properties.js';
import { type DeviceCard, deviceCardOf } from './cards.js';
import type { Device } from './device.js';
import type { DeviceLink } from './tables.js';

/** The record that a written card is a revision of, and the link whose baseline the card was made from, if any. */
export interface Target {
  readonly slot: DeviceCard;
  readonly basis: DeviceLink | undefined;
}

/** Whether a card written to this slot's href is that slot's card. Once that is gone, the href is free for another. */
function isSameCard(device: Device, { record, link, card }: DeviceCard, { uid }: Contents): boolean {
  const hasItsUid = uid === undefined || bareUid(uid) === bareUid(link?.uid ?? record.uid);
  return card !== undefined || (isInScope(record, device) && hasItsUid);
}

/** Identity, sought in the device's book alone. `here` is what is or was at the href. */
export async function findTarget(
  reader: Reader,
  device: Device,
  here: DeviceCard | undefined,
  contents: Contents,
): Promise<Target | undefined> {
  if (here && isSameCard(device, here, contents)) return { slot: here, basis: here.link };
  // Two cards that one device holds are never one record.
  const isHeld = async (record: ContactRecord) => {
    const { link, card } = await deviceCardOf(reader, device, record);
    return link !== undefined && card !== undefined;
  };
  const search: Search = { ...device, isTaken: isHeld };
  const known = await findById(reader, search, contents);
  // A deleted contact comes back only by its UID: someone who enters a person anew does not mean the old card.
  const isTaken = async (record: ContactRecord) => !existsOn(record, reader.today) || isHeld(record);
  const record = known ?? (await findByLikeness(reader, { ...search, isTaken }, contents));
  const slot = record && (await deviceCardOf(reader, device, record));
  return slot && { slot, basis: known && slot.link };
}

/** The record that a refused card was meant for, wherever the device holds that. */
export async function findIntended(reader: Reader, device: Device, here: DeviceCard | undefined, contents: Contents) {
  const target = await findTarget(reader, device, here, contents);
  const record = target ? undefined : await findById(reader, { ...device, isTaken: () => false }, contents);
  return record ? { slot: await deviceCardOf(reader, device, record), basis: undefined } : target;
}
