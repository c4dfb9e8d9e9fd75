import { groupBy } from '../../base/group-by.js';
import type { ContactRecord, RecordId } from '../records/record.js';

/** A record that a card may be about. The higher the score, the more they have in common. */
export interface Candidate {
  readonly record: ContactRecord;
  readonly score: number;
  /** The card is one of the record's own, or equal to it. Such candidates are interchangeable, so they never tie. */
  readonly isCertain: boolean;
}

interface Pair<Card> extends Candidate {
  readonly card: Card;
}

/**
 * Gives each card at most one record and each record at most one card, the best pairs first, whatever their order.
 * Cards and records that tie get none.
 */
export function pairBest<Card>(candidates: ReadonlyMap<Card, readonly Candidate[]>): Map<Card, Candidate> {
  const pairs = [...candidates].flatMap(([card, some]) =>
    some.map((candidate): Pair<Card> => ({ ...candidate, card })),
  );
  const chosen = new Map<Card, Candidate>();
  const settled = new Set<Card | RecordId>();
  const isOpen = ({ card, record }: Pair<Card>) => !settled.has(card) && !settled.has(record.id);

  pairs.sort((a, b) => b.score - a.score);
  for (const level of groupBy(pairs, ({ score }) => score).values()) {
    const open = level.filter(isOpen);
    const [byCard, byRecord] = [groupBy(open, ({ card }) => card), groupBy(open, ({ record }) => record.id)];
    for (const pair of open) {
      const isAlone = byCard.get(pair.card)?.length === 1 && byRecord.get(pair.record.id)?.length === 1;
      if (pair.isCertain && !isOpen(pair)) continue;
      if (pair.isCertain || isAlone) chosen.set(pair.card, pair);
      settled.add(pair.card).add(pair.record.id);
    }
  }
  return chosen;
}

/** For a card that comes alone. */
export function bestOf(candidates: readonly Candidate[]): Candidate | undefined {
  return pairBest(new Map([['card', candidates]])).get('card');
}
