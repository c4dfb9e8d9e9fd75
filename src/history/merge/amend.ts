import type { Moment } from '../facts/dating.js';
import { type History, holdsOn, itemOf, type Source } from '../facts/fact.js';
import type { DatedItem, Item } from '../facts/item.js';
import { keyOf, singleValueKey } from '../facts/key.js';
import { matchByKey, without } from '../facts/match.js';
import type { Context } from '../facts/properties.js';
import { baselineOf } from './baseline.js';
import { revise } from './revise.js';

export interface Amendment {
  /** An undated value of which people have one, such as a birthday, replaces the current one. */
  readonly add?: readonly DatedItem[];
  readonly remove?: readonly Item[];
}

/** A revision made here and now: today's card with some items added and some removed. */
export function amend<Kind extends History>(
  history: Kind,
  { add = [], remove = [] }: Amendment,
  { source, moment }: { readonly source: Source; readonly moment: Moment },
  context: Context,
): Kind {
  const current = history.facts.filter((fact) => holdsOn(fact, moment.today)).map(itemOf);
  const slots = new Set(add.flatMap((item) => (item.from || item.until ? [] : (singleValueKey(item) ?? []))));
  const keys = new Set(add.map((item) => keyOf(item, context)));
  const replaced = current.filter((item) => keys.has(keyOf(item, context)) || slots.has(singleValueKey(item) ?? ''));
  const items = [...without(current, matchByKey(remove, current, context).values(), replaced), ...add];
  const occasion = { source, moment, date: { day: moment.today, basis: 'observed' }, rev: moment.now } as const;
  const baseline = history.revisions.length > 0 ? baselineOf(current) : undefined;
  return revise(history, baseline, { items, unknown: [] }, occasion, context).history;
}
