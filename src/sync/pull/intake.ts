import { isNamedByGroup } from '../../books/groups/groups.js';
import type { RecordId } from '../../books/records/record.js';
import { isInScope, nameOn } from '../../books/records/record.js';
import type { Candidate } from '../../books/search/pairing.js';
import { pairBest } from '../../books/search/pairing.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { isGroup } from '../../history/cards/project.js';
import type { Item } from '../../history/facts/item.js';
import { without } from '../../history/facts/match.js';
import { readIncomingCard } from '../../sides/incoming-card.js';
import { getLink, placesOf, setLink } from '../../sides/links.js';
import { matchOf } from '../../sides/match.js';
import type { HeadCache } from '../../vcard/reading/read.js';
import type { MountSync } from '../mount-sync.js';
import type { Fetched, Href } from '../remote.js';
import type { PulledCard } from './matching.js';
import { Matcher } from './matching.js';
import { followMove, mayHaveMoved, movedCandidates, movingBack } from './moves.js';
import { takeCard, takeNewCard } from './take-card.js';

// Each fetched card is matched with a record (matching.ts, moves.ts), and taken in as a revision of it (take-card.ts).

type Found = Extract<Fetched, { status: 'found' }>;

/** Takes the cards of one pull, or one read-back, into the tree. */
export class Intake {
  /** Cards that wait until the rest are in: a group needs its members, and the best match is known only then. */
  private readonly waiting: PulledCard[] = [];
  private readonly matcher: Matcher;
  /** A card that is new to us could not be fetched. It may be one of the displaced. */
  private hasUnseenCard = false;
  private readonly heads: HeadCache = new Map();
  /** How many records it has made so far. Each took one place on the feed. */
  private created = 0;
  /** The tree holds only those. Two cards of one side are never one record, so there is nothing for a card to resemble. */
  private isAloneInTree = false;

  /** `answered` is given for a read-back, and holds those of its cards whose writes the server acknowledged. */
  constructor(
    private readonly mountSync: MountSync,
    private readonly answered?: ReadonlySet<Href>,
  ) {
    this.matcher = new Matcher(mountSync);
  }

  get hasMoreToDo(): boolean {
    return this.waiting.length > 0 || this.hasUnseenCard;
  }

  async take(writer: Writer, batch: readonly Fetched[]): Promise<void> {
    this.isAloneInTree = writer.head.position === this.created;
    for (const fetched of batch) {
      if (fetched.status === 'found') await this.takeFound(writer, fetched);
      else if (fetched.status === 'missing') await this.takeMissing(writer, fetched.href);
      else await this.takeUnfetched(writer, fetched.href, fetched.reason);
    }
  }

  async finish(writer: Writer): Promise<void> {
    const { mountSync } = this;
    const waiting = this.waiting.splice(0);
    const groups = waiting.filter(({ incoming }) => isGroup(incoming.contents.items));
    for (const cards of [without(waiting, groups), groups]) await this.takeTogether(writer, cards);

    if (!this.hasUnseenCard) return this.noteUnfound(writer);
    for (const [href, { name }] of this.matcher.displaced.created) {
      if (mountSync.cards.of(href).status === 'missing')
        mountSync.advance(href, { type: 'create-not-found', name, wasAnswered: false });
    }
  }

  /** Marks the cards whose creation the server has just acknowledged, and that its listing has not shown either. */
  private async noteUnfound(writer: Writer): Promise<void> {
    const { side, cards } = this.mountSync;
    const isReadBack = this.answered !== undefined;
    for (const [href, { id }] of isReadBack ? [] : this.matcher.displaced.created) {
      const state = cards.of(href);
      const link = state.status === 'create-unconfirmed' && state.wasAnswered && (await getLink(writer, side, id));
      if (link) setLink(writer, side, id, link, { ...link, isUnfound: true });
    }
  }

  private async nameAt(reader: Reader, href: Href): Promise<string | undefined> {
    const place = await reader.data.get(placesOf(this.mountSync.side), href);
    const record = place && (await reader.record(place.id));
    return record && nameOn(record, reader.today);
  }

  private async sentTo(reader: Reader, id: RecordId): Promise<readonly Item[]> {
    const { intent } = (await getLink(reader, this.mountSync.side, id)) ?? {};
    return intent?.action === 'put' ? intent.sent : [];
  }

  private async takeUnfetched(reader: Reader, href: Href, reason: string): Promise<void> {
    const place = await reader.data.get(placesOf(this.mountSync.side), href);
    const name = await this.nameAt(reader, href);
    this.mountSync.advance(href, { type: 'fetch-failed', name: name ?? href, reason });
    if (!place || name === undefined) this.hasUnseenCard = true;
    else if (place.etag === undefined)
      this.matcher.displaced.created.set(href, { id: place.id, name, sent: await this.sentTo(reader, place.id) });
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
    if (createdName === undefined) this.matcher.displaced.addKnown(place.id, link);
    else
      this.matcher.displaced.created.set(href, {
        id: place.id,
        name: createdName,
        sent: await this.sentTo(writer, place.id),
      });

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
    if (isGroup(incoming.contents.items)) this.waiting.push(card);
    else if (await this.takeIfKnown(writer, card)) return;
    else if (!this.isAloneInTree && (await this.resemblesAny(writer, card))) this.waiting.push(card);
    else {
      const record = await takeNewCard(writer, mountSync, card);
      if (record) this.created++;
      // A group that names a new contact may show on its card as a category, which is then news to this side.
      if (record && !(await isNamedByGroup(writer, record.uid))) mountSync.outbox.noteCreatedFromThisSide(record.id);
    }
  }

  /** A card that is back in a book which its record has left may have moved back. Only the last step can tell. */
  private async takeIfKnown(writer: Writer, card: PulledCard, isLastStep = false): Promise<boolean> {
    const match = await this.matcher.byId(writer, card);
    const move = match && (await movingBack(writer, this.mountSync, match.record, card.incoming.contents));
    if (move === 'has left' || (move === 'may leave' && !isLastStep)) return false;
    if (match) await takeCard(writer, this.mountSync, card, match, this.answered);
    return match !== undefined;
  }

  private async resemblesAny(reader: Reader, card: PulledCard): Promise<boolean> {
    if ((await this.matcher.candidates(reader, card)).length > 0) return true;
    return mayHaveMoved(reader, this.mountSync, card.incoming.contents);
  }

  /** Pairs the cards with the records that they resemble, in this book or else in those that they may have left. */
  private async takeTogether(writer: Writer, cards: readonly PulledCard[]): Promise<void> {
    const { mountSync } = this;
    const unknown: PulledCard[] = [];
    for (const card of cards) if (!(await this.takeIfKnown(writer, card, true))) unknown.push(card);
    const candidates = new Map<PulledCard, Candidate[]>();
    for (const card of unknown) {
      const inBook = await this.matcher.candidates(writer, card);
      candidates.set(
        card,
        inBook.length > 0 ? inBook : await movedCandidates(writer, mountSync, card.incoming.contents),
      );
    }

    const pairs = pairBest(candidates);
    for (const card of unknown) {
      const pair = pairs.get(card);
      // Taking a card in may have changed another's record, through a group.
      const found = pair && (await writer.record(pair.record.id));
      if (!pair || !found) await takeNewCard(writer, mountSync, card);
      else {
        const record = isInScope(found, mountSync.side)
          ? found
          : await followMove(writer, mountSync, found, card.incoming);
        await takeCard(writer, mountSync, card, matchOf({ ...pair, record }), this.answered);
      }
    }
  }
}
