// The sync knows a card by one canonical href, however a server spells it. But not every server reads `%2B` as the `+`
// that it wrote, so a request spells each href as it came. A server nearly always writes one character in one way, so
// what is kept is a small table of escapes, and the few hrefs that go against it. It travels from one sync to the next
// in the listing's token: without a token the next listing is complete, and shows every spelling again.
import { canonicalPath, pathOf, sendablePath } from '../../dav/hrefs.js';
import type { Href } from '../../sync/remote.js';

const ESCAPE = /%[0-9A-F]{2}/g;
/** A token may start with the spellings, as one line of JSON. */
const SPELLED_TOKEN = /^spelled:([^\n]*)\n(.*)$/s;

interface SavedSpellings {
  readonly folder: string;
  readonly escapes: readonly [string, string][];
  readonly exceptions: readonly [Href, string][];
}

/** How one book's server spells its hrefs. */
export class Spellings {
  /** Whether a listing has been taken. Until then, only an href with no escape in it is sure to be spelled right. */
  areKnown = false;
  /** The book's path as the server writes it before a card's name. */
  folder: string;
  /** Hrefs that stand for two cards of the last complete listing, such as `a+b` and `a%2Bb`. Neither is read. */
  clashes: ReadonlySet<Href> = new Set();
  readonly #ownFolder: string;
  #escapes = new Map<string, string>();
  #exceptions = new Map<Href, string>();

  constructor(bookPath: string) {
    this.folder = bookPath;
    this.#ownFolder = bookPath;
  }

  /** A card's path below the book, as the server spells it. */
  nameOf(href: Href): string {
    return this.#exceptions.get(href) ?? this.#byTable(href);
  }

  /**
   * Notes that the server wrote `written` for the card at `href`. Says whether that is a surprise: a spelling that goes
   * against those seen before may be that of a second card.
   */
  learn(href: Href, written: string): boolean {
    const isInTable = href.match(ESCAPE)?.every((canonical) => this.#escapes.has(canonical)) ?? true;
    if (isInTable && written === this.folder + this.nameOf(href)) return false;
    const segments = sendablePath(pathOf(written)).split('/');
    const name = segments.splice(-href.split('/').length).join('/');
    if (canonicalPath(name) !== href) return false;
    if (segments[0] === '') this.folder = `${segments.join('/')}/`;
    for (const [spelling] of name.matchAll(/%..|[^\w.~/-]/g)) {
      const canonical = canonicalPath(spelling);
      if (canonical.startsWith('%') && !this.#escapes.has(canonical)) this.#escapes.set(canonical, spelling);
    }
    const isSurprise = this.nameOf(href) !== name;
    if (this.#byTable(href) === name) this.#exceptions.delete(href);
    else this.#exceptions.set(href, name);
    return isSurprise;
  }

  /** The token with the spellings in it, if there are any to keep. */
  saveIn(token: string): string {
    if (this.folder === this.#ownFolder && this.#escapes.size === 0 && this.#exceptions.size === 0) return token;
    const saved: SavedSpellings = {
      folder: this.folder,
      escapes: [...this.#escapes],
      exceptions: [...this.#exceptions],
    };
    return `spelled:${JSON.stringify(saved)}\n${token}`;
  }

  /** Takes up the spellings in a token, and gives the rest of it. A token that is damaged counts as none. */
  restoreFrom(token: string): string | undefined {
    const [, json, rest] = SPELLED_TOKEN.exec(token) ?? [];
    if (json === undefined) return token;
    try {
      const { folder, escapes, exceptions }: SavedSpellings = JSON.parse(json);
      [this.folder, this.#escapes, this.#exceptions] = [folder, new Map(escapes), new Map(exceptions)];
      return rest;
    } catch {
      return undefined;
    }
  }

  #byTable(href: Href): string {
    return href.replace(ESCAPE, (canonical) => this.#escapes.get(canonical) ?? canonical);
  }
}
