import { join } from 'node:path';
import { TempodexError } from '../../base/errors.js';
import { likenessKeys } from '../../books/search/index-keys.js';
import { dateRevision, type Moment, momentOf, type PreviousRevision } from '../../history/facts/dating.js';
import { displayName } from '../../history/facts/name.js';
import { bareUid } from '../../history/facts/properties.js';
import type { Day } from '../../schema/day.js';
import type { FileCard } from '../../sides/files/match.js';
import { detectFormat } from '../import/detect.js';
import { cardsOf, type ReadContext } from '../import/entries.js';
import { CARD_FILE, type Collection } from '../import/inputs.js';
import { type Notices, noticeOfFailure } from '../import/notices.js';
import { isHidden, type Source } from '../import/sources.js';
import { type GitCommit, readGitHistory } from './history.js';

/** One contact, followed through the commits. */
interface Thread {
  readonly versions: FileCard[];
  latest: FileCard;
  previous: PreviousRevision;
  /** How many files hold it now. A move between two address books is a copy and then a deletion. */
  files: number;
  deletedOn?: Day | undefined;
}

/** A file after one commit, with the contacts that it held before. */
interface Rewrite {
  readonly path: string;
  readonly cards: readonly FileCard[];
  readonly before: readonly Thread[];
  readonly isDamaged: boolean;
}

const NEVER_CONTACTS = /\.(?:ics|png|jpe?g|gif|webp|svg|pdf|zip|gz|md)$/i;

const isWanted = (path: string) => !path.split('/').some(isHidden) && !NEVER_CONTACTS.test(path);
const idOf = ({ uid, handle }: FileCard) => (uid === undefined ? handle && `handle:${handle}` : `uid:${bareUid(uid)}`);

/** Commits may be out of order by date, and what happens to a contact may not. */
function dayFor({ previous }: Thread, { today }: Moment): Day {
  return previous.day && previous.day > today ? previous.day : today;
}

/** The ways to know a card again, surest first. */
const CLUES: readonly ((card: FileCard) => readonly string[])[] = [
  (card) => [`${idOf(card)} ${card.digest}`],
  (card) => [idOf(card) ?? []].flat(),
  (card) => likenessKeys(card.items),
];

/** Follows each contact of a repository through its edits, renames and deletion. */
class Threads {
  readonly all: Thread[] = [];
  private readonly byPath = new Map<string, readonly Thread[]>();
  private readonly byClue = new Map<string, Set<Thread>>();
  private readonly blobs = new Map<string, Uint8Array>();

  /** Takes away a path, and returns what it held. */
  vacate(path: string): readonly Thread[] {
    const threads = this.byPath.get(path) ?? [];
    this.byPath.delete(path);
    for (const thread of threads) thread.files--;
    return threads;
  }

  apply(rewrites: readonly Rewrite[], moment: Moment): void {
    const found = new Map<FileCard, Thread>();
    const assign = (find: (card: FileCard, rewrite: Rewrite) => Thread | undefined) => {
      for (const rewrite of rewrites) {
        for (const card of rewrite.cards) {
          const thread = found.has(card) ? undefined : find(card, rewrite);
          if (thread && found.set(card, thread)) thread.files++;
        }
      }
    };
    const known = (keys: readonly string[]) => keys.flatMap((key) => [...(this.byClue.get(key) ?? [])]);
    for (const clue of CLUES) assign((card) => known(clue(card)).find(({ files }) => files === 0));
    // With no UID to say otherwise, the one card of a file is still the same contact.
    assign((card, { cards, before: [only, other] }) =>
      cards.length === 1 && !other && only?.files === 0 && !(card.uid && only.latest.uid) ? only : undefined,
    );
    assign((card, { cards }) => {
      const copies = cards.length === 1 ? known([idOf(card) ?? []].flat()) : [];
      return copies.find(({ latest }) => displayName(latest.items) === displayName(card.items));
    });
    assign((card) => this.all[this.all.push({ versions: [], latest: card, previous: {}, files: 0 }) - 1]);

    for (const [card, thread] of found) this.revise(thread, card, moment);
    for (const { path, cards, before, isDamaged } of rewrites) {
      // Unreadable is not deleted.
      const unread = isDamaged ? before.filter(({ files }) => files === 0) : [];
      for (const thread of unread) thread.files++;
      this.byPath.set(path, [...cards.flatMap((card) => found.get(card) ?? []), ...unread]);
    }
    for (const thread of rewrites.flatMap(({ before }) => before)) {
      if (thread.files === 0) thread.deletedOn = dayFor(thread, moment);
    }
  }

  private revise(thread: Thread, card: FileCard, moment: Moment): void {
    const { versions, latest, previous } = thread;
    thread.deletedOn = undefined;
    thread.previous = { ...previous, rev: card.rev?.at };
    if (versions.length > 0 && idOf(card) === idOf(latest) && card.digest === latest.digest) return;
    const dating = dateRevision(card.rev, previous, { ...moment, today: dayFor(thread, moment) });
    for (const [name, bytes] of card.blobs) if (!this.blobs.has(name)) this.blobs.set(name, bytes);
    const blobs = new Map(Array.from(card.blobs, ([name, bytes]) => [name, this.blobs.get(name) ?? bytes]));
    thread.latest = { ...card, blobs, dating };
    thread.previous = { rev: card.rev?.at, day: dating.date.day };
    // A range cannot tell the versions of one day apart, and a replay must come out the same.
    if (dating.date.day === previous.day) versions.pop();
    versions.push(thread.latest);
    for (const key of CLUES.flatMap((clue) => clue(card)))
      this.byClue.set(key, (this.byClue.get(key) ?? new Set<Thread>()).add(thread));
  }
}

async function rewritesOf(commit: GitCommit, folder: string, threads: Threads, options: ReadContext, notices: Notices) {
  const vacated = commit.changes.map((change) =>
    threads.vacate(('body' in change && change.renamedFrom) || change.path),
  );
  const rewrites: Rewrite[] = [];
  for (const [index, change] of commit.changes.entries()) {
    const { path } = change;
    const name = `${join(folder, path)}@${commit.commit.slice(0, 8)}`;
    const [before = [], cards, problems] = [vacated[index], [] as FileCard[], notices.problems.length];
    const format = 'body' in change && (await detectFormat(change.body, options));
    if (format)
      for await (const card of cardsOf({ name, bytes: change.body, format }, options, notices)) cards.push(card);
    const isUnknown = format === undefined && (before.length > 0 || CARD_FILE.test(path));
    if (isUnknown) notices.warnings.push({ file: name, line: null, message: 'Skipped: no contacts.' });
    rewrites.push({ path, cards, before, isDamaged: isUnknown || notices.problems.length > problems });
  }
  return rewrites;
}

/** Every contact that a folder in a git repository ever held. Nothing, if its history cannot be read to the end. */
export async function replayOf(
  source: Source,
  options: ReadContext,
  present: Moment,
  notices: Notices,
): Promise<Collection[]> {
  const { path: folder, name } = source;
  if (!('list' in source) && source.folder === undefined)
    throw new TempodexError('usage', `There is no history in ${name}.`, { hint: 'With --git, name a folder.' });
  const threads = new Threads();
  try {
    for await (const commit of readGitHistory(folder, isWanted)) {
      const moment = commit.at < present.now ? momentOf(new Date(commit.at), present.zone) : present;
      threads.apply(await rewritesOf(commit, folder, threads, options, notices), moment);
    }
  } catch (error) {
    notices.problems.push(noticeOfFailure(folder, error));
    return [];
  }
  return [{ name, stories: threads.all }];
}
