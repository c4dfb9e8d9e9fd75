// The links, and with them what the next sync is to fetch and to send.
import type { ContactRecord, RecordId } from '../../../books/records/record.js';
import { RECORDS } from '../../../books/tree/tables.js';
import type { Reader, Writer } from '../../../books/tree/transaction.js';
import { getLink, type Link, linksOf, placesOf } from '../../../sides/links.js';
import { viewOf } from '../../../sides/view.js';
import { planPush } from '../../../sync/plan.js';
import { presumedBaseline } from '../../../sync/pull/presumed.js';
import { MOUNTS } from '../../../sync/state.js';
import type { Clues, KnownSide } from './clues.js';
import type { Repair } from './state.js';

/** No server gives this ETag, so the card is fetched. */
const UNKNOWN_ETAG = 'unknown';

/** A link from an older copy may be of a card that has gone since, and that would look like a deletion. */
export async function dropOutdatedLinks(repair: Repair, { sides }: Clues): Promise<void> {
  for (const { side, places } of sides) {
    await repair.forEach(repair.doubtfulIn(linksOf(side)) as RecordId[], async (writer, id) => {
      const link = await getLink(writer, side, id);
      if (!link || places.get(id)?.href === link.href || repair.mayHaveLost(placesOf(side), link.href)) return;
      writer.data.delete(linksOf(side), id);
    });
  }
}

/**
 * The link of a card that was in step with its record, and of which we still know the place. If its ETag is the same,
 * reading it is like reading back a write of the record. If not, what it lacks of the record has been removed.
 */
async function relinked(
  reader: Reader,
  known: KnownSide,
  record: ContactRecord,
  old: Link | undefined,
): Promise<Link | undefined> {
  const { side, mode, behind, places } = known;
  const place = places.get(record.id);
  if (!place) return old;
  const link: Link = old ?? { href: place.href, uid: record.uid, version: '3.0', baseline: [], toldOn: reader.today };
  // With an empty baseline, a device's next write can only add.
  if (mode === 'device') return link;
  if (old?.etag === place.etag) return old;
  const view = await viewOf(reader, side, record, old);
  if (!view || behind.has(record.id) || mode === 'pull' || place.etag === undefined) return old;
  return {
    ...link,
    etag: UNKNOWN_ETAG,
    intent: { action: 'put', sent: view, rev: record.rev, day: reader.today, answeredEtag: place.etag },
    presumed: presumedBaseline(link.baseline, view, reader.context),
  };
}

export async function mendLinks(repair: Repair, { sides }: Clues, unsure: ReadonlySet<RecordId>): Promise<void> {
  for (const known of sides) {
    await repair.forEach(known.places.keys(), async (writer, id) => {
      const [record, old] = [await writer.record(id), await getLink(writer, known.side, id)];
      const isUsable = record && (known.mode === 'device' || !unsure.has(id));
      const link = isUsable ? await relinked(writer, known, record, old) : undefined;
      if (link) writer.data.put(linksOf(known.side), id, link);
      repair.toFetch.add(id);
    });
  }
}

/** Returns the hrefs to fetch. A link whose record is gone is dropped, so that its card comes in as new. */
async function rebuildPlaces(repair: Repair, { side }: KnownSide, records: ReadonlySet<RecordId>): Promise<string[]> {
  const toFetch: string[] = [];
  await repair.forEach(await repair.keysOf<RecordId>(linksOf(side)), async (writer, id) => {
    const { data } = writer;
    const link = await getLink(writer, side, id);
    if (!link || !records.has(id) || (await data.get(placesOf(side), link.href))) return data.delete(linksOf(side), id);
    data.put(placesOf(side), link.href, { id, etag: link.etag });
    if (repair.toFetch.has(id) || link.intent) toFetch.push(link.href);
  });
  return toFetch;
}

async function isOutOfStep(writer: Writer, { side, mode }: KnownSide, record: ContactRecord): Promise<boolean> {
  if (mode === 'pull') return false;
  const link = await getLink(writer, side, record.id);
  return (
    link?.intent === undefined &&
    planPush(record, await viewOf(writer, side, record, link), link, writer.context) !== undefined
  );
}

/** The feed is new, so each mount starts at its end, with a complete listing and a list of what it has not been told. */
export async function resetMounts(repair: Repair, { sides }: Clues): Promise<void> {
  const ids = await repair.keysOf<RecordId>(RECORDS);
  const records = new Set(ids);
  for (const known of sides) {
    const toFetch = await rebuildPlaces(repair, known, records);
    if (known.mode === 'device') continue;
    const pending = [...known.behind].filter((id) => records.has(id));
    await repair.forEach(
      ids.filter((id) => !known.behind.has(id)),
      async (writer, id) => {
        for (const record of await writer.records([id])) if (await isOutOfStep(writer, known, record)) pending.push(id);
      },
    );
    await repair.write(async ({ data, head }) => {
      const name = known.side.source.slice('remote:'.length);
      const state = await data.get(MOUNTS, name);
      if (!state) return;
      const retry = [...new Set([...state.retry, ...toFetch])];
      const held = repair.isDoubtful(MOUNTS, name) ? [] : state.held.filter(({ record }) => records.has(record));
      data.put(MOUNTS, name, { ...state, token: undefined, unlisted: [], cursor: head.position, pending, retry, held });
    });
  }
}
