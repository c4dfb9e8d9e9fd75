import { groupsOf } from '../../books/groups/groups.js';
import { type ContactRecord, reopened } from '../../books/records/record.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import { applyRevision } from '../apply.js';
import { cardFor } from '../card-text.js';
import { clientNamed, dialectFor } from '../clients/clients.js';
import type { Circumstances } from '../clients/comparison.js';
import { undoRewrites } from '../clients/undo.js';
import { cancelRemoval, countRemoval, recordRemoval } from '../guard/bursts.js';
import { addHold, factIdsOf } from '../guard/device-holds.js';
import type { IncomingCard } from '../incoming-card.js';
import { setLink } from '../links.js';
import { keepLosingEdit } from '../losing-edits.js';
import { noteMatch } from '../matches.js';
import { type Proposal, propose, proposeAgain, proposeWithoutRemovals } from '../propose.js';
import { isRollback, mayBeRollback, overruleRollback } from '../rollback.js';
import { type DeviceCard, deviceCardAt, deviceCardOf, linkAfterFetch, ownHref, spellingOf } from './cards.js';
import { type Conditions, failedCondition, namesVersion } from './conditions.js';
import type { Device } from './device.js';
import { makeDue } from './entries.js';
import { isGuessedBaseline, linkBehindUpload } from './lost-replies.js';
import { type DeviceLink, entriesOf } from './tables.js';
import { findIntended, findTarget, type Target } from './target.js';
import { holderOfUid, isAnotherPerson } from './uids.js';

/** A card that a device writes. */
export interface Upload {
  readonly incoming: IncomingCard;
  readonly text: string;
  /** The card's href, as the client spelled it. */
  readonly spelling: string;
  readonly conditions: Conditions;
  readonly userAgent: string;
}

export type PutOutcome =
  /** `etag` is set only if we serve the card byte for byte as it was sent. Evolution reads back only if given none. */
  | { readonly status: 'created' | 'updated'; readonly etag: string | undefined }
  /** A condition failed. `isKept` says that the edit has become a conflict, as DAVx5 throws such an edit away. */
  | { readonly status: 'stale'; readonly isKept: boolean }
  /** The href is that of another person's card. Nothing was changed. */
  | { readonly status: 'taken' };

/** The card as the person left it: without the rewrites that its client is known for. */
async function withoutRewrites(reader: Reader, upload: Upload, basis: DeviceLink | undefined): Promise<Contents> {
  const { contents, version } = upload.incoming;
  const client = clientNamed(upload.userAgent, /^PRODID.*/im.exec(upload.text)?.[0] ?? '');
  if (!client) return contents;
  const circumstances: Circumstances = {
    held: basis?.baseline.flatMap(({ shown }) => shown ?? []) ?? [],
    version,
    wasEscaped: basis?.isEscaped === true,
    context: reader.context,
    dataOf: async ({ blob }) =>
      blob === undefined ? undefined : (contents.blobs.get(blob) ?? reader.data.getBlob(blob)),
  };
  return { ...contents, items: await undoRewrites(client.rewrites, circumstances, contents.items) };
}

/** Reads the upload as a revision of the version that the device had. It cannot take the UID of another card there. */
async function proposeUpload(reader: Reader, device: Device, upload: Upload, target: Target | undefined) {
  const record = target?.card.record;
  const basis = target?.basis && linkBehindUpload(reader, target.basis, upload.conditions, upload.incoming.contents);
  const contents = await withoutRewrites(reader, upload, basis);
  const holder = contents.uid === undefined ? undefined : await holderOfUid(reader, device, contents.uid);
  const uid = holder && holder.id !== record?.id ? undefined : contents.uid;
  return propose(reader, device, { ...upload.incoming, contents: { ...contents, uid } }, record, basis);
}

/**
 * Puts what a proposal removes before the guard. Values that it holds stay in the record, and a return to an old card
 * that it holds is overruled.
 */
async function guarded(writer: Writer, device: Device, first: Proposal) {
  const isRevert = mayBeRollback(writer, first, false);
  const removed = isRevert ? first.removed : first.stripped;
  if (!first.before || removed.length === 0) return { proposal: first, removed: [] };
  const isHeld = await countRemoval(writer, device, { record: first.before.id, action: 'strip' });

  // The guard may have put back earlier removals from this very record.
  const record = (await writer.record(first.before.id)) ?? first.before;
  const facts = factIdsOf(writer, record, removed);
  if (!isHeld) return { proposal: await proposeAgain(writer, device, first), removed: facts };
  if (isRevert) return { proposal: await proposeAgain(writer, device, first), removed: [], isOverruled: true };
  await addHold(writer, device, record.id, { facts });
  return { proposal: await proposeWithoutRemovals(writer, device, first), removed: [] };
}

/** The hrefs that the card has had, which a report must give as gone. */
async function formerHrefs(reader: Reader, device: Device, card: DeviceCard | undefined, href: string) {
  const left = card?.link?.left?.filter((former) => former.href !== href);
  if (!card || card.href === href) return left;
  const isKnown = card.link || (await reader.data.get(entriesOf(device), card.record.id))?.etag;
  return isKnown ? [...(left ?? []), { href: spellingOf(card), at: reader.head.position + 1 }] : left;
}

/** A card that stays at its href keeps the spelling that it came with. */
function spellingFor(here: DeviceCard | undefined, { spelling, incoming }: Upload): string | undefined {
  if (here?.shown) return here.link?.spelling;
  return spelling === incoming.href ? undefined : spelling;
}

