import { type Property, parameter, type Version, withParameters } from './card.js';

/** The year that Apple writes, in 3.0, for a date that has none. */
const NO_YEAR = '1604';
const DATE = /^(?:(\d{4})-?|--)(\d\d)-?(\d\d)(T.*)?$/;
const PLAIN_DAY = /^(?:19|20)\d\d-\d\d-\d\d$/;
const TIME = /^T(\d\d):?(\d\d):?(\d\d)(?:[.,]\d+)?(Z|[+-]\d\d(?::?\d\d)?)?$/;

/** A birthday or anniversary as `version` spells it. One that is not a whole day stays as it is. */
export function convertDate(property: Property, version: Version): Property {
  if (version === '3.0' && !property.params && PLAIN_DAY.test(property.value)) return property;
  const [, year, month, day, time = ''] = DATE.exec(property.value.trim()) ?? [];
  const clock = TIME.exec(time);
  if (!month || (time && !clock) || parameter(property, 'VALUE')?.toLowerCase() === 'text') return property;
  const hasYear = year !== undefined && year !== NO_YEAR && year !== parameter(property, 'X-APPLE-OMIT-YEAR');
  if (version === '4.0') {
    const value = `${hasYear ? year : '--'}${month}${day}${time.replace(/:|[.,]\d+/g, '')}`;
    return withParameters({ ...property, value }, { VALUE: undefined, 'X-APPLE-OMIT-YEAR': undefined });
  }
  const zone = clock?.[4]?.replace(/^(.\d\d)(\d\d)$/, '$1:$2') ?? '';
  const value = `${hasYear ? year : NO_YEAR}-${month}-${day}${clock ? `T${clock.slice(1, 4).join(':')}${zone}` : ''}`;
  return withParameters({ ...property, value }, { 'X-APPLE-OMIT-YEAR': hasYear ? undefined : NO_YEAR });
}

/** Whether the value is a date or a time, whole or in part, as opposed to words such as "about 1900". */
export function isDateOrTime(value: string): boolean {
  return /^(?=.)(?:\d{4}(?:-\d\d(?:-\d\d)?|\d{4})?|--\d\d(?:-?\d\d)?|---\d\d)?(?:T[\d:.,Z+-]+)?$/.test(value.trim());
}
