import { type Column, DATE, type Part, RELATION } from '../columns.js';

// A field is the public name of what a column holds, as `--map` takes it and a mapping shows it: `city`, `phone:work`.

type Target = readonly [property: string, part?: Part, label?: string];

const FIELDS: Readonly<Record<string, Target>> = {
  name: ['FN'],
  'name-last-first': ['FN', 'reversed'],
  'first-name': ['N', 'given'],
  'middle-name': ['N', 'additional'],
  'last-name': ['N', 'family'],
  'last-name-prefix': ['N', 'particle'],
  'second-last-name': ['N', 'family2'],
  prefix: ['N', 'prefix'],
  suffix: ['N', 'suffix'],
  nickname: ['NICKNAME'],
  'phonetic-first-name': ['X-PHONETIC-FIRST-NAME'],
  'phonetic-middle-name': ['X-PHONETIC-MIDDLE-NAME'],
  'phonetic-last-name': ['X-PHONETIC-LAST-NAME'],
  'file-as': ['X-FILE-AS'],
  company: ['ORG'],
  department: ['ORG', 'department'],
  'job-title': ['TITLE'],
  role: ['ROLE'],
  phone: ['TEL'],
  mobile: ['TEL', 'value', 'Mobile'],
  fax: ['TEL', 'value', 'Fax'],
  pager: ['TEL', 'value', 'Pager'],
  email: ['EMAIL'],
  url: ['URL'],
  address: ['ADR', 'formatted'],
  street: ['ADR', 'street'],
  'street-2': ['ADR', 'street2'],
  'street-3': ['ADR', 'street3'],
  'house-number': ['ADR', 'number'],
  'extended-address': ['ADR', 'extended'],
  'po-box': ['ADR', 'box'],
  city: ['ADR', 'city'],
  region: ['ADR', 'region'],
  'postal-code': ['ADR', 'code'],
  country: ['ADR', 'country'],
  birthday: ['BDAY'],
  'birth-day': ['BDAY', 'day'],
  'birth-month': ['BDAY', 'month'],
  'birth-year': ['BDAY', 'year'],
  anniversary: [DATE, 'value', 'Anniversary'],
  date: [DATE],
  relation: [RELATION],
  note: ['NOTE'],
  categories: ['CATEGORIES'],
  photo: ['PHOTO'],
  custom: ['X-CUSTOM-FIELD'],
  'phone-label': ['TEL', 'label'],
  'email-label': ['EMAIL', 'label'],
  'url-label': ['URL', 'label'],
  'address-label': ['ADR', 'label'],
  'date-label': [DATE, 'label'],
  'relation-label': [RELATION, 'label'],
  'custom-label': ['X-CUSTOM-FIELD', 'label'],
};

/** The cells stay with the contact as text, under their header. This is what becomes of a column not understood. */
export const KEEP = 'keep';
export const IGNORE = 'ignore';

export const FIELD_NAMES: readonly string[] = [...Object.keys(FIELDS), KEEP, IGNORE];

const LABELLED: ReadonlySet<string> = new Set(['TEL', 'EMAIL', 'URL', 'ADR', DATE, RELATION, 'X-CUSTOM-FIELD']);
const SEPARATORS: Readonly<Record<string, string>> = { NICKNAME: ', ', CATEGORIES: ';' };
const STANDARD_LABEL = /^(?:(?:home|work|other|main|mobile|fax|pager|car|assistant|spouse|child|manager)(?: |$))+$/i;

const capitalised = (label: string) => label.toLowerCase().replace(/\b\w/g, (letter) => letter.toUpperCase());

/** Nothing, if there is no such field or it takes no label. */
export function columnOfField(field: string, header: string): Column | undefined {
  const [, base = '', given] = /^([^:]*)(?::(.+))?$/s.exec(field.trim()) ?? [];
  const key = base.trim().toLowerCase();
  const [name, part = 'value', implied] = (Object.hasOwn(FIELDS, key) && FIELDS[key]) || [];
  if (name === undefined || (given !== undefined && !LABELLED.has(name))) return undefined;
  const label = [given?.trim(), implied].filter(Boolean).join(' ');
  return {
    header,
    name,
    part,
    label: STANDARD_LABEL.test(label) ? capitalised(label) : label || undefined,
    separator: SEPARATORS[name],
  };
}

export function fieldOfColumn({ name, part, label }: Column): string {
  const fitting = Object.entries(FIELDS).filter(([, [property, held = 'value']]) => property === name && held === part);
  const [exact] = fitting.find(([, [, , implied]]) => implied === label) ?? [];
  const base = fitting.find(([, [, , implied]]) => implied === undefined)?.[0] ?? KEEP;
  if (exact !== undefined || label === undefined || part === 'label') return exact ?? base;
  return `${base}:${STANDARD_LABEL.test(label) ? label.toLowerCase() : label}`;
}
