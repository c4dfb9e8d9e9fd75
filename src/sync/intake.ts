import { type ContactRecord, existsOn, nameOn, type RecordId } from '../books/records/record.js';
import { findById, findByLikeness, type Search } from '../books/search/identity.js';
import { lookUp, memberKey, uidKey } from '../books/search/index-keys.js';
import { INDEX } from '../books/tree/tables.js';
import type { Writer } from '../books/tree/transaction.js';
import { isGroup } from '../history/cards/project.js';
import { digestOf } from '../history/facts/key.js';
import { displayName } from '../history/facts/name.js';
import { readIncomingCard } from '../sides/incoming-card.js';
import { getLink, placesOf, setLink } from '../sides/links.js';
import { type IncomingCard, propose } from '../sides/propose.js';
import type { HeadCache } from '../vcard/read.js';
import { applyRevision, isUntouched, overrule, reconcileLastWrite } from './last-write.js';
import type { MountSync } from './mount-sync.js';
import type { Fetched, Href } from './remote.js';

type Found = Extract<Fetched, { status: 'found' }>;

interface Card {
  readonly incoming: IncomingCard;
  readonly fetched: Found;
}

/** Takes fetched cards into the tree, and leaves what would do harm for the guard to judge. */
export class Intake {
  /** Cards that wait until the rest are in: a group needs its members, and a UID beats a likeness. */
  private readonly waiting: Card[] = [];
  /** Our new cards that could not be had where we put them. The server may have moved them and changed their UIDs. */
  private readonly strays = new Map<Href, { readonly id: RecordId; readonly name: string }>();
  /** The records whose cards have gone, by those cards' digests. The same card may turn up under another href and UID. */
  private readonly departed = new Map<string, RecordId>();
  /** A card that is new to us could not be fetched. It may be one of those. */
  private hasUnseenCard = false;
  private readonly heads: HeadCache = new Map();

  /** `answered` is given for a read-back, and holds those of its cards whose writes the server acknowledged. */
  constructor(
    private readonly exchange: MountSync,
    private readonly answered?: ReadonlySet<Href>,
  ) {}

  async take(writer: Writer, batch: readonly Fetched[]): Promise<void> {
    for (const fetched of batch) {
      const { href } = fetched;
      if (fetched.status === 'missing') await this.takeMissing(writer, href);
      else if (fetched.status === 'unreadable') await this.takeUnfetched(writer, href, fetched.reason);
      else {
        const incoming = readIncomingCard(fetched.movedTo ?? href, fetched.etag, fetched.body, this.heads);
        if ('reason' in incoming) await this.takeUnreadable(writer, fetched, incoming.reason);
        else if (!(await this.takeCard(writer, { incoming, fetched }, false)))
          this.waiting.push({ incoming, fetched: { ...fetched, body: '' } });
      }
    }
  }

  async finish(writer: Writer): Promise<void> {
    const isGroupCard = (card: Card) => Number(isGroup(card.incoming.contents.items));
    const waiting = this.waiting.splice(0).sort((a, b) => isGroupCard(a) - isGroupCard(b));
    for (const card of waiting) await this.takeCard(writer, card, true);
    const { gone, misplaced } = this.exchange;
    for (const [href, { name }] of this.hasUnseenCard ? this.strays : [])
      if (gone.delete(href)) misplaced.set(href, { name, wasAnswered: false });
  }

  private async nameAt(writer: Writer, href: Href): Promise<string | undefined> {
    const place = await writer.data.get(placesOf(this.exchange.side), href);
    const record = place && (await writer.record(place.id));
    return record && nameOn(record, writer.today);
  }

  private async takeUnfetched(writer: Writer, href: Href, reason: string): Promise<void> {
    const { retry, report, side } = this.exchange;
    const [place, name] = [await writer.data.get(placesOf(side), href), await this.nameAt(writer, href)];
    retry.add(href);
    report.problems.push(`${name ?? href} could not be fetched: ${reason}`);
    if (!place || name === undefined) this.hasUnseenCard = true;
    else if (place.etag === undefined) this.strays.set(href, { id: place.id, name });
  }

  private async takeUnreadable(writer: Writer, { href, etag }: Found, reason: string): Promise<void> {
    this.exchange.retry.delete(href);
    if (this.exchange.setAside.get(href)?.version === etag) return;
    this.exchange.putAside({ direction: 'pull', href, name: await this.nameAt(writer, href), reason, version: etag });
  }

