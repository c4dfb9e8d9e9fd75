import { mergedRecords } from '../../books/records/aliases.js';
import type { ContactRecord, RecordId } from '../../books/records/record.js';
import { isInScope } from '../../books/records/record.js';
import { recordsWithUid } from '../../books/search/identity.js';
import { certainCandidate } from '../../books/search/likeness.js';
import type { Candidate } from '../../books/search/pairing.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import { type Baseline, baselineOf, linesApart } from '../../history/merge/baseline.js';
import type { FormerLink } from '../../sides/former-links.js';
import { formerLinksOf, isSamePlace } from '../../sides/former-links.js';
import type { IncomingCard } from '../../sides/incoming-card.js';
import { allSides, getLink, type Link, placesOf } from '../../sides/links.js';
import type { Match, Seeker } from '../../sides/match.js';
import { candidatesFor, matchById } from '../../sides/match.js';
import { hasShownContent } from '../../sides/past-states.js';
import type { MountSync } from '../mount-sync.js';
import type { Href } from '../remote.js';
import { DisplacedCards } from './displaced.js';

/** A card that was fetched and could be read. */
export interface PulledCard {
  readonly incoming: IncomingCard;
  /** Where we asked for it. The server may have moved it from there. */
  readonly askedAt: Href;
  readonly lacksPhoto: boolean;
}

/** Whether another side shows the deleted contact again, and only the guard has yet to judge that. */
async function hasReturnedAnywhere(reader: Reader, id: RecordId): Promise<boolean> {
  for (const side of (await allSides(reader)).values()) if ((await getLink(reader, side, id))?.hasReturned) return true;
  return false;
}

/** A card that we created and never read back has no baseline yet, and should hold what we sent. */
function expectedBaseline({ etag, intent, baseline }: Link): Baseline {
  return etag === undefined && intent?.action === 'put' ? baselineOf(intent.sent) : baseline;
}

/** Finds the records of the cards of one pull, or one read-back. */
export class Matcher {
  readonly displaced = new DisplacedCards();

  constructor(private readonly mountSync: MountSync) {}

  /** By its link, or else its UID. */
  async byId(reader: Reader, { incoming, askedAt }: PulledCard): Promise<Match | undefined> {
    for (const href of new Set([askedAt, incoming.href])) {
      const place = await reader.data.get(placesOf(this.mountSync.side), href);
      const record = place && (await reader.record(place.id));
      if (record) return { record, by: 'id' };
    }
    const { contents } = incoming;
    return (await this.byFormerUid(reader, contents)) ?? matchById(reader, this.seeker(reader), contents);
  }

  async candidates(reader: Reader, { incoming: { contents } }: PulledCard): Promise<Candidate[]> {
    const alike = await candidatesFor(reader, this.seeker(reader), contents);
    const owners: Candidate[] = [];
    for (const candidate of alike) owners.push(await this.ownerAmongMerged(reader, candidate, contents));
    if (owners.length > 0) return owners;
    const displaced: Candidate[] = [];
    for (const record of await reader.records(this.displaced.candidatesFor(contents)))
      if (!(await this.holdsCardOf(reader, record))) displaced.push(certainCandidate(reader, record));
    return displaced;
  }

  /** A merged contact had several cards here. This one is that of the record whose lost card it is nearest to. */
  private async ownerAmongMerged(reader: Reader, candidate: Candidate, card: Contents): Promise<Candidate> {
    const merged = candidate.record.aliases.length > 0 ? await mergedRecords(reader, candidate.record) : [];
    let nearest = { record: candidate.record, distance: Number.POSITIVE_INFINITY };
    for (const record of merged.length > 0 ? [candidate.record, ...merged] : []) {
      const link = await this.linkToLostCard(reader, record);
      if (!link) continue;
      const distance = linesApart(expectedBaseline(link), card.items, reader.context).length;
      if (distance < nearest.distance) nearest = { record, distance };
    }
    return { ...candidate, record: nearest.record };
  }

  /** The link of a card that should be here somewhere: it is not at its href, or the remote has moved. */
  private async linkToLostCard(reader: Reader, record: ContactRecord): Promise<Link | undefined> {
    const { side } = this.mountSync;
    const link = await getLink(reader, side, record.id);
    if (link) return this.isInPlace(link) ? undefined : link;
    const former = (await formerLinksOf(reader, record.id)).find((other) => isSamePlace(other, side));
    return former?.reason === 'closed' ? former.link : undefined;
  }

  private seeker(reader: Reader): Seeker {
    return {
      side: this.mountSync.side,
      hasOtherCard: (record) => this.holdsCardOf(reader, record),
      mayReturnWith: (record, card) => this.mayReturnWith(reader, record, card),
    };
  }

  /** Whether a card that resembles a deleted contact may be that contact's own, and not a person entered anew. */
  private async mayReturnWith(reader: Reader, { id }: ContactRecord, card: Contents): Promise<boolean> {
    const { side, initial } = this.mountSync;
    // This side has not been told of the deletion, so its card may have been edited, and put under another UID.
    if (await getLink(reader, side, id)) return true;
    // The cards that a remote had when it moved are looked for in its first sync, however they were edited meanwhile.
    const isAwaited = ({ reason }: FormerLink) => reason === 'closed' && initial.listedOn === undefined;
    const formers = (await formerLinksOf(reader, id)).filter((former) => isSamePlace(former, side));
    if (formers.some((former) => isAwaited(former) || hasShownContent(former.link, card))) return true;
    return hasReturnedAnywhere(reader, id);
  }

  /** The record whose card this was here, if no search finds it: it has been merged away, or has left the book. */
  private async byFormerUid(reader: Reader, { uid }: Contents): Promise<Match | undefined> {
    const { side } = this.mountSync;
    for (const record of uid === undefined ? [] : await recordsWithUid(reader, uid)) {
      const isInBook = isInScope(record, side);
      if (isInBook && !record.mergedInto) continue;
      const link = await getLink(reader, side, record.id);
      const wasHere = (former: FormerLink) =>
        former.link.uid === uid && (isInBook ? isSamePlace(former, side) : former.id === side.id);
      const isItsCard = link
        ? isInBook && link.uid === uid && !this.isInPlace(link)
        : (await formerLinksOf(reader, record.id)).some(wasHere);
      if (isItsCard) return { record, by: 'id' };
    }
    return undefined;
  }

  /** Whether the side holds a card of this record that is still where it was. */
  private async holdsCardOf(reader: Reader, { id }: ContactRecord): Promise<boolean> {
    const link = await getLink(reader, this.mountSync.side, id);
    return link !== undefined && this.isInPlace(link);
  }

  private isInPlace({ href }: Link): boolean {
    return this.mountSync.cards.of(href).status !== 'missing' && !this.displaced.created.has(href);
  }
}
