import { batchesOf } from '../../base/batches.js';
import { TempodexError } from '../../base/errors.js';
import { existsOn, nameOn, type RecordId } from '../../books/records/record.js';
import type { Candidate } from '../../books/search/pairing.js';
import { pairBest } from '../../books/search/pairing.js';
import type { OpenRun } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import { isGroup } from '../../history/cards/project.js';
import { formatBookPath, parseBookPath } from '../../schema/book-path.js';
import { type Day, parseDateString } from '../../schema/day.js';
import type { FileCard, Origin } from '../../sides/files/match.js';
import type { Match } from '../../sides/match.js';
import { chosenEncoding } from '../../vcard/reading/encoding.js';
import type { ImportedContact, ImportInput, ImportOptions, ImportResult } from '../types.js';
import { type Collection, collectionsOf, type Story } from './inputs.js';
import { noContacts, noNotices } from './notices.js';
import { sourceOfInput } from './sources.js';
import { candidatesForStory, importStory, matchStory } from './stories.js';

/** One transaction takes this many cards, or bytes of photos, so that other processes get their turns. */
const BATCH_CARDS = 250;
const BATCH_BYTES = 8 << 20;

type Batches = AsyncIterable<Story[]> | Iterable<Story[]>;
type OnProgress = (contacts: number) => void;

/** Whether a story is taken in now, or is left for a later round. */
type Round = (card: FileCard, match: Match | undefined) => boolean;

/** A likeness must not take the record of a card further down that is a surer match. Groups follow their members. */
const SURE_ROUNDS: readonly Round[] = [
  (card, match) => match?.by !== 'likeness' && !isGroup(card.items),
  ({ items, digest }, match) =>
    !isGroup(items) && (match?.record.revisions.some((old) => old.digest === digest) ?? true),
];
const ROUNDS_AFTER_PAIRING: readonly Round[] = [
  (card) => !isGroup(card.items),
  (_, match) => match?.by === 'id',
  () => true,
];

/** The stories in batches, less those that only repeat an earlier one. */
async function* batchesIn({ stories }: Collection): AsyncGenerator<Story[]> {
  const seen = new Set<string>();
  let [batch, cards, bytes]: [Story[], number, number] = [[], 0, 0];
  for await (const story of stories) {
    const identity = story.versions.map((card) => `${card.digest} ${card.uid ?? card.handle}`).join();
    if (seen.has(identity)) continue;
    seen.add(identity);
    batch.push(story);
    cards += story.versions.length;
    for (const { blobs } of story.versions) for (const blob of blobs.values()) bytes += blob.length;
    if (cards < BATCH_CARDS && bytes < BATCH_BYTES) continue;
    yield batch;
    [batch, cards, bytes] = [[], 0, 0];
  }
  if (batch.length > 0) yield batch;
}

/** One import under way. */
class Importer {
  readonly run: OpenRun = { kind: 'import' };
  readonly contacts = new Map<RecordId, ImportedContact>();
  conflicts = 0;
  done = 0;

  constructor(
    private readonly tree: Tree,
    private readonly onProgress: OnProgress | undefined,
  ) {}

  async take(origin: Origin, collection: Collection): Promise<void> {
    const left = await this.takeInRounds(origin, batchesIn(collection), SURE_ROUNDS);
    const pairs = await this.pair(origin, left);
    await this.takeInRounds({ ...origin, pairs }, batchesOf(left, BATCH_CARDS), ROUNDS_AFTER_PAIRING);
  }

  /** Returns the stories that no round took. */
  private async takeInRounds(origin: Origin, first: Batches, rounds: readonly Round[]): Promise<Story[]> {
    let [batches, left]: [Batches, Story[]] = [first, []];
    for (const round of rounds) {
      left = [];
      for await (const batch of batches) left.push(...(await this.write(origin, batch, round)));
      batches = batchesOf(left, BATCH_CARDS);
    }
    return left;
  }

