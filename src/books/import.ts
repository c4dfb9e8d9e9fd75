import { backfill } from '../history/backfill.js';
import { baselineOf } from '../history/baseline.js';
import { type Dating, dateRevision } from '../history/dating.js';
import { holdsOn, itemOf, type Source } from '../history/fact.js';
import type { Contents } from '../history/from-card.js';
import { revise } from '../history/revise.js';
import { isMark } from '../history/traits.js';
import type { BookPath } from '../schema/book-path.js';
import type { Day } from '../schema/day.js';
import { saveBlobs } from './blobs.js';
import { changeRecord } from './change.js';
import { noteClashes } from './conflicts.js';
import { contextFor } from './groups.js';
import { findById, findByLikeness, freeUid, withAlias } from './identity.js';
import { digestOfCard } from './index-keys.js';
import { isOnRemote } from './links.js';
import { type ContactRecord, existsOn, type RecordId, reopened } from './record.js';
import { newRecord } from './save.js';
import type { Writer } from './transaction.js';

/** One file, or one folder or commit, that cards are imported from. */
export interface Origin {
  readonly name: string;
  readonly book: BookPath;
  /** The day on which the whole file was true, if that was given. */
  readonly date?: Day | undefined;
  /** The records that its cards have gone to so far. Two cards of one file are never merged. */
  readonly taken: Set<RecordId>;
}

export interface Imported {
  readonly outcome: 'created' | 'updated' | 'history' | 'unchanged';
  readonly before: ContactRecord | undefined;
  readonly record: ContactRecord;
}

/** The date at which a card is a whole revision, or nothing if it only adds. */
function datingOf(
  writer: Writer,
  origin: Origin,
  { rev }: Contents,
  record: ContactRecord,
  isWhole: boolean,
): Dating | undefined {
  if (origin.date) return { date: { day: origin.date, basis: 'observed' } };
  if (!isWhole || !rev) return undefined;
  // Our own latest export, edited by hand: its REV is old and the edit is new.
  if (rev.at === record.rev) return { date: { day: writer.today, basis: 'observed' } };
  const dating = dateRevision(rev, {}, writer.moment);
  return dating.rev ? dating : undefined;
}

async function isPast(writer: Writer, record: ContactRecord, { date, rev }: Dating): Promise<boolean> {
  const last = record.revisions.at(-1);
  if (!last) return false;
  if (date.day < last.day) return true;
  // A REV compares with the record's own. A file's date says nothing of today, and a remote does.
  return rev ? rev < record.rev : date.day < writer.today && isOnRemote(writer, record.id);
}

/** Takes in one card from a file, by the rules in docs/history.md. */
export async function importCard(writer: Writer, origin: Origin, contents: Contents): Promise<Imported> {
  const { moment, today } = writer;
  const search = { book: origin.book, isTaken: ({ id }: ContactRecord) => origin.taken.has(id) };
  const byId = await findById(writer, search, contents);
  const before = byId ?? (await findByLikeness(writer, search, contents));
  const record = before ?? newRecord(origin.book, await freeUid(writer, search, contents.uid), contents.handle);
  origin.taken.add(record.id);

  const source: Source = `${origin.date ? 'backup' : 'file'}:${origin.name}`;
  const digest = digestOfCard(contents.items);
  const dating = datingOf(
    writer,
    origin,
    contents,
    record,
    !before || (byId !== undefined && contents.uid !== undefined),
  );
  const isRepeat = record.revisions.some((old) => old.digest === digest && old.day === dating?.date.day);
  if (isRepeat && existsOn(record, today)) return { outcome: 'unchanged', before, record };

  const context = await contextFor(writer, search, [...record.facts, ...contents.items]);
  let outcome: Imported['outcome'] = before ? 'updated' : 'created';
  let after: ContactRecord;
  if (dating && (await isPast(writer, record, dating))) {
    outcome = 'history';
    after = isRepeat ? record : backfill(record, contents.items, { ...dating.date, source, digest }, today, context);
  } else {
    const asOf = dating?.date.day ?? today;
    const shown = record.facts.filter((fact) => holdsOn(fact, asOf) && !isMark(fact.property.name));
    const baseline = before && dating ? baselineOf(shown.map(itemOf)) : undefined;
    const observed: Dating = { date: { day: today, basis: 'observed' } };
    const isKnown = !dating && record.revisions.some((old) => old.digest === digest);
    const occasion = {
      ...(dating ?? observed),
      source,
      moment,
      asOf,
      addsOnly: !dating,
      digest: isKnown ? undefined : digest,
    };
    const revised = revise(record, baseline, contents, occasion, context);
    noteClashes(writer, record.id, revised.clashes);
    after = revised.history;
  }

  const deletedOn = record.effective.until;
  if (contents.deletedOn) after = before ? after : { ...after, effective: { until: contents.deletedOn } };
  else if (deletedOn && (!dating || dating.date.day >= deletedOn || record.effective.from === deletedOn))
    after = reopened(after);
  if (before) after = withAlias(after, await freeUid(writer, search, contents.uid));

  await saveBlobs(writer, contents.blobs);
  const saved = await changeRecord(writer, before, after, source);
  const hasChanged =
    !before || saved.effective !== before.effective || JSON.stringify(saved.facts) !== JSON.stringify(before.facts);
  return { outcome: hasChanged ? outcome : 'unchanged', before, record: saved };
}
