import { DateTime, Info } from 'luxon';
import { TempodexError } from '../../../base/errors.js';
import { type Day, parseDateString } from '../../../schema/day.js';

export type DateOrder = 'dmy' | 'mdy';

/** What a cell means in each order: `YYYY-MM-DD`, `--MMDD`, or nothing if it is no date that way round. */
interface Readings extends Partial<Record<DateOrder, string>> {
  readonly centuryGuessed?: boolean;
  /** It is a spreadsheet's count of days. */
  readonly isSerial?: boolean;
}

export type ReadDate = (cell: string) => Readings;

const LOCALES = 'en de de-AT fr es it pt nl sv da nb fi pl cs hu ro tr el ru uk'.split(' ');
/** Five digits reach from 1927 to 2064. Four would be a year. */
const SERIAL = /^([1-5]\d{4})(?:[.,]\d{1,12})?$/;
const SERIAL_ZERO = DateTime.utc(1899, 12, 30);
const LONGEST_DATE = 60;
const TIME_OF_DAY = /[T\s]\s*\d{1,2}:\d\d(?:[\d\s:.+Z-]|[ap]\.?m|UTC|GMT|Uhr)*$/i;
/** The words that a date may have besides its month and weekday. Any other would be lost with the rest of the cell. */
const SMALL_WORD = /^(?:st|nd|rd|th|of|the|de|del|er|le|el|il|den|der|o|e|r|г|года|р|年|月|日|년|월|일)$/;

/** Outlook's spellings of "no date". */
export function isNoDate(cell: string): boolean {
  return /^[0./\s-]+$/.test(cell) || /^(?:0?1\D0?1\D4501|4501\D0?1\D0?1)$/.test(cell);
}

/** A birthday or anniversary has happened, so a year of two digits is the latest that is not after `today`. */
export function dateReader(today: Day): ReadDate {
  let months: ReadonlyMap<string, number> | undefined;
  let weekdays: ReadonlySet<string> | undefined;
  const dateOf = (year?: string, month?: string, day?: string) => {
    if (year?.length !== 2) return wholeDate(year, month, day);
    const recent = wholeDate(`20${year}`, month, day);
    return recent !== undefined && recent <= today ? recent : wholeDate(`19${year}`, month, day);
  };
  const inBothOrders = (year?: string, month?: string, day?: string): Readings => {
    const date = dateOf(year, month, day);
    return { dmy: date, mdy: date, centuryGuessed: year?.length === 2 };
  };
  return (cell) => {
    if (cell.length > LONGEST_DATE) return {};
    const text = cell.trim().replace(TIME_OF_DAY, '');
    const iso = /^(\d{4}|--)-?(\d\d)-?(\d\d)$/.exec(text);
    if (iso !== null) return inBothOrders(iso[1] === '--' ? undefined : iso[1], iso[2], iso[3]);

    const serial = SERIAL.exec(text);
    if (serial !== null) {
      const date = SERIAL_ZERO.plus({ days: Number(serial[1]) }).toISODate() ?? undefined;
      return { dmy: date, mdy: date, isSerial: true };
    }

    const numbers = text.match(/\d+/g) ?? [];
    const words = (text.match(/[\p{L}\p{M}]+/gu) ?? []).filter(
      (word) => !SMALL_WORD.test(word.toLowerCase().replace('º', 'o')),
    );
    const [first = '', second, third] = numbers;
    if (words.length === 0) {
      if (numbers.length > 3) return {};
      if (first.length === 4) return inBothOrders(first, second, third);
      const [dmy, mdy] = [dateOf(third, second, first), dateOf(third, first, second)];
      return { dmy, mdy, centuryGuessed: third?.length === 2 };
    }

    months ??= monthsByName();
    // The last, because a weekday comes first, and Spanish Tuesday is "mar".
    const month = words.map((word) => months?.get(plainWord(word))).findLast((found) => found !== undefined);
    weekdays ??= weekdayNames();
    const isPartOfDate = (word: string) => months?.has(plainWord(word)) || weekdays?.has(plainWord(word));
    if (month === undefined || numbers.length > 2 || !words.every(isPartOfDate)) return {};
    return first.length === 4 ? inBothOrders(first, `${month}`, second) : inBothOrders(second, `${month}`, first);
  };
}

export interface DateCell {
  readonly line: number;
  readonly cell: string;
}

/**
 * The order that a file's dates show: 29/03 can only be day first. Without a date that needs one, either will do. Where
 * no date shows it, the language of the headers may, and `assumedFor` is the first date that rests on that.
 */
export function inferDateOrder(
  cells: Iterable<DateCell>,
  readDate: ReadDate,
  isDayFirstLanguage: boolean,
): { order: DateOrder; assumedFor?: DateCell } {
  const shown = new Set<DateOrder>();
  let unclear: DateCell | undefined;
  for (const found of cells) {
    const { dmy, mdy } = readDate(found.cell);
    if (dmy === mdy) continue;
    if (dmy !== undefined && mdy !== undefined) unclear ??= found;
    else shown.add(dmy === undefined ? 'mdy' : 'dmy');
  }
  if (unclear === undefined || shown.size === 1) return { order: shown.has('mdy') ? 'mdy' : 'dmy' };
  if (shown.size === 0 && isDayFirstLanguage) return { order: 'dmy', assumedFor: unclear };
  const others = shown.size === 0 ? 'no other date settles it' : 'the other dates are written both ways';
  throw new TempodexError(
    'usage',
    `Line ${unclear.line}: "${unclear.cell}" may have the day or the month first, and ${others}.`,
    { hint: 'Add --date-order dmy if 03/04 is 3 April, or --date-order mdy if it is 4 March.' },
  );
}

/** A date that came in three columns, as text that can be read in one way only. */
export function joinedDate(day = '', month = '', year = ''): string {
  const name = /^\d+$/.test(month) ? Info.months('long', { locale: 'en' })[Number(month) - 1] : month;
  return day && name ? `${day} ${name} ${isNoDate(year) ? '' : year}`.trim() : '';
}

function wholeDate(year: string | undefined, month = '', day = ''): string | undefined {
  const [mm, dd] = [month.padStart(2, '0'), day.padStart(2, '0')];
  // 2000 was a leap year, so 29 February passes.
  if (year === undefined) return parseDateString(`2000-${mm}-${dd}`) && `--${mm}${dd}`;
  return parseDateString(`${year}-${mm}-${dd}`);
}

function monthsByName(): Map<string, number> {
  // Windows abbreviates the German März in its own way.
  const months = new Map([
    ['mrz', 3],
    ['sept', 9],
  ]);
  for (const locale of LOCALES) {
    for (const length of ['long', 'short'] as const) {
      for (const names of [Info.months(length, { locale }), Info.monthsFormat(length, { locale })]) {
        for (const [index, name] of names.entries()) {
          if (!months.has(plainWord(name))) months.set(plainWord(name), index + 1);
        }
      }
    }
  }
  return months;
}

function weekdayNames(): Set<string> {
  const names = LOCALES.flatMap((locale) => [
    ...Info.weekdays('long', { locale }),
    ...Info.weekdays('short', { locale }),
  ]);
  return new Set(names.flatMap((name) => name.split('-')).map(plainWord));
}

function plainWord(word: string): string {
  return word.normalize('NFD').replace(/\P{L}/gu, '').toLowerCase();
}
