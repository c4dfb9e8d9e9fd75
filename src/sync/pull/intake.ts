import { type ContactRecord, nameOn } from '../../books/records/record.js';
import { lookUp, memberKey, uidKey } from '../../books/search/index-keys.js';
import { INDEX } from '../../books/tree/tables.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { isGroup } from '../../history/cards/project.js';
import { displayName } from '../../history/facts/name.js';
import { type IncomingCard, readIncomingCard } from '../../sides/incoming-card.js';
import { getLink, placesOf, setLink } from '../../sides/links.js';
import { matchSideCard, type SideMatch } from '../../sides/match.js';
import { propose } from '../../sides/propose.js';
import type { HeadCache } from '../../vcard/parse.js';
import type { MountSync } from '../mount-sync.js';
import type { Fetched, Href } from '../remote.js';
import { applyPulled, overrule } from './apply.js';
import { DisplacedCards } from './displaced.js';
import { isUntouched, reconcileLastWrite } from './last-write.js';

// Each fetched card is matched with a record, read as a revision of it, and applied. A card that is missing or has lost
// values only gets that state here: removals.ts puts those before the guard.

type Found = Extract<Fetched, { status: 'found' }>;

/** A card that was fetched and could be read. */
interface PulledCard {
  readonly incoming: IncomingCard;
  /** Where we asked for it. The server may have moved it from there. */
  readonly askedAt: Href;
  readonly lacksPhoto: boolean;
}

/** Takes the cards of one pull, or one read-back, into the tree. */
export class Intake {
  /** Cards that wait until the rest are in: a group needs its members, and a UID beats a likeness. */
  private readonly waiting: PulledCard[] = [];
  private readonly displaced = new DisplacedCards();
  /** A card that is new to us could not be fetched. It may be one of the displaced. */
  private hasUnseenCard = false;
  private readonly heads: HeadCache = new Map();

  /** `answered` is given for a read-back, and holds those of its cards whose writes the server acknowledged. */
  constructor(
    private readonly mountSync: MountSync,
    private readonly answered?: ReadonlySet<Href>,
  ) {}

  get hasMoreToDo(): boolean {
    return this.waiting.length > 0 || this.hasUnseenCard;
  }

  async take(writer: Writer, batch: readonly Fetched[]): Promise<void> {
    for (const fetched of batch) {
      if (fetched.status === 'found') await this.takeFound(writer, fetched);
      else if (fetched.status === 'missing') await this.takeMissing(writer, fetched.href);
      else await this.takeUnfetched(writer, fetched.href, fetched.reason);
    }
  }

  async finish(writer: Writer): Promise<void> {
    const { mountSync } = this;
    const groupsLast = (card: PulledCard) => Number(isGroup(card.incoming.contents.items));
    for (const card of this.waiting.splice(0).sort((a, b) => groupsLast(a) - groupsLast(b)))
      await this.takeCard(writer, card, (await this.match(writer, card))?.record);

    if (!this.hasUnseenCard) return;
    for (const [href, { name }] of this.displaced.created) {
      if (mountSync.cards.of(href).status === 'missing')
        mountSync.advance(href, { type: 'create-not-found', name, wasAnswered: false });
    }
  }

  private async nameAt(reader: Reader, href: Href): Promise<string | undefined> {
    const place = await reader.data.get(placesOf(this.mountSync.side), href);
    const record = place && (await reader.record(place.id));
    return record && nameOn(record, reader.today);
  }

  private async takeUnfetched(reader: Reader, href: Href, reason: string): Promise<void> {
    const place = await reader.data.get(placesOf(this.mountSync.side), href);
    const name = await this.nameAt(reader, href);
    this.mountSync.advance(href, { type: 'fetch-failed', name: name ?? href, reason });
    if (!place || name === undefined) this.hasUnseenCard = true;
    else if (place.etag === undefined) this.displaced.created.set(href, { id: place.id, name });
  }

  private async takeMissing(writer: Writer, href: Href): Promise<void> {
    const { mountSync, answered } = this;
    const place = await writer.data.get(placesOf(mountSync.side), href);
    const link = place && (await getLink(writer, mountSync.side, place.id));
    if (!place || !link) {
      mountSync.advance(href, { type: 'settled' });
      return;
    }

    const createdName = link.etag === undefined ? await this.nameAt(writer, href) : undefined;
    if (createdName === undefined) this.displaced.addKnown(place.id, link);
    else this.displaced.created.set(href, { id: place.id, name: createdName });

    if (createdName !== undefined && answered?.has(href))
      setLink(writer, mountSync.side, place.id, link, { ...link, isUnfound: true });
    if (createdName !== undefined && answered)
      mountSync.advance(href, { type: 'create-not-found', name: createdName, wasAnswered: answered.has(href) });
    else mountSync.advance(href, { type: 'not-found', record: place.id });
  }

