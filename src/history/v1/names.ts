import type { Day } from '../../schema/day.js';
import { validAt } from '../../schema/temporal.js';
import type { DatedItem } from '../item.js';
import { displayName } from '../name.js';
import { isMarkedEmpty, markOf } from './marks.js';
import { textOf } from './members.js';

function latestEndFirst({ until: a }: DatedItem, { until: b }: DatedItem): number {
  return a === b ? 0 : (a ?? '') < (b ?? '') ? 1 : -1;
}

/** The name on `day`, then the nicknames, then the names given up by then, latest first. */
export function namesOf(items: readonly DatedItem[], day: Day): string[] {
  const nameless = items.some((item) => isMarkedEmpty(item, 'names'));
  // A file needs an FN, so a contact with no names comes back from one under a name made from another line.
  const isMadeUp = (formal: DatedItem) =>
    nameless && items.some((item) => item.property.name !== 'FN' && displayName([item]) === textOf(formal));
  const formal = items.filter((item) => item.property.name === 'FN' && !isMadeUp(item));
  const nicknames = items.filter((item) => item.property.name === 'NICKNAME');
  const holds = (item: DatedItem) => validAt(item, day);
  const earlier = (names: DatedItem[]) => names.filter(({ until }) => until && until <= day).sort(latestEndFirst);

  const names: string[] = [];
  const addStandIn = (from: readonly DatedItem[]) => {
    const name = nameless ? '' : displayName(from);
    if (name !== '' && !names.includes(name)) names.push(name);
  };
  const add = (item: DatedItem) => {
    const name = textOf(item);
    if (!names.includes(name) || markOf(item, 'copy') !== undefined) names.push(name);
  };

  formal.filter(holds).forEach(add);
  if (names.length === 0) addStandIn(items.filter(holds));
  [...nicknames.filter(holds), ...earlier(formal), ...earlier(nicknames)].forEach(add);
  if (formal.length === 0) {
    for (const item of earlier(items.filter(({ property }) => property.name === 'N'))) addStandIn([item]);
  }
  if (names.length === 0) addStandIn(items);
  return names;
}
