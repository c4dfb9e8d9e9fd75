import { setTimeout } from 'node:timers/promises';
import type { Fetched, Href } from '../../sync/remote.js';
import { NetworkFailure } from '../http/failures.js';
import { confirmBook, type DavBook } from './book.js';
import { BatchLimit, batchSize, type Cost, FIRST_SIZE, prefersQuery, QUERY_BYTES } from './pace.js';
import { completePhoto, lacksPhoto } from './photos.js';
import { type Found, readBatch, readByQuery, readCard } from './reading.js';

/** How many cards that each need a request of their own are held at once. */
const SINGLES_AT_ONCE = 32;
const ANSWERS_AT_ONCE = 1000;
/** When a gateway times out on this many single cards in a row, the fault is the server's. */
const TIMEOUTS_IN_A_ROW = 3;

/** Fetches in batches. Work starts only while the caller keeps reading, so memory follows `concurrency`. */
export async function* fetchCards(book: DavBook, hrefs: readonly Href[]): AsyncGenerator<readonly Fetched[]> {
  const { clashes } = book.spellings;
  const reason = 'the server has two cards whose names differ only in their escapes; rename or delete one of them';
  const clashing = [...clashes].filter((href) => hrefs.includes(href));
  if (clashing.length > 0) yield clashing.map((href) => ({ status: 'unreadable', href, reason }));
  const backlog = new Backlog(
    book,
    hrefs.filter((href) => !clashes.has(href)),
  );
  const running = new Set<Promise<FinishedWork>>();
  const startWork = () => {
    while (running.size < backlog.width) {
      const work = backlog.next();
      if (!work) break;
      // Never rejects, so that work left running after a failure raises nothing.
      const outcome: Promise<FinishedWork> = work.then(
        (answers) => ({ outcome, answers }),
        (error: unknown) => ({ outcome, error }),
      );
      running.add(outcome);
    }
  };
  for (startWork(); running.size > 0; ) {
    const finished = await Promise.race(running);
    running.delete(finished.outcome);
    if ('error' in finished) throw finished.error;
    // The server works on the next cards while the caller takes these in, provided that the request gets out first.
    startWork();
    if (running.size > 0 && finished.answers.length > SINGLES_AT_ONCE) await letRequestsOut();
    for (let start = 0; start < finished.answers.length; start += ANSWERS_AT_ONCE) {
      yield finished.answers.slice(start, start + ANSWERS_AT_ONCE);
    }
  }
}

/** One turn of the event loop builds a request, and the next finds its connection open. */
async function letRequestsOut(): Promise<void> {
  await setTimeout(1);
  await setTimeout(2);
}

type FinishedWork = { readonly outcome: Promise<FinishedWork> } & ({ answers: Fetched[] } | { error: unknown });

/** The cards still to be answered, each waiting for a multiget, a request of its own, or its photo. */
class Backlog {
  readonly #book: DavBook;
  #batched: Href[];
  /** The halves of batches on which a gateway timed out. The smallest is last, and goes first. */
  readonly #halves: Href[][] = [];
  readonly #single: Href[] = [];
  readonly #photoless: Found[] = [];
  #last: Cost | undefined;
  readonly #limit = new BatchLimit();
  #timeouts = 0;
  #answered = 0;
  #queried = false;

  constructor(book: DavBook, hrefs: readonly Href[]) {
    this.#book = book;
    this.#batched = [...new Set(hrefs)];
  }

