import { isSameJson } from '../base/same-json.js';
import { runsBackwards } from '../books/log/log.js';
import type { Leftover } from '../books/log/undo.js';
import { revertRecord } from '../books/log/undo.js';
import { changeRecord } from '../books/records/change.js';
import { latestMerge, splitRecord } from '../books/records/merge.js';
import type { ContactRecord, RecordId, RunId } from '../books/records/record.js';
import { newRecord, saveRecord } from '../books/records/save.js';
import { DATED_ITEM } from '../books/records/stored.js';
import { freeUid } from '../books/search/identity.js';
import { pathsSince } from '../books/tree/book-moves.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import type { Contents } from '../history/cards/from-card.js';
import { digestOfCard } from '../history/cards/project.js';
import type { Source } from '../history/facts/fact.js';
import type { DatedItem } from '../history/facts/item.js';
import { revise } from '../history/merge/revise.js';
import { observed } from '../history/merge/set.js';
import { ROOT } from '../schema/book-path.js';
import { AS_IS, listOf, shape } from '../store/codec.js';
import { defineTable } from '../store/table.js';
import { allDevices } from './devices/device.js';
import { makeDue } from './devices/entries.js';
import type { DeviceLink } from './devices/tables.js';
import { getLink, moveLink, SIDES } from './links.js';

// A card that is joined to a record by a guess is kept as it came, so that `split` can take the guess back.

interface KeptMatch {
  readonly source: Source;
  /** The run that made it or, if it changed no value, the last before it. */
  readonly run: number;
  readonly hasChanged: boolean;
  readonly uid?: string | undefined;
  readonly items: readonly DatedItem[];
}

/** By record, the latest last. */
export const MATCHES = defineTable(
  'matches',
  listOf(shape<KeptMatch>({ source: AS_IS, run: AS_IS, hasChanged: AS_IS, uid: AS_IS, items: listOf(DATED_ITEM) })),
);

const MOST_A_RECORD = 8;

export async function noteMatch(
  writer: Writer,
  before: ContactRecord,
  after: ContactRecord,
  source: Source,
  { uid, items }: Contents,
): Promise<void> {
  const hasChanged = writer.runId !== undefined && !isSameJson(before.facts, after.facts);
  const run = (hasChanged && writer.runId) || writer.head.lastRun;
  const earlier = (await writer.data.get(MATCHES, after.id)) ?? [];
  writer.data.put(MATCHES, after.id, [...earlier, { source, run, hasChanged, uid, items }].slice(-MOST_A_RECORD));
}

/** An undone import has left nothing of its card to split off. A side still holds its own. */
async function stillStands(reader: Reader, { source, run, hasChanged }: KeptMatch): Promise<boolean> {
  if (!hasChanged || /^(?:remote|device):/.test(source)) return true;
  for await (const other of runsBackwards(reader)) if (other.run.id === run) return other.undoneBy === undefined;
  return false;
}

/** The side's card becomes that of the new record, and the side is sent the old one as a card of its own. */
async function handLinkOver(writer: Writer, source: Source, from: RecordId, to: RecordId): Promise<void> {
  const side = await writer.data.get(SIDES, source);
  const link: DeviceLink | undefined = side && (await getLink(writer, side, from));
  if (!side || !link) return;
  const { left: _left, ...moved } = link;
  moveLink(writer, { side, record: from, link }, { side, record: to, link: moved });
  writer.touch(from);
  const device = (await allDevices(writer)).find(({ id }) => id === side.id);
  if (device) for (const id of [from, to]) await makeDue(writer, device, id, { since: 0 });
}

async function takeBack(writer: Writer, record: ContactRecord, match: KeptMatch): Promise<Leftover[]> {
  const { source, uid, items } = match;
  const run = match.run as RunId;
  const left = match.hasChanged ? await revertRecord(writer, record, run, await pathsSince(writer, run), source) : [];
  const reverted = (await writer.record(record.id)) ?? record;
  const aliases = reverted.aliases.filter((alias) => alias !== uid);
  if (aliases.length < reverted.aliases.length) await saveRecord(writer, reverted, { ...reverted, aliases }, 'edit');

  const { moment, context } = writer;
  const [book = ROOT] = record.books;
  const blank = { ...newRecord(book, await freeUid(writer, { book }, uid)), books: record.books };
  const occasion = { source, moment, date: observed(moment.today), digest: digestOfCard(items) };
  const own = revise(blank, undefined, { items, unknown: [] }, occasion, context).history;
  await handLinkOver(writer, source, record.id, (await changeRecord(writer, undefined, own, 'edit')).id);
  return left;
}

/** Takes back whatever was last joined to the record: a contact by `merge`, or a card by a guess. */
export async function splitLatest(writer: Writer, record: ContactRecord): Promise<Leftover[]> {
  const matches: KeptMatch[] = [];
  for (const match of (await writer.data.get(MATCHES, record.id)) ?? [])
    if (await stillStands(writer, match)) matches.push(match);
  const match = matches.pop();
  const merge = await latestMerge(writer, record);
  if (!match || (merge && merge.run > match.run)) return splitRecord(writer, record);

  if (matches.length > 0) writer.data.put(MATCHES, record.id, matches);
  else writer.data.delete(MATCHES, record.id);
  return takeBack(writer, record, match);
}
