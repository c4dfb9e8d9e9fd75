import { saveBlobs } from '../books/blobs.js';
import { noteConflict } from '../books/conflicts.js';
import { findById, findByLikeness, type Search } from '../books/identity.js';
import { lookUp, memberKey, uidKey } from '../books/index-keys.js';
import { getLink, type Link, placesOf, setLink } from '../books/links.js';
import { type Arrival, accept, type Proposal, propose } from '../books/receive.js';
import { type ContactRecord, existsOn, nameOn, type RecordId } from '../books/record.js';
import { INDEX } from '../books/tables.js';
import type { Writer } from '../books/transaction.js';
import { viewOf } from '../books/view.js';
import { displayName } from '../history/name.js';
import { isGroup, project } from '../history/project.js';
import { type Interval, pairReadBack } from '../history/read-back.js';
import type { HeadCache } from '../vcard/read.js';
import { readArrival } from './arrival.js';
import type { Exchange } from './exchange.js';
import { difference, planPush } from './plan.js';
import type { Fetched, Href } from './remote.js';

type Found = Extract<Fetched, { status: 'found' }>;

interface Card {
  readonly arrival: Arrival;
  readonly fetched: Found;
}

/** Takes fetched cards into the tree, and leaves what would do harm for the guard to judge. */
export class Intake {
  /** Cards that wait until the rest are in: a group needs its members, and a UID beats a likeness. */
  private readonly waiting: Card[] = [];
  /** Records whose new card is not where we put it, by name. The server may have moved it and changed its UID. */
  private readonly strays = new Map<string, RecordId[]>();
  /** A card that is new to us could not be fetched. It may be one of those. */
  private hasUnseenCard = false;
  private readonly heads: HeadCache = new Map();

  /** `answered` is given for a read-back, and holds those of its cards whose writes the server acknowledged. */
  constructor(
    private readonly exchange: Exchange,
    private readonly answered?: ReadonlySet<Href>,
  ) {}

  async take(writer: Writer, batch: readonly Fetched[]): Promise<void> {
    const { exchange } = this;
    for (const fetched of batch) {
      const { href } = fetched;
      if (fetched.status === 'missing') await this.takeMissing(writer, href);
      else if (fetched.status === 'unreadable') {
        exchange.retry.add(href);
        if (!(await this.nameAt(writer, href))) this.hasUnseenCard = true;
        exchange.report.problems.push(
          `${(await this.nameAt(writer, href)) ?? href} could not be fetched: ${fetched.reason}`,
        );
      } else {
        const arrival = readArrival(fetched.movedTo ?? href, fetched.etag, fetched.body, this.heads);
        if ('reason' in arrival) await this.takeUnreadable(writer, fetched, arrival.reason);
        else if (!(await this.takeCard(writer, { arrival, fetched }, false)))
          this.waiting.push({ arrival, fetched: { ...fetched, body: '' } });
      }
    }
  }

  async finish(writer: Writer): Promise<void> {
    const isGroupCard = (card: Card) => Number(isGroup(card.arrival.contents.items));
    const waiting = this.waiting.splice(0).sort((a, b) => isGroupCard(a) - isGroupCard(b));
    for (const card of waiting) await this.takeCard(writer, card, true);
    const { gone, misplaced } = this.exchange;
    for (const [href, id] of this.hasUnseenCard ? gone : []) {
      const [name] = [...this.strays].find(([, ids]) => ids.includes(id)) ?? [];
      if (name !== undefined && gone.delete(href)) misplaced.set(href, { name, wasAnswered: false });
    }
  }

  private async nameAt(writer: Writer, href: Href): Promise<string | undefined> {
    const place = await writer.data.get(placesOf(this.exchange.side), href);
    const record = place && (await writer.record(place.id));
    return record && nameOn(record, writer.today);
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
    if (name !== undefined) this.strays.set(name, [...(this.strays.get(name) ?? []), place.id]);
  }

  /** Returns false if the card is to wait. */
  private async takeCard(writer: Writer, { arrival, fetched }: Card, isLastCall: boolean): Promise<boolean> {
    const { exchange } = this;
    const { side } = exchange;
    const { contents } = arrival;
    if (!isLastCall && isGroup(contents.items)) return false;
    const place =
      (await writer.data.get(placesOf(side), fetched.href)) ??
      (fetched.movedTo ? await writer.data.get(placesOf(side), arrival.href) : undefined);
    const search: Search = {
      book: side.book,
      isolated: side.isolated,
      isTaken: async ({ id }) => {
        const link = await getLink(writer, side, id);
        return link !== undefined && !exchange.gone.has(link.href) && !exchange.misplaced.has(link.href);
      },
    };
    let record = place ? await writer.record(place.id) : await findById(writer, search, contents);
    if (!record) {
      record = (await this.findLookalike(writer, search, arrival)) ?? (await this.findStray(writer, search, arrival));
      if (record && !isLastCall) return false;
    }

    const stored = record && (await getLink(writer, side, record.id));
    for (const href of [fetched.href, arrival.href, stored?.href ?? arrival.href]) {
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
      exchange.partial.add(arrival.href);
      exchange.retry.add(arrival.href);
      exchange.report.warnings.push(
        `The photo of ${displayName(contents.items)} could not be fetched. It is tried again at the next sync.`,
      );
    }
    if (!record && exchange.mount.mode === 'push') return true;
    if (!record) await this.warnOfSharedUid(writer, arrival);
    if (stored?.etag === undefined) exchange.newLinks++;

    const link = stored && this.accountFor(writer, stored, arrival);
    const proposal = await propose(writer, side, arrival, record, link);
    if (record && exchange.mount.mode === 'push') await this.overrule(writer, record, proposal);
    else if (record && link && proposal.stripped.length > 0) {
      setLink(writer, side, record.id, stored, { ...link, href: arrival.href });
      exchange.stripped.set(arrival.href, { id: record.id, arrival });
      exchange.retry.add(arrival.href);
    } else {
      const taken = await takeProposal(writer, exchange, proposal);
      // A group that names it may show on its card as a category.
      if (!record && !isLastCall && !(await writer.data.get(INDEX, memberKey(taken.uid)))) exchange.born.add(taken.id);
    }
    return true;
  }

