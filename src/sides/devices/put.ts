import { groupsOf } from '../../books/groups/groups.js';
import { type ContactRecord, reopened } from '../../books/records/record.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { applyRevision } from '../apply.js';
import { cardFor } from '../card-text.js';
import { allowForQuirks } from '../clients/quirks.js';
import { cancelRemoval, countRemoval, recordRemoval } from '../guard/bursts.js';
import { addHold, factIdsOf } from '../guard/device-holds.js';
import type { IncomingCard } from '../incoming-card.js';
import { setLink } from '../links.js';
import { keepLosingEdit } from '../losing-edits.js';
import { type Proposal, propose, proposeWithoutRemovals } from '../propose.js';
import { type DeviceCard, deviceCardAt, deviceCardOf, linkAfterFetch, ownHref, spellingOf } from './cards.js';
import { type Conditions, failedCondition, namesVersion } from './conditions.js';
import type { Device } from './device.js';
import { makeDue } from './entries.js';
import { linkAsHeld } from './lost-replies.js';
import { type DeviceLink, entriesOf } from './tables.js';
import { findIntended, findTarget, type Target } from './target.js';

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
  | { readonly status: 'stale'; readonly isKept: boolean };

/** The link to revise against: the version that the device had, as its client would have written it back untouched. */
async function basisOf(reader: Reader, target: Target | undefined, upload: Upload) {
  if (!target?.basis) return undefined;
  const { contents } = upload.incoming;
  const clientNames = [upload.userAgent, /^PRODID.*/im.exec(upload.text)?.[0] ?? ''];
  const link = linkAsHeld(target.basis, upload.conditions, contents);
  return { ...link, baseline: await allowForQuirks(reader, clientNames, link.baseline, contents) };
}

/** Puts the values that a proposal strips before the guard. Those that it holds stay in the record. */
async function guarded(writer: Writer, device: Device, first: Proposal) {
  if (!first.before || first.stripped.length === 0) return { proposal: first, removed: [] };
  const isHeld = await countRemoval(writer, device, { record: first.before.id, action: 'strip' });

  // The guard may have put back earlier removals from this very record.
  const record = (await writer.record(first.before.id)) ?? first.before;
  const facts = factIdsOf(writer, record, first.stripped);
  if (!isHeld)
    return { proposal: await propose(writer, device, first.incoming, record, first.oldLink), removed: facts };
  await addHold(writer, device, record.id, { facts });
  return { proposal: await proposeWithoutRemovals(writer, device, { ...first, before: record }), removed: [] };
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
  const isAsSent = shown && (await cardFor(writer, record, shown.view, shown.uid, '3.0')) === upload.text;
  if (isAsSent) setLink(writer, device, record.id, card.link, linkAfterFetch(writer, card, shown, '3.0'));
  if (!isAsSent || shown.etag !== old?.shown?.etag || href !== old.href)
    await makeDue(writer, device, record.id, { since: 0, isNamed: href !== ownHref(device, record.id) || undefined });

  // Groups name their members by the device's own UIDs.
  if (old && shown?.uid !== old.shown?.uid)
    for (const group of await groupsOf(writer, device, record, writer.today)) writer.touch(group.id);
  return isAsSent ? shown.etag : undefined;
}

async function targetOf(reader: Reader, device: Device, upload: Upload, here: DeviceCard | undefined) {
  // A device that names the current version of a card that it never fetched means to replace that version.
  if (here?.shown && !here.link && namesVersion(upload.conditions))
    return { card: here, basis: linkAfterFetch(reader, here, here.shown, '3.0') };
  return findTarget(reader, device, here, upload.incoming.contents);
}

async function takeUpload(writer: Writer, device: Device, upload: Upload, here?: DeviceCard): Promise<PutOutcome> {
  const { incoming } = upload;
  const target = await targetOf(writer, device, upload, here);
  const old = target?.card;
  const unguarded = await propose(writer, device, incoming, old?.record, await basisOf(writer, target, upload));
  const { proposal, removed } = await guarded(writer, device, unguarded);

  const hrefChangesHands = here?.link && here.record.id !== old?.record.id;
  if (hrefChangesHands) {
    setLink(writer, device, here.record.id, here.link, undefined);
    await makeDue(writer, device, here.record.id, { since: undefined, isNamed: undefined });
  }
  const link: DeviceLink = {
    ...proposal.link,
    spelling: spellingFor(here, upload),
    left: await formerHrefs(writer, device, old, incoming.href),
    toldOn: old?.shown && old.link ? proposal.link.toldOn : writer.today,
  };
  const history = reopened(proposal.history);
  const record = await applyRevision(writer, device, { ...proposal, history, oldLink: old?.link, link });

  await cancelRemoval(writer, device, record, incoming.contents.items);
  if (removed.length > 0) await recordRemoval(writer, device, record.id, removed);
  return {
    status: here?.shown ? 'updated' : 'created',
    etag: await updateListing(writer, device, record, upload, old),
  };
}

async function refuseUpload(writer: Writer, device: Device, upload: Upload, here?: DeviceCard): Promise<PutOutcome> {
  const target = await findIntended(writer, device, here, upload.incoming.contents);
  if (!target) return { status: 'stale', isKept: false };
  const basis = await basisOf(writer, target, upload);
  const proposal = await propose(writer, device, upload.incoming, target.card.record, basis);
  return { status: 'stale', isKept: await keepLosingEdit(writer, device, proposal, 'refused') };
}

/** Takes a device's card in: match, propose, guard, apply. */
export async function putCard(writer: Writer, device: Device, upload: Upload): Promise<PutOutcome> {
  const here = await deviceCardAt(writer, device, upload.incoming.href);
  if (failedCondition(upload.conditions, here?.shown?.etag)) return refuseUpload(writer, device, upload, here);
  return takeUpload(writer, device, upload, here);
}