  private async takeMissing(writer: Writer, href: Href): Promise<void> {
    const { exchange } = this;
    exchange.setAside.delete(href);
    exchange.stripped.delete(href);
    const place = await writer.data.get(placesOf(exchange.side), href);
    if (!place) {
      exchange.retry.delete(href);
      return;
    }
    exchange.retry.add(href);
    const name = place.etag === undefined ? await this.nameAt(writer, href) : undefined;
    if (name !== undefined && this.answered)
      exchange.misplaced.set(href, { name, wasAnswered: this.answered.has(href) });
    else if (!exchange.misplaced.get(href)?.wasAnswered) {
      exchange.misplaced.delete(href);
      exchange.gone.set(href, place.id);
    }
    if (name !== undefined) this.strays.set(href, { id: place.id, name });
    const baseline = name === undefined ? (await getLink(writer, exchange.side, place.id))?.baseline : undefined;
    if (baseline) this.departed.set(digestOf(baseline.flatMap(({ shown }) => shown ?? [])), place.id);
  }

  /** Returns false if the card is to wait. */
  private async takeCard(writer: Writer, { incoming, fetched }: Card, isLastCall: boolean): Promise<boolean> {
    const { exchange } = this;
    const { side } = exchange;
    const { contents } = incoming;
    if (!isLastCall && isGroup(contents.items)) return false;
    const place =
      (await writer.data.get(placesOf(side), fetched.href)) ??
      (fetched.movedTo ? await writer.data.get(placesOf(side), incoming.href) : undefined);
    const search: Search = {
      book: side.book,
      isolated: side.isolated,
      isTaken: async ({ id }) => {
        const link = await getLink(writer, side, id);
        return link !== undefined && !exchange.gone.has(link.href) && !this.strays.has(link.href);
      },
    };
    let record = place ? await writer.record(place.id) : await findById(writer, search, contents);
    if (!record) {
      record = (await this.findLookalike(writer, search, incoming)) ?? (await this.findStray(writer, search, incoming));
      if (record && !isLastCall) return false;
    }

    const stored = record && (await getLink(writer, side, record.id));
    for (const href of [fetched.href, incoming.href, stored?.href ?? incoming.href]) {
      for (const collection of [
        exchange.gone,
        exchange.misplaced,
        exchange.stripped,
        exchange.retry,
        exchange.setAside,
      ])
        collection.delete(href);
    }
    if (fetched.movedTo) exchange.unlisted.add(fetched.movedTo);
    if (fetched.partial) {
      exchange.partial.add(incoming.href);
      exchange.retry.add(incoming.href);
      exchange.report.warnings.push(
        `The photo of ${displayName(contents.items)} could not be fetched. It is tried again at the next sync.`,
      );
    }
    if (!record && exchange.mount.mode === 'push') return true;
    if (!record) await this.warnOfSharedUid(writer, incoming);
    if (stored?.etag === undefined) exchange.newLinks++;

    const link = stored && reconcileLastWrite(writer, stored, incoming, this.answered?.has(stored.href) ?? false);
    if (record && link && isUntouched(stored, incoming) && contents.uid === link.uid && !link.isInDoubt) {
      setLink(writer, side, record.id, stored, {
        ...link,
        href: incoming.href,
        etag: incoming.etag,
        version: incoming.version,
      });
      return true;
    }
    const proposal = await propose(writer, side, incoming, record, link);
    if (record && exchange.mount.mode === 'push') await overrule(writer, exchange, record, proposal);
    else if (record && link && proposal.stripped.length > 0) {
      setLink(writer, side, record.id, stored, { ...link, href: incoming.href });
      exchange.stripped.set(incoming.href, { id: record.id, incoming });
      exchange.retry.add(incoming.href);
    } else {
      const taken = await applyRevision(writer, exchange, proposal);
      // A group that names it may show on its card as a category.
      if (!record && !isLastCall && !(await writer.data.get(INDEX, memberKey(taken.uid)))) exchange.born.add(taken.id);
    }
    return true;
  }

  /** A deleted contact comes back only by its UID: someone who enters a person anew does not mean the old card. */
  private findLookalike(writer: Writer, search: Search, { contents }: IncomingCard) {
    const isTaken = async (record: ContactRecord) => !existsOn(record, writer.today) || search.isTaken(record);
    return findByLikeness(writer, { ...search, isTaken }, contents);
  }

  private async findStray(
    writer: Writer,
    search: Search,
    { contents }: IncomingCard,
  ): Promise<ContactRecord | undefined> {
    const namesakes = [...this.strays.values()].filter(({ name }) => name === displayName(contents.items));
    const same = this.departed.size > 0 ? this.departed.get(digestOf(contents.items)) : undefined;
    for (const record of await writer.records([...(same ? [same] : []), ...namesakes.map(({ id }) => id)])) {
      if (!(await search.isTaken(record))) return record;
    }
    return undefined;
  }

  private async warnOfSharedUid(writer: Writer, { contents }: IncomingCard): Promise<void> {
    const { side, report } = this.exchange;
    for (const other of contents.uid === undefined ? [] : await lookUp(writer, [uidKey(contents.uid)])) {
      if ((await getLink(writer, side, other.id))?.uid !== contents.uid) continue;
      report.warnings.push(
        `${nameOn(other, writer.today)} and ${displayName(contents.items)} share a UID. Both are kept.`,
      );
    }
  }
}
