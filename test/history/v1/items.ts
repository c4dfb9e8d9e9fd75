import type { DatedItem } from '../../../src/history/facts/item.js';
import { parseDateString } from '../../../src/schema/day.js';
import { makeRange } from '../../../src/schema/temporal.js';
import { parameter, withParameters } from '../../../src/vcard/card.js';
import { readCards } from '../../../src/vcard/reading/read.js';
import { contentLine } from '../../../src/vcard/write.js';

/** The items of some content lines, with ranges written as `FROM` and `UNTIL` parameters. */
export function itemsOf(...lines: string[]): DatedItem[] {
  const [result] = readCards(['BEGIN:VCARD', 'VERSION:4.0', ...lines, 'END:VCARD'].join('\r\n'));
  if (result === undefined || 'error' in result) throw new Error(`Unreadable lines: ${result?.error}`);
  const { properties } = result.card;
  const labels = properties.filter(({ name }) => name === 'X-ABLABEL');
  return properties
    .filter((property) => !labels.includes(property) && property.value.trim() !== '')
    .map((property) => {
      const companions = labels.filter(({ group }) => group === property.group).map(({ group: _, ...label }) => label);
      const [from, until] = ['FROM', 'UNTIL'].map((bound) => parseDateString(parameter(property, bound) ?? ''));
      return {
        property: withParameters(property, { FROM: undefined, UNTIL: undefined }),
        ...(companions.length > 0 && { companions }),
        ...makeRange(from, until),
      };
    });
}

export function linesOf(items: readonly DatedItem[]): string[] {
  return items.flatMap(({ property, companions = [], from, until }) => [
    contentLine(withParameters(property, { FROM: from, UNTIL: until })),
    ...companions.map((companion) => contentLine({ ...companion, group: property.group })),
  ]);
}
