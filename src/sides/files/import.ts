import { isSameJson } from '../../base/same-json.js';
import { contextFor } from '../../books/groups/groups.js';
import { noteClashes } from '../../books/log/conflicts.js';
import { changesIn } from '../../books/log/log.js';
import { saveBlobs } from '../../books/records/blobs.js';
import { changeRecord } from '../../books/records/change.js';
import { type ContactRecord, existsOn, neverExisted, reopened } from '../../books/records/record.js';
import { newRecord } from '../../books/records/save.js';
import { freeUid, withAlias } from '../../books/search/identity.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { type Dating, dateRevision } from '../../history/facts/dating.js';
import { holdsOn, itemOf, NO_HISTORY, revOf, type Source } from '../../history/facts/fact.js';
import { matchByKey } from '../../history/facts/match.js';
import type { Context } from '../../history/facts/properties.js';
import { isMark } from '../../history/facts/traits.js';
import { backfill, type Testimony } from '../../history/merge/backfill.js';
import { baselineOf } from '../../history/merge/baseline.js';
import { revise } from '../../history/merge/revise.js';
import { HistoryWindow } from '../../history/merge/window.js';
import type { BookPath } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import { isOnRemote } from '../links.js';
import type { Match } from '../match.js';
import { noteMatch } from '../matches.js';
import { asMeant } from './copies.js';
import type { FileCard, Origin } from './match.js';

interface Imported {
  readonly outcome: 'created' | 'updated' | 'history' | 'unchanged';
  readonly before: ContactRecord | undefined;
  readonly record: ContactRecord;
}

/** One card on its way into one record. */
interface CardImport {
  readonly card: FileCard;
  readonly record: ContactRecord;
  readonly match: Match | undefined;
  readonly source: Source;
}

/** The date at which a card is a whole revision, or nothing if it only adds. */
function datingOf({ today, moment }: Reader, origin: Origin, { card, record, match }: CardImport) {
  const on = (day: Day): Dating => ({ date: { day, basis: 'observed' } });
  if (card.dating) return card.dating;
  if (origin.date) return on(origin.date);
  const { rev, digest } = card;
  if (!rev || (match && (match.by !== 'id' || card.uid === undefined))) return undefined;
  // Our own latest export, edited by hand: its REV is old and the edit is new.
  const isEditedExport = rev.at === revOf(record) && !record.revisions.some((old) => old.digest === digest);
  if (isEditedExport && existsOn(record, today)) return on(today);
  const dating = dateRevision(rev, {}, moment);
  return dating.rev ? dating : undefined;
}

/** Whether the record's last run took this very card back, and so moved its REV past the card's. */
async function wasUndone(reader: Reader, { card, record }: CardImport): Promise<boolean> {
  const run = record.runs.at(-1);
  const changes = run === undefined ? [] : await changesIn(reader, run, record.id);
  return changes.some(
    (change) => !change.created && change.before.revisions?.some((old) => old.digest === card.digest),
  );
}

async function isPast(reader: Reader, entry: CardImport, { date, rev }: Dating): Promise<boolean> {
  const { record } = entry;
  const last = record.revisions.at(-1);
  if (!last) return false;
  if (date.day < last.day) return true;
  // A file's date says nothing of today, and a remote does.
  if (!rev) return date.day < reader.today && isOnRemote(reader, record.id);
  // The record's own REV only settles the order within a day, since an undo moves it too.
  return date.day === last.day && rev < revOf(record) && !(await wasUndone(reader, entry));
}

function testimonyOf({ card, record, match }: CardImport, day: Day): Testimony {
  return (match && card.testify?.(record, day)) || { items: card.items, speaksFor: () => true };
}

/** The facts that a dated card ends if it lacks them, and the items that take their place. */
function wholeRevisionOf(entry: CardImport, day: Day, context: Context) {
  const { card, record, match } = entry;
  const { items, speaksFor } = testimonyOf(entry, day);
  const shown = record.facts.filter((fact) => holdsOn(fact, day) && !isMark(fact.property.name) && speaksFor(fact));
  if (match?.by === 'id') return { items, shown };
  // A card that only resembles the record may be another program's, which never held all that we do.
  const spared = new Set(card.testify ? matchByKey(items, shown, context).values() : []);
  return { items, shown: shown.filter((fact) => fact.source.startsWith('backup:') && !spared.has(fact)) };
}

function revised(writer: Writer, entry: CardImport, dating: Dating | undefined, context: Context): ContactRecord {
  const { card, record, match, source } = entry;
  const { moment, today } = writer;
  const asOf = dating?.date.day ?? today;
  const whole = match && dating && wholeRevisionOf(entry, asOf, context);
  const { items } = whole ?? testimonyOf(entry, asOf);
  const occasion = {
    ...(dating ?? dateRevision(undefined, {}, moment)),
    source,
    moment,
    asOf,
    addsOnly: !dating,
    digest: card.digest,
  };
  const baseline = whole && baselineOf(whole.shown.map(itemOf));
  const { history, clashes } = revise(record, baseline, { items, unknown: card.unknown }, occasion, context);
  noteClashes(writer, record.id, clashes);
  // A card that is dated today only for want of a date must not turn later backups into the past.
  const isUndated = !dating || (dating.date.basis === 'observed' && !source.startsWith('backup:') && asOf === today);
  return isUndated && history.rev === record.rev ? record : history;
}

