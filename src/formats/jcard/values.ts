// What reading and writing jCard (RFC 7095) share: each property's usual type, and the two spellings of dates.

const PROPERTIES_BY_TYPE: Readonly<Record<string, string>> = {
  text: 'KIND XML FN N NICKNAME GENDER ADR TEL EMAIL TZ TITLE ROLE ORG CATEGORIES NOTE PRODID CLIENTPIDMAP',
  uri: 'SOURCE PHOTO IMPP GEO LOGO MEMBER RELATED SOUND UID URL KEY FBURL CALADRURI CALURI',
  'date-and-or-time': 'BDAY ANNIVERSARY',
  timestamp: 'REV',
  'language-tag': 'LANG',
};

const USUAL_TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries(PROPERTIES_BY_TYPE).flatMap(([type, names]) => names.split(' ').map((name) => [name, type])),
);

/** The value of such a property is carried as it stands in a vCard, with its escapes. */
export const UNKNOWN = 'unknown';

export const usualTypeOf = (name: string) => USUAL_TYPES.get(name) ?? UNKNOWN;

export const STRUCTURED: ReadonlySet<string> = new Set(['N', 'ADR', 'ORG', 'GENDER', 'CLIENTPIDMAP']);
export const LISTS: ReadonlySet<string> = new Set(['NICKNAME', 'CATEGORIES']);

export const holdsTime = (type: string) => /^(?:date|time|date-time|date-and-or-time|timestamp|utc-offset)$/.test(type);

const DATE_AND_TIME = /^[\d:+TZ-]+$/;

function dateAndTime(text: string, type: string): [date: string, time: string] {
  if (type === 'time' || type === 'utc-offset') return ['', text];
  const at = text.indexOf('T');
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at)];
}

/** A date or time with the hyphens and colons that jCard has and vCard 4.0 lacks. */
export function extendedForm(text: string, type: string): string {
  if (!DATE_AND_TIME.test(text)) return text;
  const [date, time] = dateAndTime(text, type);
  const day = date.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3').replace(/^--(\d\d)(\d\d)$/, '--$1-$2');
  return day + time.replace(/(\d\d)(?=\d\d)/g, '$1:');
}

export function basicForm(text: string, type: string): string {
  if (!DATE_AND_TIME.test(text)) return text;
  const [date, time] = dateAndTime(text, type);
  return (
    date.replace(
      /^(\d{4}-|--)(\d\d)-(\d\d)$/,
      (_, year, month, day) => `${year === '--' ? year : year.slice(0, 4)}${month}${day}`,
    ) + time.replaceAll(':', '')
  );
}
