// A link says what its side last held of a record. That brings back a record that is lost, and corrects one that may
// be out of date, so that the next sync finds nothing old to send and nothing to delete.
import { changesIn } from '../../../books/log/log.js';
import { amendRecord, deleteRecord } from '../../../books/records/change.js';
import { type ContactRecord, existsOn, isInScope, type RecordId } from '../../../books/records/record.js';
import { newRecord, saveRecord } from '../../../books/records/save.js';
import { withAlias } from '../../../books/search/identity.js';
import { RECORDS } from '../../../books/tree/tables.js';
import type { Reader, Writer } from '../../../books/tree/transaction.js';
import { difference } from '../../../history/cards/difference.js';
import { amend } from '../../../history/merge/amend.js';
import { isInStep, itemsTold } from '../../../history/merge/baseline.js';
import { putContactBack } from '../../../sides/guard/put-back.js';
import { getLink, type Link, linksOf } from '../../../sides/links.js';
import { viewOf } from '../../../sides/view.js';
import type { RecoveredFrom } from '../results.js';
import type { Clues, KnownSide } from './clues.js';
import type { LoggedRuns } from './replay.js';
import type { Repair } from './state.js';

interface Witness extends KnownSide {
  readonly link: Link;
}

/** The sides that hold a card of the record, with the one likeliest to be up to date first. */
async function witnessesOf(repair: Repair, reader: Reader, { sides }: Clues, id: RecordId): Promise<Witness[]> {
  const witnesses: Witness[] = [];
  for (const known of sides) {
    const link = await getLink(reader, known.side, id);
    if (link && itemsTold(link.baseline).length > 0) witnesses.push({ ...known, link });
  }
  const rank = ({ side, mode, behind }: Witness) =>
    [mode === 'device', mode === 'pull', repair.isDoubtful(linksOf(side), id), behind.has(id)].map(Number).join('');
  return witnesses.sort((a, b) => rank(a).localeCompare(rank(b)) || (b.link.rev ?? '').localeCompare(a.link.rev ?? ''));
}

/** What the log last said of a record's books, aliases and life. */
export type Standing = Partial<Pick<ContactRecord, 'books' | 'aliases' | 'effective' | 'mergedInto'>>;

export function standingsOf(
  { tree }: Repair,
  { missing }: Clues,
  logged: LoggedRuns,
): Promise<Map<RecordId, Standing>> {
  return tree.read(async (reader) => {
    const standings = new Map<RecordId, Standing>();
    for (const id of missing.keys()) {
      for (const run of logged.get(id) ?? []) {
        for (const change of await changesIn(reader, run, id)) {
          if (change.created) continue;
          const { books, aliases, effective, mergedInto } = { ...standings.get(id), ...change.after };
          standings.set(id, {
            ...(books && { books }),
            ...(aliases && { aliases }),
            ...(effective && { effective }),
            ...(mergedInto && { mergedInto }),
          });
        }
      }
    }
    return standings;
  });
}

/** The fewest books that keep it on every one of these sides. */
function booksOn(witnesses: readonly Witness[], record: ContactRecord): ContactRecord['books'] {
  let books = record.books;
  for (const { side } of witnesses.toSorted((a, b) => b.side.book.length - a.side.book.length))
    if (!isInScope({ ...record, books }, side)) books = [...books, side.book];
  return books;
}

/** Takes the records that it brings back off the list of those that are missing. */
export function recreateMissing(
  repair: Repair,
  clues: Clues,
  standings: ReadonlyMap<RecordId, Standing>,
): Promise<void> {
  return repair.forEach(clues.missing, async (writer, [id, [handle]]) => {
    const witnesses = await witnessesOf(repair, writer, clues, id);
    const [best] = witnesses;
    if (!best) return;
    const { side, link } = best;
    const empty = { ...newRecord(side.book, link.uid, handle), id };
    const filled = amend(
      empty,
      { add: itemsTold(link.baseline) },
      { source: side.source, moment: writer.moment },
      writer.context,
    );
    // A device's link outlives its card, so only a remote's says that the contact is still in a book.
    const remotes = witnesses.filter(({ mode }) => mode !== 'device');
    const standing = { books: [], ...standings.get(id) };
    const books = booksOn(remotes.length > 0 || standing.books.length > 0 ? remotes : witnesses, {
      ...filled,
      ...standing,
    });
    const isOnRemote = remotes.some(({ mode }) => mode !== 'pull');
    const life = isOnRemote ? { effective: {}, mergedInto: undefined } : {};
    const record = witnesses
      .map((witness) => witness.link.uid)
      .reduce(withAlias, { ...filled, ...standing, ...life, books });
    await saveRecord(writer, undefined, record, side.source);
    clues.missing.delete(id);
    repair.recovered.set(id, side.source as RecoveredFrom);
    repair.toFetch.add(id);
  });
}

