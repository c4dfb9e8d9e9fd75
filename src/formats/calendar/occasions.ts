// The birthdays and anniversaries among a card's lines, in the spellings of the programs that write them.
import { type Item, labelOf } from '../../history/facts/item.js';
import { parseDateString } from '../../schema/day.js';
import { type Property, parameter } from '../../vcard/card.js';
import { convertDate } from '../../vcard/dates.js';

export type OccasionKind = 'birthday' | 'anniversary';

export interface Occasion {
  readonly kind: OccasionKind;
  /** Four digits, if the card gives a year. */
  readonly year: string | undefined;
  /** `MM-DD`. */
  readonly monthDay: string;
}

/** A year in which every day exists, and which every calendar program can show. */
export const LEAP_YEAR = '1972';

const KINDS_BY_PROPERTY: ReadonlyMap<string, OccasionKind> = new Map([
  ['BDAY', 'birthday'],
  ['ANNIVERSARY', 'anniversary'],
  ['X-ANNIVERSARY', 'anniversary'],
  ['X-EVOLUTION-ANNIVERSARY', 'anniversary'],
  ['X-KADDRESSBOOK-X-ANNIVERSARY', 'anniversary'],
  ['X-MS-ANNIVERSARY', 'anniversary'],
]);

const APPLE_ANNIVERSARY = /^(?:_\$!<)?anniversary(?:>!\$_)?$/i;
/** Android's export. 1 is its number for an anniversary. */
const ANDROID_ANNIVERSARY = /^vnd\.android\.cursor\.item\/contact_event;([^;]*);1(?:;|$)/;
/** What programs write when a date must have a year and nobody knows it. */
const NO_YEARS: ReadonlySet<string> = new Set(['0000', '0001', '0004']);

function dateLineOf(item: Item): { readonly kind: OccasionKind; readonly property: Property } | undefined {
  const { property } = item;
  const kind = KINDS_BY_PROPERTY.get(property.name);
  if (kind) return { kind, property };
  if (property.name === 'X-ABDATE' && APPLE_ANNIVERSARY.test(labelOf(item)?.trim() ?? ''))
    return { kind: 'anniversary', property };
  const value = property.name === 'X-ANDROID-CUSTOM' ? ANDROID_ANNIVERSARY.exec(property.value)?.[1] : undefined;
  return value ? { kind: 'anniversary', property: { ...property, value } } : undefined;
}

export const namesOccasion = (item: Item) => dateLineOf(item) !== undefined;

/** A time of day and its zone are left aside: a birthday is on the day that is written. */
function dateIn(property: Property): Omit<Occasion, 'kind'> | undefined {
  if ((parameter(property, 'CALSCALE') ?? 'gregorian').toLowerCase() !== 'gregorian') return undefined;
  const { VALUE: _, ...params } = property.params ?? {};
  const value = property.value.trim().replace(/[T ]\d\d.*/s, '');
  const [, written, month, day] =
    /^(?:(\d{4})|--)(\d\d)(\d\d)$/.exec(convertDate({ ...property, params, value }, '4.0').value) ?? [];
  if (!month) return undefined;
  const year = written === undefined || NO_YEARS.has(written) ? undefined : written;
  const monthDay = `${month}-${day}`;
  return parseDateString(`${year ?? LEAP_YEAR}-${monthDay}`) && { year, monthDay };
}

/** Each occasion once, and the kinds of those that name no day, such as a birthday "in spring". */
export function occasionsIn(items: readonly Item[]): { occasions: Occasion[]; dayless: OccasionKind[] } {
  const byDay = new Map<string, Occasion>();
  const dayless: OccasionKind[] = [];
  for (const { kind, property } of items.flatMap((item) => dateLineOf(item) ?? [])) {
    const date = dateIn(property);
    const key = `${kind} ${date?.monthDay}`;
    if (!date) dayless.push(kind);
    else if (byDay.get(key)?.year === undefined) byDay.set(key, { kind, ...date });
  }
  return { occasions: [...byDay.values()], dayless };
}