  private async pair(origin: Origin, stories: readonly Story[]): Promise<Map<FileCard, Candidate | undefined>> {
    const people = stories.filter(({ versions }) => !versions.some(({ items }) => isGroup(items)));
    const candidates = new Map<Story, Candidate[]>();
    for (const batch of batchesOf(people, BATCH_CARDS)) {
      await this.tree.read(async (reader) => {
        for (const story of batch) candidates.set(story, await candidatesForStory(reader, origin, story));
      });
    }
    const best = pairBest(candidates);
    return new Map(people.flatMap((story) => story.versions.map((card) => [card, best.get(story)] as const)));
  }

  /** Returns the stories whose turn has not come. */
  private async write(origin: Origin, stories: readonly Story[], isDue: Round): Promise<Story[]> {
    const left: Story[] = [];
    await this.tree.write(this.run, async (writer) => {
      const { today, head } = writer;
      for (const story of stories) {
        const match = await matchStory(writer, origin, story);
        const latest = story.versions.at(-1);
        const result = latest && isDue(latest, match) && (await importStory(writer, origin, story, match));
        if (!result) {
          left.push(story);
          continue;
        }
        const { record } = result;
        // Of several files with one contact, the first that changed it is the one to tell of.
        const earlier = this.contacts.get(record.id);
        const outcome = !earlier || earlier.outcome === 'unchanged' ? result.outcome : earlier.outcome;
        const wasDeleted = earlier?.wasDeleted ?? (outcome !== 'created' && !!match && !existsOn(match.record, today));
        const isDeleted = !existsOn(record, today);
        this.contacts.set(record.id, {
          handle: record.handle,
          name: nameOn(record, today),
          outcome,
          isDeleted,
          wasDeleted,
        });
      }
      this.conflicts += writer.head.lastConflict - head.lastConflict;
    });
    this.done += stories.length - left.length;
    this.onProgress?.(this.done);
    return left;
  }
}

function checkedDate({ date, git }: ImportOptions, today: Day): Day | undefined {
  if (date === undefined) return undefined;
  const day = parseDateString(date);
  if (day && day <= today && !git) return day;
  const message = git
    ? 'A repository has dates of its own.'
    : `${JSON.stringify(date)} is ${day ? 'in the future' : 'not a date'}.`;
  throw new TempodexError('usage', message, {
    hint: git ? 'Leave out --date.' : 'Give --date the day on which the file was saved, as YYYY-MM-DD.',
  });
}

/**
 * Imports files, folders or repositories as one run. A broken card or file is reported, and the rest comes in.
 *
 * @example await importFiles(tree, ['backup-2019.vcf'], { book: 'family', date: '2019-02-01' })
 */
export async function importFiles(
  tree: Tree,
  inputs: readonly ImportInput[],
  options: ImportOptions & { readonly onProgress?: OnProgress } = {},
): Promise<ImportResult> {
  const moment = tree.moment();
  const [book, date] = [parseBookPath(options.book ?? ''), checkedDate(options, moment.today)];
  chosenEncoding(options);
  const sources = inputs.map(sourceOfInput);
  const context = { encoding: options.encoding, dateOrder: options.dateOrder, map: options.map, today: moment.today };
  if (Object.keys(context.map ?? {}).length > 0) await (await import('./check-map.js')).checkMap(sources, context);

  const notices = noNotices();
  const importer = new Importer(options.dryRun ? tree.scratch() : tree, options.onProgress);
  for (const source of sources) {
    const told = importer.done + notices.problems.length;
    const collections = options.git
      ? await (await import('../git/replay.js')).replayOf(source, context, moment, notices)
      : collectionsOf(source, context, notices);
    for await (const collection of collections)
      await importer.take({ name: collection.name, book, date, taken: new Set() }, collection);
    if (importer.done + notices.problems.length === told) notices.problems.push(noContacts(source.path));
  }
  const { run, contacts, conflicts } = importer;
  const id = options.dryRun ? undefined : run.id;
  return { run: id ?? null, book: formatBookPath(book), contacts: [...contacts.values()], conflicts, ...notices };
}