/** A card brings a deleted contact back unless it is from before the deletion. */
function withEffectiveRange(
  after: ContactRecord,
  { card, match }: CardImport,
  dating: Dating | undefined,
): ContactRecord {
  const { until } = after.effective;
  if (card.deletedOn) return match ? after : { ...after, effective: { until: card.deletedOn } };
  return until && (!dating || dating.date.day >= until) ? reopened(after) : after;
}

/** A record whose creation was undone starts afresh: what was taken back must not return with another card. */
function blanked(record: ContactRecord, book: BookPath): ContactRecord {
  return { ...record, ...NO_HISTORY, lastFactId: record.lastFactId, books: [book], effective: {} };
}

function sourceOf(origin: Origin, card: FileCard): Source {
  // A server's card succeeds a backup. It does not succeed a V1 contact, which holds what no server ever had.
  const isBackup = (origin.date ?? card.dating) && (card.uid !== undefined || card.handle === undefined);
  return `${isBackup ? 'backup' : 'file'}:${origin.name}`;
}

/** The record with the card taken in, and whether that only filled in its past. It saves the card's photos, and no record. */
async function applyCard(writer: Writer, origin: Origin, { card, record, match }: Omit<CardImport, 'source'>) {
  const source = sourceOf(origin, card);
  const { digest } = card;
  const entry = {
    card: match?.by === 'id' ? await asMeant(writer, origin, record, card) : card,
    record,
    match,
    source,
  };
  const dating = datingOf(writer, origin, entry);
  const isRepeat = record.revisions.some((old) => old.digest === digest && (!dating || old.day === dating.date.day));
  const isHistory = dating && !isRepeat && (await isPast(writer, entry, dating));

  const context = await contextFor(writer, origin, [...record.facts, ...card.items]);
  let after = record;
  if (isHistory) {
    const revision = { ...dating.date, source, digest };
    after = backfill(record, testimonyOf(entry, revision.day), revision, writer.today, context);
  } else if (!isRepeat || !dating) after = revised(writer, entry, dating, context);
  after = withEffectiveRange(after, entry, dating);

  const used = new Set(after.facts.map(({ blob }) => blob));
  await saveBlobs(writer, new Map([...card.blobs].filter(([name]) => used.has(name))));
  return { after, isHistory: Boolean(isHistory) };
}

/** The card's UID, unless this record or another of the book has it. */
async function unusedUid(reader: Reader, origin: Origin, record: ContactRecord | undefined, { uid }: FileCard) {
  return record && withAlias(record, uid) === record ? undefined : freeUid(reader, origin, uid);
}

function withAliasOf(record: ContactRecord, card: FileCard, uid: string | undefined): ContactRecord {
  return withAlias(record, card.uid === undefined && card.handle !== record.handle ? card.handle : uid);
}

function outcomeOf(before: ContactRecord, after: ContactRecord, isHistory: boolean): Imported['outcome'] {
  if (after.effective !== before.effective) return 'updated';
  if (isSameJson(after.facts, before.facts)) return 'unchanged';
  return isHistory ? 'history' : 'updated';
}

/** Takes one card from a file into the record that it was matched with, by the rules in docs/guide/recovering-history.md. */
export async function importMatched(
  writer: Writer,
  origin: Origin,
  card: FileCard,
  found: Match | undefined,
): Promise<Imported> {
  const before = found?.record;
  const match = before && !neverExisted(before) ? found : undefined;
  const uid = await unusedUid(writer, origin, before, card);
  const record = match?.record ?? (before ? blanked(before, origin.book) : newRecord(origin.book, uid, card.handle));
  origin.taken.add(record.id);

  const source = sourceOf(origin, card);
  const { after, isHistory } = await applyCard(writer, origin, { card, record, match });
  const saved = await changeRecord(writer, before, before ? withAliasOf(after, card, uid) : after, source);
  if (!before || !match) return { outcome: 'created', before, record: saved };
  if (match.isGuess) await noteMatch(writer, before, saved, source, card);
  return { outcome: outcomeOf(before, saved, isHistory), before, record: saved };
}

/**
 * Takes in further cards of a contact, each with a date of its own and in the order of those. The result is that of
 * `importMatched` for each, but for vCards the record is saved once, and a card's cost does not grow with the number
 * before it.
 */
export async function importVersions(
  writer: Writer,
  origin: Origin,
  cards: readonly FileCard[],
  { record: before, by }: Match,
): Promise<{ outcomes: Set<Imported['outcome']>; record: ContactRecord }> {
  const outcomes = new Set<Imported['outcome']>();
  // A V1 contact tells of its own past, and is compared with all of the record's.
  if (cards.some(({ testify }) => testify)) {
    let record = before;
    for (const card of cards) {
      const imported = await importMatched(writer, origin, card, { record, by });
      outcomes.add(imported.outcome);
      record = imported.record;
    }
    return { outcomes, record };
  }

  const window = new HistoryWindow(before, writer.today, writer.context);
  let source: Source | undefined;
  for (const card of cards) {
    const record = window.moveTo(card.dating?.date.day ?? writer.today, card.items);
    const { after, isHistory } = await applyCard(writer, origin, { card, record, match: { record, by } });
    const revised = withAliasOf(after, card, await unusedUid(writer, origin, record, card));
    outcomes.add(outcomeOf(record, revised, isHistory));
    if (revised === record) continue;
    window.update(revised);
    source = sourceOf(origin, card);
  }
  return { outcomes, record: source ? await changeRecord(writer, before, window.whole(), source) : before };
}