  private async takeFound(writer: Writer, { href, movedTo, etag, body, partial }: Found): Promise<void> {
    const { mountSync } = this;
    const incoming = readIncomingCard(movedTo ?? href, etag, body, this.heads);
    if ('reason' in incoming) {
      const name = await this.nameAt(writer, href);
      const card = { direction: 'pull', href, name, reason: incoming.reason, version: etag } as const;
      mountSync.advance(href, { type: 'fetched-unreadable', card });
      return;
    }

    const card = { incoming, askedAt: href, lacksPhoto: partial === true };
    const isGroupCard = isGroup(incoming.contents.items);
    const match = isGroupCard ? undefined : await this.match(writer, card);
    if (isGroupCard || match?.by === 'likeness') {
      this.waiting.push(card);
      return;
    }
    const record = await this.takeCard(writer, card, match?.record);
    // A group that names a new contact may show on its card as a category, which is then news to this side.
    if (record && !match && !(await writer.data.get(INDEX, memberKey(record.uid))))
      mountSync.outbox.noteCreatedFromThisSide(record.id);
  }

  /** Whether the side holds a card of this record that is still where it was. */
  private async holdsCardOf(reader: Reader, { id }: ContactRecord): Promise<boolean> {
    const { side, cards } = this.mountSync;
    const link = await getLink(reader, side, id);
    return link !== undefined && cards.of(link.href).status !== 'missing' && !this.displaced.created.has(link.href);
  }

  private async match(reader: Reader, { incoming, askedAt }: PulledCard): Promise<SideMatch | undefined> {
    const { side } = this.mountSync;
    for (const href of new Set([askedAt, incoming.href])) {
      const place = await reader.data.get(placesOf(side), href);
      const record = place && (await reader.record(place.id));
      if (record) return { record, by: 'id' };
    }
    const match = await matchSideCard(reader, side, incoming.contents, (record) => this.holdsCardOf(reader, record));
    if (match) return match;
    for (const record of await reader.records(this.displaced.candidatesFor(incoming.contents)))
      if (!(await this.holdsCardOf(reader, record))) return { record, by: 'likeness' };
    return undefined;
  }

  /** Returns the record, if the card was applied to one. */
  private async takeCard(writer: Writer, card: PulledCard, record: ContactRecord | undefined) {
    const { mountSync } = this;
    const { side, mount } = mountSync;
    const { incoming, askedAt, lacksPhoto } = card;
    const { href, etag, version, contents } = incoming;
    const stored = record && (await getLink(writer, side, record.id));

    for (const former of [askedAt, stored?.href])
      if (former !== undefined) mountSync.advance(former, { type: 'settled' });
    mountSync.advance(href, { type: 'fetched', name: lacksPhoto ? displayName(contents.items) : '', lacksPhoto });
    if (href !== askedAt) mountSync.listing.unlisted.add(href);

    if (!record && mount.mode === 'push') return undefined;
    if (stored?.etag === undefined) mountSync.newLinks++;
    if (!record) {
      await this.warnOfSharedUid(writer, incoming);
      return applyPulled(writer, mountSync, await propose(writer, side, incoming, undefined, undefined));
    }

    const link = stored && reconcileLastWrite(writer, stored, incoming, this.answered?.has(stored.href) ?? false);
    const holdsNoEdit = link && isUntouched(stored, incoming) && contents.uid === link.uid && !link.isInDoubt;
    if (holdsNoEdit) {
      setLink(writer, side, record.id, stored, { ...link, href, etag, version });
      return record;
    }

    const proposal = await propose(writer, side, incoming, record, link);
    if (mount.mode === 'push') await overrule(writer, mountSync, record, proposal);
    else if (link && proposal.stripped.length > 0) {
      setLink(writer, side, record.id, stored, { ...link, href });
      mountSync.advance(href, { type: 'found-stripped', record: record.id, incoming, lacksPhoto });
    } else return applyPulled(writer, mountSync, proposal);
    return undefined;
  }

  private async warnOfSharedUid(reader: Reader, { contents }: IncomingCard): Promise<void> {
    const { side, report } = this.mountSync;
    if (contents.uid === undefined) return;
    for (const other of await lookUp(reader, [uidKey(contents.uid)])) {
      if ((await getLink(reader, side, other.id))?.uid !== contents.uid) continue;
      report.warnings.push(
        `${nameOn(other, reader.today)} and ${displayName(contents.items)} share a UID. Both are kept.`,
      );
    }
  }
}
