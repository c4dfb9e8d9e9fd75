import type { RecordId } from '../books/records/record.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import type { Day } from '../schema/day.js';
import { AS_IS, listOf, shape } from '../store/codec.js';
import { defineTable } from '../store/table.js';
import type { Link, Side } from './links.js';
import { LINK, linksOf } from './links.js';

// A remote's memory outlives its address and its cards. A link that ends is kept, so that if its card is met again,
// anywhere, we can tell what a person has changed in it from what is merely old.

const MOST_A_RECORD = 4;

/** A side of a remote, with where it is and as whom. */
export interface RemoteSide extends Pick<Side, 'id' | 'source'> {
  readonly address: string;
}

export interface FormerLink extends RemoteSide {
  /** The side was closed, or the card went from it, or we deleted the card. */
  readonly reason: 'closed' | 'missing' | 'deleted';
  readonly endedOn: Day;
  readonly link: Link;
}

/** By record, the latest first. */
export const FORMER_LINKS = defineTable(
  'former-links',
  listOf(shape<FormerLink>({ id: AS_IS, source: AS_IS, address: AS_IS, reason: AS_IS, endedOn: AS_IS, link: LINK })),
);

export async function formerLinksOf({ data }: Reader, record: RecordId): Promise<readonly FormerLink[]> {
  return (await data.get(FORMER_LINKS, record)) ?? [];
}

/** Whether two sides are one to a person: they have one name, or one address. */
export const isSamePlace = (a: RemoteSide, b: RemoteSide) => a.source === b.source || a.address === b.address;

export async function keepFormerLink(
  writer: Writer,
  { id, source, address }: RemoteSide,
  record: RecordId,
  link: Link,
  reason: FormerLink['reason'],
): Promise<void> {
  const wasNeverThere = link.etag === undefined && reason !== 'closed';
  if (wasNeverThere) return;
  const others = (await formerLinksOf(writer, record)).filter((former) => former.id !== id);
  const former = { id, source, address, reason, endedOn: writer.today, link };
  writer.data.put(FORMER_LINKS, record, [former, ...others].slice(0, MOST_A_RECORD));
}

/** For a side that is about to be closed. */
export async function keepAllLinks(writer: Writer, side: RemoteSide): Promise<void> {
  for await (const [record, link] of writer.data.scan(linksOf(side)))
    await keepFormerLink(writer, side, record as RecordId, link, 'closed');
}

export async function dropFormerLink(writer: Writer, side: Pick<Side, 'id'>, record: RecordId): Promise<void> {
  const all = await formerLinksOf(writer, record);
  const others = all.filter(({ id }) => id !== side.id);
  if (others.length === all.length) return;
  if (others.length > 0) writer.data.put(FORMER_LINKS, record, others);
  else writer.data.delete(FORMER_LINKS, record);
}
