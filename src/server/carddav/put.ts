import type { IncomingHttpHeaders } from 'node:http';
import { groupsOf } from '../../books/groups/groups.js';
import { type ContactRecord, reopened } from '../../books/records/record.js';
import type { Writer } from '../../books/tree/transaction.js';
import { matchByKey } from '../../history/facts/match.js';
import { itemBehind } from '../../history/merge/baseline.js';
import { cardFor } from '../../sides/card-text.js';
import { allowForQuirks } from '../../sides/clients/quirks.js';
import {
  type DeviceCard,
  deviceCardAt,
  deviceCardOf,
  linkAfterFetch,
  ownHref,
  spellingOf,
} from '../../sides/devices/cards.js';
import { failedCondition, namesVersion } from '../../sides/devices/conditions.js';
import type { Device } from '../../sides/devices/device.js';
import { makeDue, sizeOf } from '../../sides/devices/entries.js';
import { linkAsHeld } from '../../sides/devices/lost-replies.js';
import { keepRefused } from '../../sides/devices/refused.js';
import { type DeviceLink, entriesOf } from '../../sides/devices/tables.js';
import { findIntended, findTarget, type Target } from '../../sides/devices/target.js';
import { cancelRemoval, countRemoval, factIdsOf, hold, recordRemoval } from '../../sides/guard/bursts.js';
import { readIncomingCard } from '../../sides/incoming-card.js';
import { setLink } from '../../sides/links.js';
import { accept, type IncomingCard, propose } from '../../sides/propose.js';
import { Refusal, type Reply, readBody } from '../http/http.js';
import { LIMITS } from '../limits.js';
import type { DeviceRequest } from './request.js';
import { inDeviceTransaction, type Outcome } from './writes.js';

interface Upload {
  readonly incoming: IncomingCard;
  readonly spelling: string;
  readonly text: string;
  readonly headers: IncomingHttpHeaders;
}

/** The link to revise against, with the client's habits allowed for. */
async function basisOf(writer: Writer, target: Target | undefined, { incoming, text, headers }: Upload) {
  if (!target?.basis) return undefined;
  const client = [headers['user-agent'] ?? '', /^PRODID.*/im.exec(text)?.[0] ?? ''];
  const link = linkAsHeld(target.basis, headers, incoming.contents);
  return { ...link, baseline: await allowForQuirks(writer, client, link.baseline, incoming.contents) };
}

/** Reads the card as a revision. Values that the guard holds stay in the record, hidden from this device. */
async function proposeGuarded(
  writer: Writer,
  device: Device,
  incoming: IncomingCard,
  read?: ContactRecord,
  link?: DeviceLink,
) {
  const proposal = await propose(writer, device, incoming, read, link);
  if (!read || !link || proposal.stripped.length === 0) return { proposal, stripped: [], isHeld: false };
  const harm = { record: read.id, action: 'strip' } as const;
  const isHeld = await countRemoval(writer, device, harm, (isNeeded) => sizeOf(writer, device, isNeeded));
  const record = (await writer.record(read.id)) ?? read;
  const stripped = factIdsOf(writer, record, proposal.stripped);
  if (isHeld) await hold(writer, device, record.id, { facts: stripped });
  // A line that is not in the baseline has not been removed.
  const told = link.baseline.flatMap((pairing) => itemBehind(pairing) ?? []);
  const spared = new Set<unknown>(isHeld ? matchByKey(proposal.stripped, told, writer.context).values() : []);
  const baseline = link.baseline.filter((pairing) => !spared.has(itemBehind(pairing)));
  return { proposal: await propose(writer, device, incoming, record, { ...link, baseline }), stripped, isHeld };
}

/** The hrefs that the card has had, which a report must give as gone. */
async function leftBy(writer: Writer, device: Device, slot: DeviceCard | undefined, href: string) {
  const left = slot?.link?.left?.filter((former) => former.href !== href);
  if (!slot || slot.href === href) return left;
  const isKnown = slot.link || (await writer.data.get(entriesOf(device), slot.record.id))?.etag;
  return isKnown ? [...(left ?? []), { href: spellingOf(slot), at: writer.head.position + 1 }] : left;
}

