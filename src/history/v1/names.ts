import type { Day } from '../../schema/day.js';
import { validAt } from '../../schema/temporal.js';
import type { DatedItem } from '../facts/item.js';
import { displayName, NO_NAME } from '../facts/name.js';
import { carried } from './lines.js';
import { isMarkedEmpty, markOf } from './marks.js';
import { textOf } from './members.js';

function latestEndFirst({ until: a }: DatedItem, { until: b }: DatedItem): number {
  return a === b ? 0 : (a ?? '') < (b ?? '') ? 1 : -1;
}

/** A file needs an FN, so a contact with no names comes back from one with a name that was made up for it. */
function isMadeUp(formal: DatedItem, items: readonly DatedItem[]): boolean {
  const standIns = items.filter(({ property }) => property.name !== 'FN').map((item) => displayName([item]));
  // As a file carries them, where half a surrogate pair turns into U+FFFD.
  const spelling = (name: string) => carried(name.replaceAll('\ufffd', ''));
  return [NO_NAME, ...standIns].map(spelling).includes(spelling(textOf(formal)));
}

/** The name on `day`, then the nicknames, then the names given up by then, latest first. */
export function namesOf(items: readonly DatedItem[], day: Day): string[] {
  const nameless = items.some((item) => isMarkedEmpty(item, 'names'));
  const formal = items.filter((item) => item.property.name === 'FN' && !(nameless && isMadeUp(item, items)));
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
