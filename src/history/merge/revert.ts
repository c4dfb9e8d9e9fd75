import { isSameJson } from '../../base/same-json.js';
import { type Fact, type FactId, type History, heldTogether, neverHeld } from '../facts/fact.js';
import { FactList } from '../facts/fact-list.js';
import { employmentOf, keyOf } from '../facts/key.js';
import type { Context } from '../facts/properties.js';
import { patchTraits } from '../facts/traits.js';
import { isRivalOf } from './set.js';

type Facts = Pick<History, 'facts'>;

interface Reverted extends Pick<History, 'facts' | 'lastFactId'> {
  /** The facts that could not be put back as they were, because of what was done since. */
  readonly overtaken: readonly Fact[];
}

const byId = ({ facts }: Facts) => new Map(facts.map((fact) => [fact.id, fact]));
const meet = (a: Fact | undefined, b: Fact | undefined) => a !== undefined && b !== undefined && heldTogether(a, b);

/** Takes the change from `old` to `made` out of a fact that has changed again. Where both touch, the later stands. */
function unpatched(now: Fact, old: Fact, made: Fact, context: Context): Fact {
  const bound = (end: 'from' | 'until') => (isSameJson(now[end], made[end]) ? old[end] : now[end]);
  const isSameValue = keyOf(old, context) === keyOf(made, context);
  const isItemUntouched = isSameJson(
    [now.property, now.companions, now.blob],
    [made.property, made.companions, made.blob],
  );
  const item = isItemUntouched ? old : isSameValue ? patchTraits(now, made, old) : now;
  const fact = { ...item, from: bound('from'), until: bound('until') };
  return neverHeld(fact) && !neverHeld(old) ? now : fact;
}

/** Takes one change out of a history that may have changed again since. `before` and `after` are its two sides. */
export function revertFacts(history: History, before: Facts, after: Facts, context: Context): Reverted {
  const [old, made, now] = [byId(before), byId(after), byId(history)];
  const result = new Map(now);
  const overtaken = new Set<Fact>();
  const returning: Fact[] = [];

  for (const id of new Set([...old.keys(), ...made.keys()])) {
    const [was, became, is] = [old.get(id), made.get(id), now.get(id)];
    if (isSameJson(was, became) || isSameJson(was, is)) continue;
    if (!was) {
      if (is && became && keyOf(is, context) !== keyOf(became, context)) overtaken.add(is);
      else result.delete(id);
    } else if (isSameJson(became, is)) returning.push(was);
    else if (!is || !became) overtaken.add(was);
    else {
      const fact = unpatched(is, was, became, context);
      returning.push(fact);
      const isBack = (end: 'from' | 'until') => isSameJson(was[end], became[end]) || isSameJson(was[end], fact[end]);
      if (!isBack('from') || !isBack('until')) overtaken.add(was);
    }
  }

  for (const fact of returning) result.set(fact.id, fact);
  for (const fact of returning) {
    const isTwin = (other: Fact) =>
      keyOf(other, context) === keyOf(fact, context) && employmentOf(other) === employmentOf(fact);
    const isNote = (other: Fact) => other.property.name === 'NOTE' && fact.property.name === 'NOTE';
    // A card may have had two titles all along, so only a fact that came in its way later is a rival.
    const rivals = [...result.values()].filter(
      (other) =>
        other.id !== fact.id &&
        meet(fact, other) &&
        !meet(old.get(fact.id), old.get(other.id)) &&
        (isNote(other) || isRivalOf(fact, other) || isTwin(other)),
    );
    if (rivals.length === 0) continue;
    if (!rivals.every(isTwin)) overtaken.add(old.get(fact.id) ?? fact);
    const [first] = rivals.sort((a, b) => (a.from?.day ?? '').localeCompare(b.from?.day ?? ''));
    const cut = first?.from && { ...fact, until: first.from };
    const standing = cut && !neverHeld(cut) ? cut : now.get(fact.id);
    if (standing) result.set(fact.id, standing);
    else result.delete(fact.id);
  }
  return { ...regrouped(history, result, old), overtaken: [...overtaken] };
}

/** A fact that comes back may find its group's name taken by a later one. It is then added anew, under another. */
function regrouped(history: History, result: ReadonlyMap<FactId, Fact>, old: ReadonlyMap<FactId, Fact>) {
  const groupOf = (fact: Fact | undefined) => fact?.property.group?.toLowerCase();
  const facts = [...result.values()].sort((a, b) => a.id - b.id);
  const present = new Set(history.facts.map(({ id }) => id));
  const isStranger = (other: Fact, group: string) => groupOf(other) === group && groupOf(old.get(other.id)) !== group;
  const displaced = facts.filter((fact) => {
    const group = groupOf(fact);
    return !present.has(fact.id) && group !== undefined && facts.some((other) => isStranger(other, group));
  });
  const list = new FactList({ ...history, facts: facts.filter((fact) => !displaced.includes(fact)) });
  for (const { from, until, source, rev, ...item } of displaced) list.add(item, { from, until, source, rev });
  return list.result();
}
