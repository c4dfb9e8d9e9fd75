import { createLogin } from '../../../src/operations/devices/logins.js';
import { DeviceBook } from '../../../src/sides/devices/book.js';
import { DEVICES } from '../../../src/sides/devices/device.js';
import { Listings } from '../../../src/sides/devices/listing.js';
import { readIncomingCard } from '../../../src/sides/incoming-card.js';
import { linesIn, readCard, textOf } from '../cards.js';

/** A phone or mail client of one installation. It edits its own copies, which may be long out of date. */
export class Device {
  loses = [];
  garbles = [];
  /** By href. `missed` holds the cards that were sent to it since, and never arrived. */
  copies = new Map();
  listings = new Listings();
  serial = 0;

  constructor(
    readonly name,
    readonly home,
    readonly sendsIfMatch,
  ) {}

  async logIn(book) {
    const { tree } = this.home;
    await createLogin(tree, this.name, { book });
    this.login = await tree.read(({ data }) => data.get(DEVICES, this.name));
  }

  get served() {
    return new DeviceBook(this.home.tree, this.login, this.listings);
  }

  /** Drops its copies, as when its account is set up again. */
  reset() {
    this.copies.clear();
    this.listings = new Listings();
  }

  cards() {
    return Array.from(this.copies, ([href, { card, missed }]) => ({ href, missed, ...card }));
  }

  /** Asks what has changed and fetches it. With `losesReplies`, no card arrives. */
  async refresh(losesReplies) {
    const rows = await this.served.list();
    for (const href of this.copies.keys()) if (!rows.some((row) => row.href === href)) this.copies.delete(href);
    for (const { href, etag } of rows) {
      const copy = this.copies.get(href);
      if (copy?.etag === etag) continue;
      const reply = await this.served.get(href, { dialect: { version: '3.0' }, conditions: {}, isSent: true });
      const card = readCard(linesIn(reply.text));
      if (losesReplies) copy?.missed.push(card);
      else this.copies.set(href, { card, etag: reply.etag, missed: [] });
    }
  }

  conditionsFor(copy) {
    if (!this.sendsIfMatch) return {};
    return copy ? { ifMatch: copy.etag ?? '"unknown"' } : { ifNoneMatch: '*' };
  }

  /** A new card has no `href`. Gives the card, unless it was refused. */
  async save({ href = `${this.name}-${++this.serial}.vcf` }, lines, { losesReply = false } = {}) {
    const copy = this.copies.get(href);
    const text = textOf(lines);
    const incoming = readIncomingCard(href, undefined, text);
    const conditions = this.conditionsFor(copy);
    const { status, etag } = await this.served.put({ incoming, text, spelling: href, conditions, userAgent: '' });
    if (status === 'stale') return undefined;
    const card = readCard(lines);
    this.copies.set(href, { card, etag: losesReply ? undefined : etag, missed: [] });
    return card;
  }

  async delete({ href }) {
    const { status } = await this.served.delete(href, this.conditionsFor(this.copies.get(href)));
    if (status !== 'stale') this.copies.delete(href);
    return status === 'deleted';
  }
}