/** Returns whether the record had to change. */
async function agreeWith(writer: Writer, { side, link }: Witness, given: ContactRecord): Promise<boolean> {
  const record = (await viewOf(writer, side, given, link)) ? given : await putContactBack(writer, side, given);
  const view = await viewOf(writer, side, record, link);
  if (!view || isInStep(link.baseline, view, writer.context)) return record !== given;
  const { added, removed } = difference(view, itemsTold(link.baseline), writer.context);
  await amendRecord(writer, record, { add: added, remove: removed }, side.source);
  return true;
}

/** A remote that is up to date and surely has no card of a record has deleted it, and must not be sent it again. */
async function remoteThatDeleted(repair: Repair, reader: Reader, { sides }: Clues, record: ContactRecord) {
  for (const { side, mode, behind } of sides) {
    const isSure =
      mode === 'two-way' && !behind.has(record.id) && !repair.remains.isDamagedAt(linksOf(side).name, record.id);
    if (isSure && (await viewOf(reader, side, record, undefined))) return side;
  }
  return undefined;
}

/** Whether a remote's link may differ from its record because it is the link that is out of date. */
function mayBeBehind(repair: Repair, { side, mode, behind, link }: Witness, id: RecordId): boolean {
  return mode === 'pull' || behind.has(id) || link.intent !== undefined || repair.isDoubtful(linksOf(side), id);
}

async function correct(repair: Repair, writer: Writer, clues: Clues, record: ContactRecord, isUnsure: boolean) {
  const [best] = await witnessesOf(repair, writer, clues, record.id);
  if (!best || best.mode === 'device') {
    const side = isUnsure && (await remoteThatDeleted(repair, writer, clues, record));
    if (side) await deleteRecord(writer, record, side.source);
  }
  if (!best) return;
  if (best.mode === 'device') {
    // A device holds what it last fetched, which counts only if that was later.
    const isLater =
      (best.link.rev ?? '') > record.rev &&
      (await viewOf(writer, best.side, (await writer.record(record.id)) ?? record, best.link));
    if (!isUnsure || !isLater) return;
  } else if (!isUnsure && mayBeBehind(repair, best, record.id)) return;
  if (!(await agreeWith(writer, best, record))) return;
  repair.recovered.set(record.id, best.side.source as RecoveredFrom);
  repair.toFetch.add(record.id);
}

async function isUnconfirmed(repair: Repair, reader: Reader, clues: Clues, id: RecordId): Promise<boolean> {
  const record = await reader.record(id);
  if (!record || !existsOn(record, reader.today)) return false;
  return (await witnessesOf(repair, reader, clues, id)).every(({ mode }) => mode === 'device');
}

/** If the latest transactions are lost, any record may be out of date, but one that differs may also hold an unsent edit. */
export async function correctOutdated(repair: Repair, clues: Clues, unsure: ReadonlySet<RecordId>): Promise<void> {
  const ids = repair.remains.lostLatest ? await repair.keysOf<RecordId>(RECORDS) : unsure;
  let unconfirmed = 0;
  await repair.forEach(ids, async (writer, id) => {
    for (const record of await writer.records([id])) await correct(repair, writer, clues, record, unsure.has(id));
    if (unsure.has(id) && (await isUnconfirmed(repair, writer, clues, id))) unconfirmed++;
  });
  if (unconfirmed > 0)
    repair.notes.push(
      `Of the recovered contacts, ${unconfirmed} may be out of date, as the log is not whole and no remote's copy is known. Look at \`tempodex sync --dry-run\` before you sync.`,
    );
}
