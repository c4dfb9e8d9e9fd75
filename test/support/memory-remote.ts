import { createHash } from 'node:crypto';

const linesOf = (text) =>
  text
    .replace(/\r?\n[ \t]/g, '')
    .split(/\r?\n/)
    .filter(Boolean);
const textOf = (lines) => `${lines.join('\r\n')}\r\n`;
const hash = (text) => createHash('sha1').update(text).digest('hex').slice(0, 12);
const nameIn = (text) => /^FN[^:]*:(.*?)\r?$/m.exec(text)?.[1];

/**
 * A `Remote` in memory, and a person's hands on it. Its habits:
 *
 * - `rewrite(lines)` gives the lines that it keeps of a card that we write; `refuse(text)` a reason not to.
 * - `noEtag`: a write is answered without one. `ownUid`: a new card gets another UID and href, and with `'silent'` the
 *   old href does not lead to it. Such UIDs begin with `uidPrefix`.
 * - `noTokens`: every listing is complete. `omitsDeletions`: a listing of changes leaves them out.
 * - `serverTime()` gives the time that a listing states.
 *
 * Its tokens stand for its content, as Xandikos's do. `intercept(operation, perform, name, card)` stands before each
 * call; a write gives it the card's name and text.
 */
export class MemoryRemote {
  cards = new Map();
  /** Our writes, as `put HREF` or `remove HREF`. */
  writes = [];
  intercept = (_operation, perform, _name?, _card?) => perform();
  snapshots = new Map();
  moved = new Map();
  serial = 0;

  constructor(readonly habits = {}) {}

  list(token) {
    return this.intercept('list', async () => {
      const now = new Map([...this.cards].map(([href, text]) => [href, hash(text)]));
      const before = this.snapshots.get(token);
      const next = this.habits.noTokens ? undefined : hash([...now].sort().join());
      if (next) this.snapshots.set(next, now);
      return {
        complete: !before,
        cards: [...now].filter(([href, etag]) => before?.get(href) !== etag).map(([href, etag]) => ({ href, etag })),
        removed: before && !this.habits.omitsDeletions ? [...before.keys()].filter((href) => !now.has(href)) : [],
        token: next,
        serverTime: this.habits.serverTime?.(),
      };
    });
  }

  async *fetch(hrefs) {
    const answer = (href) => {
      const movedTo = this.cards.has(href) ? undefined : this.moved.get(href);
      const body = this.cards.get(movedTo ?? href);
      return body === undefined
        ? { status: 'missing', href }
        : { status: 'found', href, movedTo, etag: hash(body), body };
    };
    for (let start = 0; start < hrefs.length; start += 3) {
      yield await this.intercept('fetch', async () => hrefs.slice(start, start + 3).map(answer));
    }
  }

  hrefFor(name) {
    return `${name}.vcf`;
  }

  put(href, card, etag) {
    const perform = async () => {
      this.writes.push(`put ${href}`);
      if (etag !== this.etagOf(href)) return { status: 'stale' };
      const reason = this.habits.refuse?.(card);
      if (reason) return { status: 'refused', reason };
      let [place, lines] = [href, this.habits.rewrite?.(linesOf(card)) ?? linesOf(card)];
      if (this.habits.ownUid && etag === undefined) {
        place = `${this.habits.uidPrefix ?? 'own'}-${++this.serial}`;
        lines = lines.map((line) => line.replace(/^UID:.*/, `UID:${place}`));
        if (this.habits.ownUid !== 'silent') this.moved.set(href, place);
      }
      this.cards.set(place, textOf(lines));
      return { status: 'done', etag: this.habits.noEtag ? undefined : this.etagOf(place) };
    };
    return this.intercept('put', perform, nameIn(card), card);
  }

  remove(href, etag) {
    const perform = async () => {
      this.writes.push(`remove ${href}`);
      if (this.cards.has(href) && etag !== this.etagOf(href)) return { status: 'stale' };
      this.cards.delete(href);
      return { status: 'done' };
    };
    return this.intercept('remove', perform, nameIn(this.cards.get(href) ?? ''), this.cards.get(href));
  }

  etagOf(href) {
    return this.cards.has(href) ? hash(this.cards.get(href)) : undefined;
  }

  /** The writes since the last call. */
  takeWrites() {
    return this.writes.splice(0);
  }

  add(...cards) {
    for (const card of cards) this.cards.set(`card-${++this.serial}.vcf`, card);
    return this;
  }

  names() {
    return [...this.cards.values()].map(nameIn).sort();
  }

  hrefOf(name) {
    const hrefs = [...this.cards.keys()].filter((href) => nameIn(this.cards.get(href)) === name);
    if (hrefs.length !== 1) throw new Error(`${hrefs.length} cards are named ${name}, among ${this.names()}`);
    return hrefs[0];
  }

  lines(name) {
    return linesOf(this.cards.get(this.hrefOf(name)));
  }

  /** The values of one property of the card of this name, sorted. */
  values(name, property) {
    const pattern = new RegExp(`^(?:\\w+\\.)?${property}(?:;[^:]*)?:(.*)$`, 'i');
    return this.lines(name)
      .flatMap((line) => pattern.exec(line)?.[1] ?? [])
      .sort();
  }

  /** Removes the lines that match `drop`, and the REV, and adds others. */
  edit(name, drop, ...added) {
    const kept = this.lines(name).filter((line) => !/^(END|REV):/.test(line) && !drop?.test(line));
    this.cards.set(this.hrefOf(name), textOf([...kept, ...added, 'END:VCARD']));
  }

  delete(...names) {
    for (const name of names) this.cards.delete(this.hrefOf(name));
  }
}

/** Mounts remotes, given by name, on the book `shared`. A value may also be `[remote, settings]`. */
export function mounted(remotes) {
  return Object.entries(remotes).map(([name, value]) => {
    const [remote, settings] = [value].flat();
    return {
      name,
      address: name,
      book: 'shared',
      mode: 'two-way',
      groups: 'keep',
      concurrency: 2,
      remote,
      ...settings,
    };
  });
}