/** Sees to it that the device hears of whatever we made of its card. Returns the ETag if that is just what it sent. */
async function updateListing(writer: Writer, device: Device, record: ContactRecord, upload: Upload, old?: DeviceCard) {
  const card = await deviceCardOf(writer, device, record);
  const { shown, href } = card;
  const dialect = dialectFor(upload.userAgent);
  const isAsSent = shown && (await cardFor(writer, record, shown.view, shown.uid, dialect)) === upload.text;
  if (isAsSent) setLink(writer, device, record.id, card.link, linkAfterFetch(writer, card, shown, dialect));
  if (!isAsSent || shown.etag !== old?.shown?.etag || href !== old.href)
    await makeDue(writer, device, record.id, { since: 0, isNamed: href !== ownHref(device, record.id) || undefined });

  // Groups name their members by the device's own UIDs.
  if (old && shown?.uid !== old.shown?.uid)
    for (const group of await groupsOf(writer, device, record, writer.today)) writer.touch(group.id);
  return isAsSent ? shown.etag : undefined;
}

async function targetOf(
  reader: Reader,
  device: Device,
  upload: Upload,
  here: DeviceCard | undefined,
): Promise<Target | undefined> {
  // A device that names the current version of a card that it never fetched means to replace that version.
  if (here?.shown && !here.link && namesVersion(upload.conditions))
    return { card: here, basis: linkAfterFetch(reader, here, here.shown, dialectFor(upload.userAgent)) };
  return findTarget(reader, device, here, upload.incoming.contents);
}

/** A phone that was put back from a backup is told that its write is made, and then sent the newer card. */
async function overruleUpload(
  writer: Writer,
  device: Device,
  card: DeviceCard,
  proposal: Proposal,
): Promise<PutOutcome> {
  const { record, link, href } = card;
  const overruled = await overruleRollback(writer, device, proposal);
  const isMoved = overruled.href !== href;
  const left = await formerHrefs(writer, device, card, overruled.href);
  const next: DeviceLink = { ...overruled, spelling: isMoved ? undefined : link?.spelling, left };
  setLink(writer, device, record.id, link, next);
  await makeDue(writer, device, record.id, {
    since: 0,
    isNamed: overruled.href !== ownHref(device, record.id) || undefined,
  });
  return { status: card.shown && !isMoved ? 'updated' : 'created', etag: undefined };
}

async function takeUpload(writer: Writer, device: Device, upload: Upload, here?: DeviceCard): Promise<PutOutcome> {
  const { incoming } = upload;
  const target = await targetOf(writer, device, upload, here);
  const old = target?.card;
  const unguarded = await proposeUpload(writer, device, upload, target);
  const ownCard = !here || old?.record.id === here.record.id ? old : undefined;
  if (ownCard && isRollback(writer, unguarded)) return overruleUpload(writer, device, ownCard, unguarded);
  const { proposal, removed, isOverruled } = await guarded(writer, device, unguarded);
  if (ownCard && isOverruled) return overruleUpload(writer, device, ownCard, proposal);

  const hrefChangesHands = here?.link && here.record.id !== old?.record.id;
  if (hrefChangesHands) {
    setLink(writer, device, here.record.id, here.link, undefined);
    await makeDue(writer, device, here.record.id, { since: undefined, isNamed: undefined });
  }
  const link: DeviceLink = {
    ...proposal.link,
    spelling: spellingFor(here, upload),
    isEscaped: target?.basis?.isEscaped,
    left: await formerHrefs(writer, device, old, incoming.href),
    toldOn: old?.shown && old.link ? proposal.link.toldOn : writer.today,
  };
  const history = reopened(proposal.history);
  const record = await applyRevision(writer, device, { ...proposal, history, oldLink: old?.link, link });

  if (target?.isGuess) await noteMatch(writer, target.card.record, record, device.source, proposal.incoming.contents);
  const [chosen, latest] = [unguarded.oldLink, target?.basis];
  if (chosen && latest && isGuessedBaseline(chosen, latest, upload.conditions, incoming.contents))
    await keepLosingEdit(
      writer,
      device,
      await proposeAgain(writer, device, { ...proposal, oldLink: latest }),
      'rollback',
    );
  await cancelRemoval(writer, device, record, proposal.incoming.contents.items);
  if (removed.length > 0) await recordRemoval(writer, device, record.id, removed);
  return {
    status: here?.shown || proposal.mergedAway ? 'updated' : 'created',
    etag: await updateListing(writer, device, proposal.mergedAway ?? record, upload, old),
  };
}

async function refuseUpload(writer: Writer, device: Device, upload: Upload, here?: DeviceCard): Promise<PutOutcome> {
  const target = await findIntended(writer, device, here, upload.incoming.contents);
  if (!target) return { status: 'stale', isKept: false };
  const proposal = await proposeUpload(writer, device, upload, target);
  return { status: 'stale', isKept: await keepLosingEdit(writer, device, proposal, 'refused') };
}

/** Takes a device's card in: match, propose, guard, apply. */
export async function putCard(writer: Writer, device: Device, upload: Upload): Promise<PutOutcome> {
  const here = await deviceCardAt(writer, device, upload.incoming.href);
  // An edit to a card that was merged away meanwhile goes to the merged contact.
  const isMergedAway = here?.record.mergedInto !== undefined && namesVersion(upload.conditions);
  const hasFailed = failedCondition(upload.conditions, isMergedAway ? here.link?.etag : here?.shown?.etag);
  if (here?.shown && isAnotherPerson(writer, here.record, here.shown.uid, upload.incoming.contents))
    return hasFailed ? { status: 'stale', isKept: false } : { status: 'taken' };
  if (hasFailed) return refuseUpload(writer, device, upload, here);
  return takeUpload(writer, device, upload, here);
}
