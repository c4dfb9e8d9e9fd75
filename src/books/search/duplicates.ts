import { describe } from '../../history/facts/describe.js';
import { type Fact, holdsOn } from '../../history/facts/fact.js';
import { fold } from '../../history/facts/fold.js';
import { displayName, NO_NAME } from '../../history/facts/name.js';
import { type Named, named } from '../log/entries.js';
import { existsOn, isGroupRecord, type RecordId, type Scope } from '../records/record.js';
import { recordsInScope } from '../tree/book-records.js';
import { DISTINCT, pairKey } from '../tree/tables.js';
import type { Reader, Writer } from '../tree/transaction.js';
import { phoneEnding } from './index-keys.js';
import { isSameAddress } from './search.js';

/** More contacts than this share a switchboard or a common name, not a life. It also bounds the pairs compared. */
export const LARGEST_BLOCK = 8;
const FEWEST_DIGITS = 5;

const WEIGHTS = { email: 4, phone: 3, name: 3, 'name-order': 2, 'similar-name': 1 } as const;

interface Reason {
  readonly kind: keyof typeof WEIGHTS;
  /** The email or phone that both have. */
  readonly value?: string;
}

interface Suggestion {
  /** The one with more values comes first, as the one to keep. */
  readonly contacts: readonly [Named, Named];
  readonly reasons: readonly Reason[];
}

/** As little of a record as comparing needs, since all of them are in memory at once. */
interface Profile extends Named {
  readonly words: readonly string[];
  readonly points: readonly Fact[];
  readonly size: number;
}

function wordsOf(facts: readonly Fact[]): string[] {
  const name = displayName(facts.filter(({ property }) => ['FN', 'N', 'ORG'].includes(property.name)));
  return name === NO_NAME
    ? []
    : (fold(name)
        .replace(/['’]/g, '')
        .match(/[\p{L}\p{N}\p{M}]+/gu) ?? []);
}

/** Nothing for a filler such as `n/a`, or a short code. */
function pointKey({ property: { name, value } }: Fact): string | undefined {
  if (name === 'EMAIL') return value.includes('@') ? `email ${fold(value)}` : undefined;
  const ending = name === 'TEL' ? phoneEnding(value) : '';
  return ending.length >= FEWEST_DIGITS ? `phone ${ending}` : undefined;
}

function blockKeys({ words, points }: Profile): Set<string> {
  const keys = points.flatMap((fact) => pointKey(fact) ?? []);
  const [given, family] = [words[0], words.at(-1)];
  if (given === undefined) return new Set(keys);
  const name = words.toSorted().join(' ');
  const parts =
    words.length > 1 ? [`name ${[given, family].sort().join(' ')}`, `initial ${[...given][0]} ${family}`] : [];
  return new Set([...keys, `name ${name}`, ...parts]);
}

function nameReason({ words: a }: Profile, { words: b }: Profile): Reason['kind'] | undefined {
  if (a.length === 0 || b.length === 0) return undefined;
  if (a.join(' ') === b.join(' ')) return 'name';
  if (a.toSorted().join(' ') === b.toSorted().join(' ')) return 'name-order';
  if (a.length < 2 || b.length < 2 || a.at(-1) !== b.at(-1)) return undefined;
  // Given names may be left out or cut to an initial, but two that are spelled out must agree.
  const agree = (word: string, other = word) => word === other || [...word][0] === other || [...other][0] === word;
  const given = b.slice(0, -1);
  return a.slice(0, -1).every((word, index) => agree(word, given[index])) ? 'similar-name' : undefined;
}

function reasonsFor(a: Profile, b: Profile, { context }: Reader): Reason[] {
  const shared = a.points.filter((fact) =>
    b.points.some((other) => pointKey(other) === pointKey(fact) && isSameAddress(other, describe(fact).value, context)),
  );
  const reasons = new Map<string | undefined, Reason>();
  for (const fact of shared)
    reasons.set(pointKey(fact), {
      kind: fact.property.name === 'TEL' ? 'phone' : 'email',
      value: describe(fact).value,
    });
  const kind = nameReason(a, b);
  return [...reasons.values(), ...(kind ? [{ kind }] : [])];
}

/** In an oversized block, only namesakes with the same email or phone are paired, each with the first of them. */
function* pairsIn(key: string, block: readonly Profile[]): Generator<readonly [Profile, Profile]> {
  if (block.length <= LARGEST_BLOCK) {
    for (const [index, a] of block.entries()) for (const b of block.slice(index + 1)) yield [a, b];
  } else if (/^(?:email|phone) /.test(key)) {
    const firsts = new Map<string, Profile>();
    for (const profile of block.toSorted(keeperFirst)) {
      const name = profile.words.toSorted().join(' ');
      const first = firsts.get(name);
      if (first) yield [first, profile];
      else firsts.set(name, profile);
    }
  }
}

const keeperFirst = (a: Profile, b: Profile) =>
  b.size - a.size || b.name.length - a.name.length || (a.handle < b.handle ? -1 : 1);

async function blocksOf(reader: Reader, scope: Scope): Promise<Map<string, Profile[]>> {
  const blocks = new Map<string, Profile[]>();
  for await (const record of recordsInScope(reader, scope)) {
    if (isGroupRecord(record) || !existsOn(record, reader.today)) continue;
    const facts = record.facts.filter((fact) => holdsOn(fact, reader.today));
    const profile = {
      ...named(record, reader),
      words: wordsOf(facts),
      points: facts.filter(pointKey),
      size: facts.length,
    };
    for (const key of blockKeys(profile)) {
      const block = blocks.get(key);
      if (block) block.push(profile);
      else blocks.set(key, [profile]);
    }
  }
  return blocks;
}

/**
 * Pairs of contacts that may be one person, the likeliest first. Only those that share a key are compared. `common`
 * counts the emails, phones and names that too many share.
 */
export async function findDuplicates(reader: Reader, scope: Scope): Promise<{ pairs: Suggestion[]; common: number }> {
  const pairs = new Map<string, Suggestion>();
  const distinct = new Set<string>();
  for await (const [key] of reader.data.scan(DISTINCT)) distinct.add(key);
  let common = 0;
  for (const [key, block] of await blocksOf(reader, scope)) {
    if (block.length > LARGEST_BLOCK && !key.startsWith('initial ')) common++;
    for (const pair of pairsIn(key, block)) {
      const [a, b] = keeperFirst(...pair) < 0 ? pair : [pair[1], pair[0]];
      if (distinct.has(pairKey(a.id, b.id))) continue;
      const reasons = pairs.has(`${a.handle} ${b.handle}`) ? [] : reasonsFor(a, b, reader);
      const only = ({ id, handle, name }: Profile) => ({ id, handle, name });
      if (reasons.length > 0) pairs.set(`${a.handle} ${b.handle}`, { contacts: [only(a), only(b)], reasons });
    }
  }
  const weightOf = ({ reasons }: Suggestion) => reasons.reduce((sum, { kind }) => sum + WEIGHTS[kind], 0);
  const ranked = [...pairs].sort(([one, a], [two, b]) => weightOf(b) - weightOf(a) || (one < two ? -1 : 1));
  return { pairs: ranked.map(([, pair]) => pair), common };
}

/** Notes that two contacts are different people, who are then not suggested again, or takes that back. */
export function setDistinct({ data }: Writer, one: RecordId, other: RecordId, areDistinct: boolean): void {
  if (areDistinct) data.put(DISTINCT, pairKey(one, other), true);
  else data.delete(DISTINCT, pairKey(one, other));
}
