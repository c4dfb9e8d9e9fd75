import type { ContactRecord } from '../../books/records/record.js';
import { isInScope } from '../../books/records/record.js';
import { findById } from '../../books/search/identity.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import { bareUid } from '../../history/facts/properties.js';
import { matchSideCard } from '../match.js';
import { type DeviceCard, deviceCardOf } from './cards.js';
import type { Device } from './device.js';
import type { DeviceLink } from './tables.js';

/** The record that a written card is a revision of, and the link whose baseline the card was made from, if any. */
export interface Target {
  readonly card: DeviceCard;
  readonly basis: DeviceLink | undefined;
  readonly isGuess?: boolean | undefined;
}

/** Whether a card written to this href is the one that is or was there. Once that is gone, the href is free. */
function isSameCard(device: Device, { record, link, shown }: DeviceCard, { uid }: Contents): boolean {
  const hasItsUid = uid === undefined || bareUid(uid) === bareUid(link?.uid ?? record.uid);
  return shown !== undefined || (isInScope(record, device) && hasItsUid);
}

/** Finds what a written card is about. `here` is what is or was at its href. */
export async function findTarget(
  reader: Reader,
  device: Device,
  here: DeviceCard | undefined,
  contents: Contents,
): Promise<Target | undefined> {
  if (here && isSameCard(device, here, contents)) return { card: here, basis: here.link };

  const hasOtherCard = async (record: ContactRecord) => {
    const { link, shown } = await deviceCardOf(reader, device, record);
    return link !== undefined && shown !== undefined;
  };
  const match = await matchSideCard(reader, { side: device, hasOtherCard }, contents);
  if (!match) return undefined;
  const card = await deviceCardOf(reader, device, match.record);
  return { card, basis: match.by === 'id' ? card.link : undefined, isGuess: match.isGuess };
}

/** The record that a refused card was meant for, wherever the device holds that. */
export async function findIntended(reader: Reader, device: Device, here: DeviceCard | undefined, contents: Contents) {
  const target = await findTarget(reader, device, here, contents);
  if (target) return target;
  const record = await findById(reader, { ...device, isTaken: () => false }, contents);
  return record && { card: await deviceCardOf(reader, device, record), basis: undefined };
}