  /**
   * One request at a time until the server's pace is known, and then one more for each answer. Radicale ends requests
   * that began together all at once, which would leave us idle until then.
   */
  get width(): number {
    const isPaced = this.#last && this.#last.cards > FIRST_SIZE;
    return isPaced ? Math.min(Math.max(1, this.#answered - 2), this.#book.server.options.concurrency) : 1;
  }

  /** Starts the next piece of work, which may give answers or more work. */
  next(): Promise<Fetched[]> | undefined {
    const book = this.#book;
    if (this.#photoless.length > 0) {
      return Promise.all(this.#photoless.splice(0, SINGLES_AT_ONCE).map((card) => completePhoto(book, card)));
    }
    if (this.#single.length > 0) return this.#readSingly(this.#single.splice(0, SINGLES_AT_ONCE));
    const half = this.#halves.pop();
    if (half) return half.length > 1 ? this.#multiget(half, 'half') : this.#readSingly(half);
    if (this.#batched.length === 0) return undefined;
    if (!this.#queried && this.#last && prefersQuery(this.#last, this.#batched.length)) return this.#query();
    const size = Math.min(batchSize(this.#last, book.server.options.timeout), this.#limit.cards);
    return this.#multiget(this.#batched.splice(0, size), 'whole');
  }

  async #multiget(hrefs: Href[], batch: 'whole' | 'half'): Promise<Fetched[]> {
    const now = this.#book.server.options.stopwatch ?? (() => performance.now());
    const started = now();
    let cards: Found[] = [];
    try {
      cards = await readBatch(this.#book, hrefs);
      const bytes = cards.reduce((sum, card) => sum + card.body.length, 0);
      this.#last = { cards: hrefs.length, bytes, milliseconds: now() - started };
      this.#limit.noteAnswer();
      this.#timeouts = 0;
    } catch (error) {
      if (!(error instanceof NetworkFailure) || !error.sent) throw error;
      // A gateway whose patience ends says so, or just closes the connection.
      if (error.kind === 'gateway' || error.kind === 'broken') return this.#halve(hrefs, batch);
      if (error.kind !== 'timeout' && error.kind !== 'too-large') throw error;
      // These go one by one, which fails soon if the server is dead, and the next batch starts small again.
      this.#last = { cards: 1, bytes: 0, milliseconds: now() - started };
    }
    this.#single.push(...unanswered(hrefs, cards));
    return this.#complete(cards);
  }

  #halve(hrefs: Href[], batch: 'whole' | 'half'): Fetched[] {
    // One slow card fails every half that it is in, which says nothing about the size of the other batches.
    if (batch === 'whole') this.#limit.noteTimeout(hrefs.length);
    const middle = Math.floor(hrefs.length / 2);
    this.#halves.push(...[hrefs.slice(middle), hrefs.slice(0, middle)].filter((half) => half.length > 0));
    return [];
  }

  /** Bad news about a card counts only if the book is still there after it. */
  async #readSingly(hrefs: readonly Href[]): Promise<Fetched[]> {
    const answers = await Promise.all(hrefs.map((href) => this.#readOne(href)));
    if (answers.some(({ status }) => status !== 'found')) await confirmBook(this.#book);
    return this.#complete(answers);
  }

  async #readOne(href: Href): Promise<Fetched> {
    try {
      const answer = await readCard(this.#book, href);
      this.#timeouts = 0;
      return answer;
    } catch (error) {
      if (!(error instanceof NetworkFailure) || error.kind !== 'gateway') throw error;
      this.#timeouts++;
      if (this.#timeouts >= TIMEOUTS_IN_A_ROW) throw error;
      return { status: 'unreadable', href, reason: 'a gateway before the server times out on it' };
    }
  }

  async #query(): Promise<Fetched[]> {
    const hrefs = this.#batched;
    this.#batched = [];
    this.#queried = true;
    const cards = await readByQuery(this.#book, hrefs, QUERY_BYTES);
    this.#batched = unanswered(hrefs, cards);
    return this.#complete(cards);
  }

  /** The answers that are ready. The others wait for their photos. */
  #complete(answers: readonly Fetched[]): Fetched[] {
    this.#answered++;
    const ready: Fetched[] = [];
    for (const answer of answers) {
      if (answer.status === 'found' && lacksPhoto(this.#book, answer)) this.#photoless.push(answer);
      else ready.push(answer);
    }
    return ready;
  }
}

function unanswered(hrefs: readonly Href[], cards: readonly Found[]): Href[] {
  const answered = new Set(cards.map(({ href }) => href));
  return hrefs.filter((href) => !answered.has(href));
}
