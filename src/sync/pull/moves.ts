import { noteClashes } from '../../books/log/conflicts.js';
import { runNumbered, transitionsOf } from '../../books/log/log.js';
import { changeRecord } from '../../books/records/change.js';
import type { ContactRecord } from '../../books/records/record.js';
import { asMergedInto, covers, existsOn, isInScope, isPresentIn, reopened } from '../../books/records/record.js';
import { findById } from '../../books/search/identity.js';
import { certainCandidate, findAlike } from '../../books/search/likeness.js';
import type { Candidate } from '../../books/search/pairing.js';
import { bestOf } from '../../books/search/pairing.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import { project } from '../../history/cards/project.js';
import type { Fact, Source } from '../../history/facts/fact.js';
import { itemOf } from '../../history/facts/fact.js';
import { matchByKey } from '../../history/facts/match.js';
import { baselineOf, itemsTold, linesApart } from '../../history/merge/baseline.js';
import { revise } from '../../history/merge/revise.js';
import { observed } from '../../history/merge/set.js';
import { ROOT } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import { addDays, dayOf } from '../../schema/day.js';
import { dropFormerLink, formerLinksOf } from '../../sides/former-links.js';
import { withdrawRemoval } from '../../sides/guard/recent.js';
import type { IncomingCard } from '../../sides/incoming-card.js';
import type { Link, Side } from '../../sides/links.js';
import { getLink, moveLink, setLink } from '../../sides/links.js';
import type { MountSync } from '../mount-sync.js';

// A card that leaves one address book of an account and appears in another, within 30 days, has moved. Clients do that
// as a create and a delete, and a sync may see both at once or either first.

const DAYS_TO_MOVE = 30;

const isRecent = (day: Day, today: Day) => addDays(day, DAYS_TO_MOVE) >= today;

/** The other address books of the account. Nothing moves on a push-only remote, as nothing there is an edit. */
const siblingsOf = ({ siblings, mount }: MountSync) => (mount.mode === 'push' ? [] : siblings);

/** The records anywhere that have the card's UID, or else resemble it. */
async function findAnywhere(reader: Reader, card: Sought, fits: (record: ContactRecord) => Promise<boolean>) {
  const search = { book: ROOT, isTaken: async (record: ContactRecord) => !(await fits(record)) };
  const byId = await findById(reader, search, card);
  return byId ? [certainCandidate(reader, byId)] : findAlike(reader, search, card);
}

type Sought = Pick<Contents, 'uid' | 'items'>;

/**
 * A card that was edited elsewhere while on its way has been put back. Whether this is the one that left, and no copy of
 * the one put back: it lacks the edit, or if no line shows the edit, it lacks the REV that came with it.
 */
function isTheOneThatLeft({ context }: Reader, card: Contents, left: Link, putBack: Link): boolean {
  const distanceTo = ({ baseline }: Link) => linesApart(baseline, card.items, context).length;
  const [toLeft, toPutBack] = [distanceTo(left), distanceTo(putBack)];
  if (toLeft !== toPutBack) return toLeft < toPutBack;
  return card.rev === undefined || card.rev.at !== putBack.rev;
}

/** The sibling that holds or has lately lost the record's card, and whether the card is gone from there. */
async function placeAmongSiblings(reader: Reader, mountSync: MountSync, { id }: ContactRecord, card: Contents) {
  const formers = await formerLinksOf(reader, id);
  for (const sibling of siblingsOf(mountSync)) {
    const link = await getLink(reader, sibling.side, id);
    const isGone = link !== undefined && sibling.cards.of(link.href).status === 'missing';
    const former = formers.find(
      (other) => other.id === sibling.side.id && other.reason === 'missing' && isRecent(other.endedOn, reader.today),
    );
    const isTheFormer = former && (!link || (!isGone && isTheOneThatLeft(reader, card, former.link, link)));
    if (isTheFormer) return { sibling, link: former.link, isLinked: false, isGone: true };
    if (link) return { sibling, link, isLinked: true, isGone };
  }
  return undefined;
}

/** Whether the card is like one of a sibling's, which may yet turn out to be missing. */
export async function mayHaveMoved(reader: Reader, mountSync: MountSync, card: Contents): Promise<boolean> {
  if (siblingsOf(mountSync).length === 0) return false;
  const fits = async (record: ContactRecord) =>
    (await placeAmongSiblings(reader, mountSync, record, card)) !== undefined;
  return (await findAnywhere(reader, card, fits)).length > 0;
}

/** For the card of a record that was once in this book: what has become of its card in a sibling, if it has one. */
export async function movingBack(reader: Reader, mountSync: MountSync, record: ContactRecord, card: Contents) {
  const { side } = mountSync;
  if (isInScope(record, side) || (await getLink(reader, side, record.id))) return undefined;
  const place = await placeAmongSiblings(reader, mountSync, record, card);
  return place && (place.isGone ? 'has left' : 'may leave');
}

