import { contextFor } from '../books/groups/groups.js';
import { survivorOf } from '../books/records/aliases.js';
import { backInScope, type ContactRecord, reopened } from '../books/records/record.js';
import { newRecord } from '../books/records/save.js';
import { freeUid, withAlias } from '../books/search/identity.js';
import type { Reader } from '../books/tree/transaction.js';
import type { Contents } from '../history/cards/from-card.js';
import { dateRevision, type PreviousRevision } from '../history/facts/dating.js';
import { holdsOn, itemOf } from '../history/facts/fact.js';
import { type Baseline, baselineOf, itemsTold, withoutLinesFor } from '../history/merge/baseline.js';
import { type Revised, revise } from '../history/merge/revise.js';
import type { IncomingCard } from './incoming-card.js';
import { isOnRemote, type Link, type Side } from './links.js';
import { statesUpTo } from './past-states.js';

/** What taking a card in would do. A guard may look at it before `applyRevision` does it, in the same transaction. */
export interface Proposal extends Omit<Revised<ContactRecord>, 'baseline' | 'isEdited'> {
  readonly incoming: IncomingCard;
  /** The record that is revised. */
  readonly before: ContactRecord | undefined;
  /** Set if the card is that of a record which was merged into `before`. The link stays with it, so the card is deleted. */
  readonly mergedAway: ContactRecord | undefined;
  /** The card has a new REV that can be believed. */
  readonly isDatedByRev: boolean;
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

/** Reads a side's card as a revision of its record, or as a new record if there is none. It writes nothing. */
export async function propose(
  reader: Reader,
  side: Side,
  incoming: IncomingCard,
  recordOfCard: ContactRecord | undefined,
  oldLink: Link | undefined,
): Promise<Proposal> {
  const { contents, href, etag, version } = incoming;
  const { moment } = reader;
  // The card of a record that was merged away edits the merged one.
  const mergedAway = recordOfCard?.mergedInto ? recordOfCard : undefined;
  const before = mergedAway ? await survivorOf(reader, mergedAway.id) : recordOfCard;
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
  const told = itemsTold(known?.baseline ?? []);
  const context = await contextFor(reader, side, [...record.facts, ...told, ...contents.items]);
  const revised = revise(
    record,
    known?.baseline,
    contents,
    { date: dating.date, rev, source: side.source, moment, hasStyle: oldLink !== undefined },
    context,
  );
  // An edit beats a delete, and so does a card that turns up on a side that is new to the record.
  const standing = revised.isEdited || !oldLink ? reopened(revised.history) : revised.history;
  const placed = oldLink?.hasReturned ? backInScope(standing, side) : standing;
  const link: Link = {
    href,
    uid: contents.uid ?? oldLink?.uid ?? record.uid,
    etag,
    version,
    baseline: revised.baseline,
    rev: contents.rev?.at,
    revisedOn: revised.isEdited || !oldLink ? dating.date.day : oldLink.revisedOn,
    toldOn: oldLink?.toldOn ?? moment.today,
    restyles: oldLink?.restyles,
    isInDoubt: oldLink?.isInDoubt,
    pastStates: oldLink && statesUpTo(oldLink),
    failedDeletions: revised.isEdited ? undefined : oldLink?.failedDeletions,
  };
  const isNewUid = before && contents.uid !== oldLink?.uid;
  const history = isNewUid ? withAlias(placed, contents.uid) : placed;
  const { clashes, added, removed, revived } = revised;
  return {
    clashes,
    added,
    removed,
    revived,
    isDatedByRev: dating.date.basis === 'rev',
    mergedAway,
    stripped: oldLink ? revised.stripped : [],
    history,
    incoming,
    before,
    oldLink,
    link,
  };
}

/** The same card against the record as it is by now. */
export async function proposeAgain(reader: Reader, side: Side, proposal: Proposal): Promise<Proposal> {
  const recordOfCard = proposal.mergedAway ?? proposal.before;
  return propose(
    reader,
    side,
    proposal.incoming,
    recordOfCard && (await reader.record(recordOfCard.id)),
    proposal.oldLink,
  );
}

/**
 * The same proposal, but for the values that it strips. Their lines are left out of the baseline, so the side has
 * removed nothing and merely lacks them.
 */
export function proposeWithoutRemovals(reader: Reader, side: Side, proposal: Proposal): Promise<Proposal> {
  const { oldLink, stripped } = proposal;
  const link = oldLink && { ...oldLink, baseline: withoutLinesFor(oldLink.baseline, stripped, reader.context) };
  return proposeAgain(reader, side, { ...proposal, oldLink: link });
}
