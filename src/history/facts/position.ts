import type { Fact } from './fact.js';

/** Where a fact stands in a card. That is the order in which the facts came, until a person moves or replaces one. */
export const positionOf = (fact: Fact): number => fact.position ?? fact.id;

export const byPosition = (a: Fact, b: Fact) => positionOf(a) - positionOf(b) || a.id - b.id;

export function atPosition(fact: Fact, position: number): Fact {
  return position === positionOf(fact) ? fact : { ...fact, position };
}

/** It is the same list if no fact was ever moved. */
export function inCardOrder(facts: readonly Fact[]): readonly Fact[] {
  return facts.some(({ position }) => position !== undefined) ? facts.toSorted(byPosition) : facts;
}