/** Returns the card's ETag if we serve it byte for byte as it was sent. Evolution reads back only if given none. */
async function confirm(writer: Writer, device: Device, record: ContactRecord, upload: Upload, before?: DeviceCard) {
  const slot = await deviceCardOf(writer, device, record);
  const { card, href } = slot;
  const isAsSent = card && (await cardFor(writer, record, card.view, card.uid, '3.0')) === upload.text;
  if (isAsSent) setLink(writer, device, record.id, slot.link, linkAfterFetch(writer, slot, card, '3.0'));
  if (!isAsSent || card.etag !== before?.card?.etag || href !== before.href)
    await makeDue(writer, device, record.id, { since: 0, isNamed: href !== ownHref(device, record.id) || undefined });
  // Groups name their members by the device's own UIDs.
  if (before && card?.uid !== before.card?.uid)
    for (const group of await groupsOf(writer, device, record, writer.today)) writer.touch(group.id);
  return isAsSent ? card.etag : undefined;
}

async function take(writer: Writer, device: Device, upload: Upload, here: DeviceCard | undefined): Promise<Outcome> {
  const { incoming, spelling, headers } = upload;
  const { href, contents } = incoming;
  let target = await findTarget(writer, device, here, contents);
  // A device that names the current version of a card that it never fetched means to replace that version.
  if (here?.card && !here.link && namesVersion(headers))
    target = { slot: here, basis: linkAfterFetch(writer, here, here.card, '3.0') };
  const before = target?.slot;
  const basis = await basisOf(writer, target, upload);
  const { proposal, stripped, isHeld } = await proposeGuarded(writer, device, incoming, before?.record, basis);

  if (here?.link && here.record.id !== before?.record.id) {
    setLink(writer, device, here.record.id, here.link, undefined);
    await makeDue(writer, device, here.record.id, { since: undefined, isNamed: undefined });
  }
  const link: DeviceLink = {
    ...proposal.link,
    spelling: here?.card ? here.link?.spelling : spelling === href ? undefined : spelling,
    left: await leftBy(writer, device, before, href),
    toldOn: before?.card && before.link ? proposal.link.toldOn : writer.today,
  };
  const history = reopened(proposal.history);
  const record = await accept(writer, device, { ...proposal, history, oldLink: before?.link, link });
  await cancelRemoval(writer, device, record, contents.items);
  if (stripped.length > 0 && !isHeld) await recordRemoval(writer, device, record.id, stripped);
  const etag = await confirm(writer, device, record, upload, before);
  return { reply: { status: here?.card ? 204 : 201, headers: etag ? { ETag: etag } : {} } };
}

async function refuse(writer: Writer, device: Device, upload: Upload, here: DeviceCard | undefined): Promise<Outcome> {
  const target = await findIntended(writer, device, here, upload.incoming.contents);
  const isKept =
    target &&
    (await keepRefused(writer, device, upload.incoming, target.slot.record, await basisOf(writer, target, upload)));
  return {
    reply: new Refusal(412, 'The card is not as the request expects. Fetch it, and try again.').reply,
    warning: isKept ? 'An edit to a card that had changed was refused; `tempodex conflicts` has it.' : undefined,
  };
}

export async function putCard(visit: DeviceRequest, href: string, spelling: string): Promise<Reply> {
  const { headers } = visit.request;
  if (headers['content-range']) throw new Refusal(400, 'A card must be sent whole.');
  const body = await readBody(visit, LIMITS.cardBytes, '<card:max-resource-size/>');
  const incoming = readIncomingCard(href, undefined, body);
  if ('reason' in incoming) {
    const reason = incoming.reason.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, '');
    throw new Refusal(400, `The card cannot be read (${reason}).`, { condition: '<card:valid-address-data/>' });
  }
  const upload = { incoming, spelling, text: body.toString(), headers };
  return inDeviceTransaction(visit, async (writer, device) => {
    const here = await deviceCardAt(writer, device, href);
    return (failedCondition(headers, here?.card?.etag) ? refuse : take)(writer, device, upload, here);
  });
}
