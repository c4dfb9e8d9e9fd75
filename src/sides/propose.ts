import { categoryName, contextFor, groupNamed, isCategory, join, leave } from '../books/groups/groups.js';
import { noteClashes } from '../books/log/conflicts.js';
import { saveBlobs } from '../books/records/blobs.js';
import { changeRecord, deleteRecord } from '../books/records/change.js';
import { type ContactRecord, covers, reopened } from '../books/records/record.js';
import { newRecord } from '../books/records/save.js';
import { freeUid, withAlias } from '../books/search/identity.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import type { Contents } from '../history/cards/from-card.js';
import { dateRevision, type PreviousRevision } from '../history/facts/dating.js';
import { holdsOn, itemOf } from '../history/facts/fact.js';
import { type Baseline, baselineOf, isInStep, itemBehind } from '../history/merge/baseline.js';
import { type Revised, revise } from '../history/merge/revise.js';
import type { Card } from '../vcard/card.js';
import { isOnRemote, type Link, type Side, setLink } from './links.js';
import { showsAsCard, viewOf } from './view.js';

/** A card as a side now has it. */
export interface IncomingCard {
  readonly href: string;
  readonly etag: string | undefined;
  readonly version: Card['version'];
  readonly contents: Contents;
}

/** What taking a card in would do. A guard may look at it before `accept` does it, in the same transaction. */
export interface Proposal extends Omit<Revised<ContactRecord>, 'baseline' | 'isEdited'> {
  readonly incoming: IncomingCard;
  readonly before: ContactRecord | undefined;
  readonly oldLink: Link | undefined;
  readonly link: Link;
}

/**
 * A record that is known only from older copies of this very card takes the card as its next revision. Otherwise what
 * a backup holds and the server has since dropped would be pushed back.
 */
async function successionOf(reader: Reader, record: ContactRecord, { uid, rev }: Contents) {
  const copies = record.revisions.filter(
    ({ source, basis }) => source.startsWith('backup:') || (source.startsWith('file:') && basis === 'rev'),
  );
  const last = copies.at(-1);
  const isSameCard = uid !== undefined && withAlias(record, uid) === record;
  const isOlderCopy =
    last?.basis === 'rev' && last.source.startsWith('file:')
      ? isSameCard && rev && (rev.at > record.rev || dateRevision(rev, {}, reader.moment).date.day > last.day)
      : last && (isSameCard || record.hasMadeUid);
  if (!isOlderCopy || (await isOnRemote(reader, record.id))) return undefined;
  const sources = new Set(copies.map(({ source }) => source));
  const copied = record.facts.filter((fact) => holdsOn(fact, reader.today) && sources.has(fact.source));
  return { baseline: baselineOf(copied.map(itemOf)), previous: { day: last?.day } };
}

/** Reads a side's card as a revision of `record`, or as a new record if there is none. It writes nothing. */
export async function propose(
  reader: Reader,
  side: Side,
  incoming: IncomingCard,
  before: ContactRecord | undefined,
  oldLink: Link | undefined,
): Promise<Proposal> {
  const { contents, href, etag, version } = incoming;
  const { moment } = reader;
  const record = before ?? newRecord(side.book, await freeUid(reader, side, contents.uid));
  const known: { baseline: Baseline; previous: PreviousRevision } | undefined = oldLink
    ? { baseline: oldLink.baseline, previous: { rev: oldLink.rev, day: oldLink.revisedOn } }
    : before && (await successionOf(reader, before, contents));
  const dating = dateRevision(contents.rev, known?.previous ?? {}, moment);
  // A REV that is too old to date the revision still says which of two edits is the later. A device writes as the edit
  // is made, so it needs none.
  const stamp =
    contents.rev && contents.rev.at !== oldLink?.rev && contents.rev.at <= moment.now ? contents.rev.at : undefined;
  const rev = dating.rev ?? (side.source.startsWith('device:') ? moment.now : stamp);
  const told = known?.baseline.flatMap((pairing) => itemBehind(pairing) ?? []) ?? [];
  const context = await contextFor(reader, side, [...record.facts, ...told, ...contents.items]);
  const revised = revise(
    record,
    known?.baseline,
    contents,
    { date: dating.date, rev, source: side.source, moment },
    context,
  );
  // An edit beats a delete, and so does a card that turns up on a side that is new to the record.
  const revived = revised.isEdited || !oldLink ? reopened(revised.history) : revised.history;
  const link: Link = {
    href,
    uid: contents.uid ?? oldLink?.uid ?? record.uid,
    etag,
    version,
    baseline: revised.baseline,
    rev: contents.rev?.at,
    revisedOn: revised.isEdited || !oldLink ? dating.date.day : oldLink.revisedOn,
    toldOn: oldLink?.toldOn ?? moment.today,
    isInDoubt: oldLink?.isInDoubt,
  };
  const isNewUid = before && contents.uid !== oldLink?.uid;
  const history = isNewUid ? withAlias(revived, contents.uid) : revived;
  const { clashes, added, removed } = revised;
  return {
    clashes,
    added,
    removed,
    stripped: oldLink ? revised.stripped : [],
    history,
    incoming,
    before,
    oldLink,
    link,
  };
}

export async function accept(writer: Writer, side: Side, proposal: Proposal): Promise<ContactRecord> {
  const { source } = side;
  await saveBlobs(writer, proposal.incoming.contents.blobs, proposal.history.facts);
  const record = await changeRecord(writer, proposal.before, proposal.history, source);
  setLink(writer, side, record.id, proposal.oldLink, proposal.link);
  noteClashes(writer, record.id, proposal.clashes);

  await leave(writer, side, record, proposal.removed.filter(isCategory).map(categoryName), source);
  for (const category of side.groups === 'categories' ? proposal.added.filter(isCategory) : []) {
    const group = await groupNamed(writer, side, categoryName(category));
    if (group && !(await showsAsCard(writer, side, group))) await join(writer, group, [record], source);
  }
  return record;
}

/** Whether a card's removal from a side is a deletion of the record. It is not if the side has missed an edit. */
export async function isDeletion(reader: Reader, side: Side, record: ContactRecord, link: Link): Promise<boolean> {
  const view = await viewOf(reader, side, record, link);
  if (!view || link.intent) return false;
  if (isInStep(link.baseline, view, reader.context)) return true;
  // A range that has started or ended since is the calendar's doing and nobody's edit.
  const isEdited = record.revisions.some(({ day }) => day > link.toldOn);
  const earlier = !isEdited && link.toldOn < reader.today && (await viewOf(reader, side, record, link, link.toldOn));
  return Boolean(earlier && isInStep(link.baseline, earlier, reader.context));
}

/** A side deleted its card. A record that is also in books beyond that side's reach only leaves those within it. */
export function acceptDeletion(writer: Writer, side: Side, record: ContactRecord): Promise<ContactRecord> {
  const books = record.books.filter((book) => !covers(side, book));
  return books.length > 0
    ? changeRecord(writer, record, { ...record, books }, side.source)
    : deleteRecord(writer, record, side.source);
}