/** The records outside this book whose cards have left a sibling, and that this card may be. */
export async function movedCandidates(reader: Reader, mountSync: MountSync, card: Contents): Promise<Candidate[]> {
  if (siblingsOf(mountSync).length === 0) return [];
  const fits = async (record: ContactRecord) =>
    !isInScope(record, mountSync.side) && (await placeAmongSiblings(reader, mountSync, record, card))?.isGone === true;
  return findAnywhere(reader, card, fits);
}

function movedBetween(record: ContactRecord, from: Side, to: Side): ContactRecord {
  const books = new Set([...record.books.filter((book) => !covers(from, book)), to.book]);
  return { ...reopened(record), books: [...books] };
}

/** Moves one of `movedCandidates` and its link to this book, where its card is now at `href`. */
export async function followMove(
  writer: Writer,
  mountSync: MountSync,
  record: ContactRecord,
  { href, contents }: IncomingCard,
) {
  const { side } = mountSync;
  const place = await placeAmongSiblings(writer, mountSync, record, contents);
  if (!place) return record;
  const { sibling, link, isLinked } = place;
  if (isLinked) {
    setLink(writer, sibling.side, record.id, link, undefined);
    sibling.advance(link.href, { type: 'settled' });
  } else await withdrawRemoval(writer, sibling.side, record.id);
  await dropFormerLink(writer, sibling.side, record.id);
  setLink(writer, side, record.id, undefined, { ...link, href });
  mountSync.newLinks++;
  const moved = await changeRecord(writer, record, movedBetween(record, sibling.side, side), side.source);
  const view = project(moved, writer.today, writer.context);
  mountSync.reportStep(writer, 'pull', 'update', moved, () => [view, view]);
  return moved;
}

/** The record as a sibling made it, if it did so lately and of a card that was not there from the start. */
async function asLatelyCopied(reader: Reader, sibling: MountSync, record: ContactRecord) {
  const link = await getLink(reader, sibling.side, record.id);
  if (!link || !existsOn(record, reader.today) || sibling.cards.of(link.href).status === 'missing') return undefined;
  const [first] = await transitionsOf(reader, record);
  if (!first?.change.created || first.change.source !== sibling.side.source) return undefined;
  const { at } = await runNumbered(reader, first.run);
  const isCopy =
    isRecent(dayOf(at, reader.moment.zone), reader.today) && !sibling.initial.firstRuns.includes(first.run);
  return isCopy ? { link, facts: first.after.facts } : undefined;
}

/** The original with all that has been done to its copy. What the copy never had was not removed. */
function withEditsOfCopy(
  writer: Writer,
  original: ContactRecord,
  copy: ContactRecord,
  first: readonly Fact[],
  source: Source,
) {
  const { today, context, moment } = writer;
  const inherited = [...matchByKey(first, original.facts, context).keys()].map(itemOf);
  const card = { items: project(copy, today, context), unknown: [] };
  const occasion = { source, moment, date: observed(today), rev: moment.now };
  const { history, clashes } = revise(original, baselineOf(inherited), card, occasion, context);
  noteClashes(writer, original.id, clashes);
  return history;
}

/**
 * For a card that has gone. If an earlier sync found its copy in a sibling and made a record of that, the original takes
 * the copy's place. Returns whether it did.
 */
export async function followEarlierCopy(writer: Writer, mountSync: MountSync, record: ContactRecord, link: Link) {
  for (const sibling of isPresentIn(record, mountSync.side, writer.today) ? siblingsOf(mountSync) : []) {
    if (await getLink(writer, sibling.side, record.id)) continue;
    const fits = async (other: ContactRecord) => (await asLatelyCopied(writer, sibling, other)) !== undefined;
    const copy = bestOf(await findAnywhere(writer, { uid: link.uid, items: itemsTold(link.baseline) }, fits))?.record;
    const copied = copy && (await asLatelyCopied(writer, sibling, copy));
    if (!copy || !copied) continue;

    const { side } = sibling;
    const edited = withEditsOfCopy(writer, record, copy, copied.facts, side.source);
    await changeRecord(writer, record, movedBetween(edited, mountSync.side, side), side.source);
    await changeRecord(writer, copy, asMergedInto(copy, record.id, writer.today), side.source);
    moveLink(writer, { side, record: copy.id, link: copied.link }, { side, record: record.id, link: copied.link });
    setLink(writer, mountSync.side, record.id, link, undefined);
    mountSync.advance(link.href, { type: 'settled' });
    return true;
  }
  return false;
}
