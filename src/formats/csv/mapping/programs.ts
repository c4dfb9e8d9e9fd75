import { headerKey, OUTLOOK_COLUMNS } from '../columns.js';
import type { Language, OutlookHeaders } from '../languages/language.js';
import { fieldOfColumn, KEEP } from './fields.js';
import { keysOf, LANGUAGES } from './languages.js';

// The header rows of programs. Knowing the program settles what a header alone cannot: French Thunderbird has two
// columns called "Ville", and Yahoo's "Title" is the job where Outlook's is the honorific.

export interface Program {
  readonly name: string;
  readonly language?: Language;
  /** Header keys with their fields, in the order of the program's export. */
  readonly columns: readonly (readonly [key: string, field: string])[];
}

/** So many headers must be a program's, or all but one of a shorter row, and most of those in the file. */
const FEWEST_MATCHES = 12;
const LEAST_SHARE = 0.5;

const words = (text: string) => text.split('|');
const address = (label: string, parts: string) => words(parts).map((part) => `${part}:${label}`);
const phones = (labels: string) => words(labels).map((label) => `phone:${label}`);
const OUTLOOK_ADDRESS = 'street|street-2|street-3|city|region|postal-code|country|po-box';
const THUNDERBIRD_ADDRESS = 'street|street-2|city|region|postal-code|country';

const OUTLOOK_FIELDS: Readonly<Record<keyof OutlookHeaders, readonly string[]>> = {
  person: words('prefix|first-name|middle-name|last-name|suffix|company|department|job-title'),
  workAddress: address('work', OUTLOOK_ADDRESS),
  homeAddress: address('home', OUTLOOK_ADDRESS),
  otherAddress: address('other', OUTLOOK_ADDRESS),
  workPhones: phones('assistant|work fax|work|work|Callback|car|work main'),
  otherPhones: phones('home fax|home|home|ISDN|mobile|other fax|other|pager|main|Radio|TTY/TDD|Telex'),
  emails: words('email|email|email'),
  details: [
    ...words('birthday|anniversary|categories|note|url|role'),
    ...words('relation:spouse|relation:child|relation:assistant|relation:manager'),
  ],
  misleading: [],
};

const THUNDERBIRD_FIELDS: readonly string[] = [
  ...words('first-name|last-name|name|nickname|email|email|keep|phone:work|phone:home|fax|pager|mobile'),
  ...address('home', THUNDERBIRD_ADDRESS),
  ...address('work', THUNDERBIRD_ADDRESS),
  ...words('job-title|department|company|url:work|url:home|birth-year|birth-month|birth-day|keep|keep|keep|keep|note'),
];

function paired(headers: string | undefined, fields: readonly string[]): Program['columns'] {
  return keysOf(headers).flatMap((key, index) => (key === '' ? [] : [[key, fields[index] ?? KEEP] as const]));
}

function programOf(name: string, fields: Readonly<Record<string, string>>): Program {
  return { name, columns: Object.entries(fields).map(([header, field]) => [headerKey(header), field]) };
}

const LINKEDIN = programOf('LinkedIn', {
  'First Name': 'first-name',
  'Last Name': 'last-name',
  URL: 'url',
  'Email Address': 'email',
  Company: 'company',
  Position: 'job-title',
  'Connected On': KEEP,
});

/** Its addresses, dates and web sites have plain English headers. */
const YAHOO = programOf('Yahoo', {
  First: 'first-name',
  Middle: 'middle-name',
  Last: 'last-name',
  Nickname: 'nickname',
  Email: 'email',
  Category: 'categories',
  'Distribution Lists': 'categories',
  Home: 'phone:home',
  Work: 'phone:work',
  Pager: 'pager',
  Fax: 'fax',
  Mobile: 'mobile',
  Other: 'phone:other',
  'Yahoo! Phone': 'phone:Yahoo',
  Primary: KEEP,
  'Alternate Email 1': 'email',
  'Alternate Email 2': 'email',
  Title: 'job-title',
});

const OUTLOOKS: readonly Program[] = [
  programOf('Outlook', Object.fromEntries(OUTLOOK_COLUMNS.map((column) => [column.header, fieldOfColumn(column)]))),
  ...LANGUAGES.flatMap((language) =>
    (language.outlook ?? []).map((headers) => ({
      name: 'Outlook',
      language,
      columns: Object.entries(OUTLOOK_FIELDS).flatMap(([group, fields]) =>
        paired(headers[group as keyof OutlookHeaders], fields),
      ),
    })),
  ),
];

const THUNDERBIRDS: readonly Program[] = LANGUAGES.flatMap((language) =>
  (language.thunderbird ?? []).map((row) => ({
    name: 'Thunderbird',
    language,
    columns: paired(row, THUNDERBIRD_FIELDS),
  })),
);

const FIELDS_BY_KEY: ReadonlyMap<string, string> = new Map(
  [...OUTLOOKS, YAHOO].flatMap(({ columns }) => columns.filter(([, field]) => field !== KEEP)).toReversed(),
);

/** What Outlook or Yahoo means by a header, for a file that has only some of their columns. */
export function fieldInAnyProgram(header: string): string | undefined {
  return FIELDS_BY_KEY.get(headerKey(header));
}

/** A header that the program has twice means each of its fields in turn. */
function fieldsIn({ columns }: Program, keys: readonly string[]): (string | undefined)[] {
  const unused = [...columns];
  return keys.map((key) => {
    const index = unused.findIndex(([known]) => known === key);
    return index < 0 ? undefined : unused.splice(index, 1)[0]?.[1];
  });
}

/** The program that wrote this header row, and the field of each column that it is known to write. */
export function recogniseProgram(
  names: readonly string[],
): { program: Program; fields: (string | undefined)[] } | undefined {
  const keys = names.map(headerKey);
  const [best] = [...OUTLOOKS, ...THUNDERBIRDS, YAHOO, LINKEDIN]
    .map((program) => {
      const fields = fieldsIn(program, keys);
      return { program, fields, matches: fields.filter(Boolean).length };
    })
    .filter(({ program, matches }) => matches >= Math.min(FEWEST_MATCHES, program.columns.length - 1))
    .filter(({ program, matches }) => matches >= LEAST_SHARE * Math.min(keys.length, program.columns.length))
    .filter(({ program }) => program !== LINKEDIN || keys.includes('connectedon'))
    .sort((a, b) => b.matches / b.program.columns.length - a.matches / a.program.columns.length);
  return best;
}
