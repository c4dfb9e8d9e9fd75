import { MemoryRemote } from '../../support/memory-remote.js';
import { linesIn, readCard, textOf } from '../cards.js';

const drop = (pattern) => (lines) => lines.filter((line) => !pattern.test(line));
const inside = (change) => (lines) => [...lines.slice(0, 2), ...change(lines.slice(2, -1)), lines.at(-1)];

/**
 * The kinds of server: their habits, the fields that each cannot store, and the forms (order, spelling, preference) that
 * it does not keep.
 */
export const SERVERS = {
  faithful: {},
  'without tokens': { habits: { noTokens: true } },
  forgetful: { habits: { noEtag: true, rewrite: drop(/^X-SHOE/) }, loses: ['X-SHOE'] },
  // Like Radicale.
  cutting: {
    habits: { rewrite: inside((lines) => lines.map((line) => line.replace(/^(URL.*?),.*/, '$1')).sort()) },
    garbles: ['order'],
  },
  // Like Google.
  renaming: {
    habits: {
      ownUid: true,
      noEtag: true,
      rewrite: (lines) =>
        drop(/^CATEGORIES/)(lines).map((line) =>
          line.replace(/^TEL[^:]*:\+44 ?/, 'TEL;TYPE=PREF:+44 ').replace(/^(EMAIL)[^:]*/, '$1'),
        ),
    },
    loses: ['CATEGORIES'],
    garbles: ['spelling', 'preference'],
  },
  'renaming in silence': { habits: { ownUid: 'silent', rewrite: drop(/^X-SHOE/) }, loses: ['X-SHOE'] },
  chatty: {
    habits: { rewrite: inside((lines) => [...drop(/^X-STAMP|^TITLE/)(lines), 'X-STAMP:kept']) },
    loses: ['TITLE'],
  },
};

/** One address book on a server, as people use it. `book` is the book of ours that it is mounted on. */
export class Server {
  isServer = true;
  /** Counts the URLs that it has had. */
  address = 0;
  backups = [];
  /** Its cards as the last checked sync left them. */
  settledTexts = new Set();
  /** The cards that it has been seen to hold, by text. */
  readings = new Map();

  constructor(
    readonly name,
    kind,
    readonly book,
    serverTime,
  ) {
    const { habits = {}, loses = [], garbles = [] } = SERVERS[kind];
    Object.assign(this, { loses, garbles });
    this.remote = new MemoryRemote({ ...habits, uidPrefix: name.replace('/', '-'), serverTime });
  }

  read(text) {
    if (!this.readings.has(text)) this.readings.set(text, readCard(linesIn(text)));
    return this.readings.get(text);
  }

  cards() {
    return Array.from(this.remote.cards, ([href, text]) => ({ href, ...this.read(text) }));
  }

  /** A new card has no `href`. Gives the card as it is kept. */
  save({ href = `card-${++this.remote.serial}.vcf` }, lines) {
    const text = textOf(this.garbles.includes('order') ? lines.toSorted() : lines);
    this.remote.cards.set(href, text);
    if (this.readings.has(text)) this.read(text).isRepeated = true;
    return this.read(text);
  }

  delete({ href }) {
    return this.remote.cards.delete(href);
  }

  /** Holds exactly these texts, by href, from now on. No sync token outlives that. */
  replaceAll(texts) {
    this.remote.cards = new Map(texts);
    this.remote.snapshots.clear();
    this.remote.moved.clear();
  }
}