  /** A deleted contact comes back only by its UID: someone who enters a person anew does not mean the old card. */
  private findLookalike(writer: Writer, search: Search, { contents }: Arrival) {
    const isTaken = async (record: ContactRecord) => !existsOn(record, writer.today) || search.isTaken(record);
    return findByLikeness(writer, { ...search, isTaken }, contents);
  }

  private async findStray(writer: Writer, search: Search, { contents }: Arrival): Promise<ContactRecord | undefined> {
    for (const record of await writer.records(this.strays.get(displayName(contents.items)) ?? [])) {
      if (!(await search.isTaken(record))) return record;
    }
    return undefined;
  }

  private async warnOfSharedUid(writer: Writer, { contents }: Arrival): Promise<void> {
    const { side, report } = this.exchange;
    for (const other of contents.uid === undefined ? [] : await lookUp(writer, [uidKey(contents.uid)])) {
      if ((await getLink(writer, side, other.id))?.uid !== contents.uid) continue;
      report.warnings.push(
        `${nameOn(other, writer.today)} and ${displayName(contents.items)} share a UID. Both are kept.`,
      );
    }
  }

  /** The link with our last write accounted for, so that what is left to explain in the card is someone's edit. */
  private accountFor(writer: Writer, { intent, ...link }: Link, { etag, contents }: Arrival): Link {
    if (intent?.action !== 'put') return link;
    const isAnswered = this.answered?.has(link.href) ?? false;
    const isAsAnswered = intent.answeredEtag !== undefined && intent.answeredEtag === etag;
    if (etag === link.etag && !isAnswered && !isAsAnswered) return link;
    const interval: Interval = isAsAnswered
      ? 'untouched'
      : isAnswered && intent.answeredEtag === undefined
        ? 'unsure'
        : 'moved';
    const { baseline, isInDoubt } = pairReadBack(intent.sent, contents.items, link.baseline, interval, writer.context);
    const hasLanded = isAnswered || isAsAnswered;
    const doubt = hasLanded ? isInDoubt && !link.isInDoubt : isInDoubt || link.isInDoubt;
    const rev = interval === 'moved' ? intent.rev : contents.rev?.at;
    return { ...link, baseline, rev, toldOn: intent.day, isInDoubt: doubt || undefined };
  }

  /** A push-only remote is a copy. What someone changes there is overwritten, and kept as a conflict. */
  private async overrule(writer: Writer, record: ContactRecord, proposal: Proposal): Promise<void> {
    const { side } = this.exchange;
    const { added: lost } = difference(project(record, writer.today, writer.context), proposal.added, writer.context);
    if (lost.length > 0) {
      await saveBlobs(writer, proposal.arrival.contents.blobs, lost);
      noteConflict(writer, {
        record: record.id,
        reason: 'overwritten',
        kept: proposal.removed,
        lost,
        lostSource: side.source,
      });
    }
    setLink(writer, side, record.id, proposal.oldLink, proposal.link);
    this.exchange.pending.add(record.id);
  }
}

/** Applies a proposal, reports it, and sees to it that the side hears of whatever its card now lacks. */
export async function takeProposal(writer: Writer, exchange: Exchange, proposal: Proposal): Promise<ContactRecord> {
  const { side } = exchange;
  const { before, link } = proposal;
  const { today, context } = writer;
  const record = await accept(writer, side, proposal);
  const wasThere = before !== undefined && existsOn(before, today);
  if (record.facts !== before?.facts || wasThere !== existsOn(record, today)) {
    const cards = () =>
      [wasThere ? project(before, today, context) : [], project(record, today, context)] satisfies [unknown, unknown];
    exchange.note(writer, 'pull', wasThere ? 'update' : 'create', record, cards);
  }
  for (const problem of proposal.arrival.contents.problems)
    exchange.report.warnings.push(`${nameOn(record, today)}: ${problem}.`);
  if (before && exchange.mount.mode !== 'pull' && planPush(await viewOf(writer, side, record, link), link, context)) {
    exchange.pending.add(record.id);
  }
  return record;
}
