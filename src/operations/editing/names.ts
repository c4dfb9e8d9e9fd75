import { fillersFor } from '../../history/cards/project.js';
import type { Moment } from '../../history/facts/dating.js';
import { type Fact, holdsOn } from '../../history/facts/fact.js';
import type { FactList } from '../../history/facts/fact-list.js';
import type { Item } from '../../history/facts/item.js';
import { keyOf } from '../../history/facts/key.js';
import { displayName } from '../../history/facts/name.js';
import { hasSameDays, isRivalOf, type Placement, place, spellOf } from '../../history/merge/set.js';
import { componentsOf, escapeText, joinComponents } from '../../vcard/text.js';

const isNamed = (name: string) => (item: Item) => item.property.name === name;

/** The N for a new name. What the old N knew still holds where it fits: a prefix, a suffix, a surname of two words. */
function partsFor(name: string, current: readonly Item[]): Item {
  const [family = '', given = '', , prefix = '', suffix = ''] = componentsOf(
    current.find(isNamed('N'))?.property.value ?? '',
  );
  const kinds = current.filter(({ property }) => /KIND$|SHOWAS$/.test(property.name));
  const hasPrefix = prefix !== '' && name.startsWith(`${prefix} `);
  const hasSuffix = suffix !== '' && name.endsWith(` ${suffix}`);
  const core = name
    .slice(hasPrefix ? prefix.length : 0, hasSuffix ? -suffix.length : undefined)
    .replace(/^ |,? $/g, '');
  const [guess] = fillersFor([{ property: { name: 'FN', value: escapeText(core) } }, ...kinds]);
  let parts = componentsOf(guess?.property.value ?? '').slice(0, 2);
  if (parts.some(Boolean)) {
    const [, surname, forename] = /^([^,]+), ([^,]+)$/.exec(core) ?? [];
    if (surname && forename && (surname === family || forename === given)) parts = [surname, forename];
    else if (family && core.endsWith(` ${family}`)) parts = [family, core.slice(0, -family.length - 1)];
    else if (given.includes(' ') && core.startsWith(`${given} `)) parts = [core.slice(given.length + 1), given];
  }
  return {
    property: { name: 'N', value: joinComponents([...parts, '', hasPrefix ? prefix : '', hasSuffix ? suffix : '']) },
  };
}

/** The N that began and ended with this FN. */
export function partsOf(facts: readonly Fact[], name: Fact): Fact | undefined {
  return facts.filter(isNamed('N')).find((fact) => hasSameDays(fact, name));
}

/** Does to N what is about to be done to FN. Phones show N and rebuild FN from it, so the two must agree. */
export function placeParts(facts: FactList, { item: name, known: knownName, dates }: Placement, moment: Moment): void {
  const all = facts.all().filter(isNamed('N'));
  // With no N of its own, a card gets one made from its FN of the day.
  if (all.length === 0 || name.property.params?.LANGUAGE) return;
  const item = knownName ? partsOf(all, knownName) : partsFor(displayName([name]), facts.on(moment.today));
  if (!item) return;
  const spells = all.filter((fact) => keyOf(fact, {}) === keyOf(item, {}));
  if (!knownName && spells.some((fact) => holdsOn(fact, dates.from?.day ?? moment.today))) return;
  const known = knownName ? partsOf(all, knownName) : spellOf(spells, dates, moment.today);
  place(facts, { item: known ?? item, known, dates, isRival: (fact) => isRivalOf(item, fact) }, moment);
}
