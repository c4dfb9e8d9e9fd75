import { describe } from '../history/facts/describe.js';
import type { Fact } from '../history/facts/fact.js';
import type { Item } from '../history/facts/item.js';
import type { DatedValue, FieldValue } from './results.js';

export function fieldValueOf(item: Item): FieldValue {
  const { field, value, label = null } = describe(item);
  return { field, value, label };
}

export function datedValueOf(fact: Fact): DatedValue {
  return { ...fieldValueOf(fact), from: fact.from ?? null, until: fact.until ?? null };
}
