import { randomBytes } from 'node:crypto';
import type { RecordId, Scope } from '../books/records/record.js';
import { BASELINE, ITEM } from '../books/records/stored.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import type { Source } from '../history/facts/fact.js';
import type { Item } from '../history/facts/item.js';
import type { Baseline } from '../history/merge/baseline.js';
import type { Day, Instant } from '../schema/day.js';
import type { GroupStyle } from '../schema/side-choices.js';
import { AS_IS, listOf, shape, variants } from '../store/codec.js';
import { defineSideTable, defineTable } from '../store/table.js';
import type { Card } from '../vcard/card.js';

/** A remote address book or a device: somewhere that holds cards of its own. */
export interface Side extends Scope {
  /** Names the tables of its links. A side that starts afresh gets a new one. */
  readonly id: string;
  readonly source: Source;
  readonly groups: GroupStyle;
}

/** A card that may have been written, and has not been read back. */
export interface PutIntent {
  readonly action: 'put';
  readonly sent: readonly Item[];
  /** The REV that was sent, and the day whose projection it was. */
  readonly rev: Instant;
  readonly day: Day;
  readonly restyles?: number | undefined;
  readonly answeredEtag?: string | undefined;
}

/** Ties a record to one card on one side. */
export interface Link {
  readonly href: string;
  /** The side's own. */
  readonly uid: string;
  /** Unset until a card that we create has been read back. */
  readonly etag?: string | undefined;
  readonly version: Card['version'];
  readonly baseline: Baseline;
  /** The card's REV, and the date of the side's last revision. */
  readonly rev?: Instant | undefined;
  readonly revisedOn?: Day | undefined;
  /** The day whose projection the side was last brought in step with. */
  readonly toldOn: Day;
  /** The record's `restyles` by then. */
  readonly restyles?: number | undefined;
  /** A write that may have been carried out. */
  readonly intent?: PutIntent | { readonly action: 'delete' } | undefined;
  /** The card is to be sent once more, to tell what the server drops from what a person removed. */
  readonly isInDoubt?: true | undefined;
  /** The side acknowledged the creation of this card, and has not shown it yet. */
  readonly isUnfound?: true | undefined;
  /** The states that the card was in before this one. See past-states.ts. */
  readonly pastStates?: readonly string[] | undefined;
  /** The side deleted the card and shows it again. Whether the contact comes back has yet to be judged. */
  readonly hasReturned?: true | undefined;
  /** How often the side has shown the card again after we deleted it. */
  readonly failedDeletions?: number | undefined;
  /** After a restore or a repair: the baseline if the card was sent a change of which we have no record. */
  readonly presumed?: Baseline | undefined;
}

/** What a listing is compared with, kept apart so that a listing opens no link. */
export interface Place {
  readonly id: RecordId;
  readonly etag?: string | undefined;
}

export const LINK = shape<Link>({
  href: AS_IS,
  uid: AS_IS,
  etag: AS_IS,
  version: AS_IS,
  baseline: BASELINE,
  rev: AS_IS,
  revisedOn: AS_IS,
  toldOn: AS_IS,
  restyles: AS_IS,
  intent: variants<NonNullable<Link['intent']>>({
    action: AS_IS,
    sent: listOf(ITEM),
    rev: AS_IS,
    day: AS_IS,
    restyles: AS_IS,
    answeredEtag: AS_IS,
  }),
  isInDoubt: AS_IS,
  isUnfound: AS_IS,
  pastStates: AS_IS,
  hasReturned: AS_IS,
  failedDeletions: AS_IS,
  presumed: BASELINE,
});

export const linksOf = defineSideTable('links', LINK);
export const placesOf = defineSideTable('hrefs', shape<Place>({ id: AS_IS, etag: AS_IS }));

/** Every side that has links, by source. Sync and the server each keep more about theirs. */
export const SIDES = defineTable('sides', shape<{ readonly id: string }>({ id: AS_IS }));

export function getLink(reader: Reader, side: Pick<Side, 'id'>, id: RecordId): Promise<Link | undefined> {
  return reader.data.get(linksOf(side), id);
}

export function setLink(
  writer: Writer,
  side: Pick<Side, 'id'>,
  id: RecordId,
  old: Link | undefined,
  link: Link | undefined,
): void {
  const { data } = writer;
  if (old && old.href !== link?.href) data.delete(placesOf(side), old.href);
  if (!link) {
    data.delete(linksOf(side), id);
    return;
  }
  data.put(linksOf(side), id, link);
  if (old?.href !== link.href || old.etag !== link.etag) data.put(placesOf(side), link.href, { id, etag: link.etag });
}

interface Linking {
  readonly side: Pick<Side, 'id'>;
  readonly record: RecordId;
  readonly link: Link;
}

/** Hands a link to another record, or to another side. */
export function moveLink(writer: Writer, from: Linking, to: Linking): void {
  setLink(writer, from.side, from.record, from.link, undefined);
  setLink(writer, to.side, to.record, undefined, to.link);
}

export async function allSides(reader: Reader): Promise<Map<Source, { readonly id: string }>> {
  const sides = new Map<Source, { readonly id: string }>();
  for await (const [source, side] of reader.data.scan(SIDES)) sides.set(source as Source, side);
  return sides;
}

/** Whether some remote holds the record, and so vouches for its present. */
export async function isOnRemote(reader: Reader, id: RecordId): Promise<boolean> {
  for (const [source, side] of await allSides(reader)) {
    if (source.startsWith('remote:') && (await getLink(reader, side, id))) return true;
  }
  return false;
}

/** Gives the side a new id, and so no links. Its contacts stay. */
export async function openSide(writer: Writer, source: Source): Promise<string> {
  await closeSide(writer, source);
  const id = randomBytes(4).toString('hex');
  writer.data.put(SIDES, source, { id });
  return id;
}

export async function closeSide(writer: Writer, source: Source): Promise<void> {
  const side = await writer.data.get(SIDES, source);
  if (!side) return;
  writer.data.clear(linksOf(side));
  writer.data.clear(placesOf(side));
  writer.data.delete(SIDES, source);
}

/** `pull` is from a side to us, and `push` from us to a side. */
export type Direction = 'pull' | 'push';
