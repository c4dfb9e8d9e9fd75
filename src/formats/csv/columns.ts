import { fold } from '../../history/facts/fold.js';

/** The components of the structured properties, in vCard's order. Any other property has the one part `value`. */
export const COMPONENTS = {
  N: ['family', 'given', 'additional', 'prefix', 'suffix'],
  ADR: ['box', 'extended', 'street', 'city', 'region', 'code', 'country'],
  ORG: ['value', 'department'],
} as const;

export type Part =
  | (typeof COMPONENTS)[keyof typeof COMPONENTS][number]
  | ('label' | 'formatted' | 'street2' | 'street3')
  // These are only read, and are joined to the street, the family name or the date.
  | ('number' | 'particle' | 'family2' | 'day' | 'month' | 'year')
  // Only read too: a whole name that begins with the family name.
  | 'reversed';

/** A column and the piece of a card that it holds. */
export interface Column {
  readonly header: string;
  /** The vCard property. */
  readonly name: string;
  readonly part: Part;
  /** The label that the header implies, as in Outlook's "Home Phone". */
  readonly label?: string;
  /** Tells apart the properties of one name and label. Columns that agree in all three fill one property. */
  readonly slot?: number;
  /** What joins several values in a cell. */
  readonly separator?: string;
}

export const DATE = 'X-ABDATE';
export const RELATION = 'X-ABRELATEDNAMES';
export const GOOGLE_SEPARATOR = ' ::: ';
/** Written only where the name cannot be put together from its parts. */
export const DISPLAY_NAME = column('Display Name', 'FN');

function column(header: string, name: string, part: Part = 'value', rest: Partial<Column> = {}): Column {
  return { header, name, part, ...rest };
}

function labelled(header: string, name: string, label: string, slot?: number): Column {
  return { header, name, part: 'value', label, slot };
}

const NICKNAME = column('Nickname', 'NICKNAME', 'value', { separator: ', ' });
const BIRTHDAY = column('Birthday', 'BDAY');
const NOTES = column('Notes', 'NOTE');
const NAMES = [
  column('First Name', 'N', 'given'),
  column('Middle Name', 'N', 'additional'),
  column('Last Name', 'N', 'family'),
];

export const GOOGLE_COLUMNS: readonly Column[] = [
  ...NAMES,
  column('Phonetic First Name', 'X-PHONETIC-FIRST-NAME'),
  column('Phonetic Middle Name', 'X-PHONETIC-MIDDLE-NAME'),
  column('Phonetic Last Name', 'X-PHONETIC-LAST-NAME'),
  column('Name Prefix', 'N', 'prefix'),
  column('Name Suffix', 'N', 'suffix'),
  NICKNAME,
  column('File As', 'X-FILE-AS'),
  column('Organization Name', 'ORG'),
  column('Organization Title', 'TITLE'),
  column('Organization Department', 'ORG', 'department'),
  BIRTHDAY,
  NOTES,
  column('Photo', 'PHOTO'),
  column('Labels', 'CATEGORIES', 'value', { separator: GOOGLE_SEPARATOR }),
];

/** Columns that Google numbers and repeats as often as needed, such as `Phone 2 - Value`. */
interface Block {
  readonly title: string;
  readonly name: string;
  readonly parts: Readonly<Record<string, Part>>;
}

const LABEL_AND_VALUE = { Label: 'label', Value: 'value' } as const;

export const GOOGLE_BLOCKS: readonly Block[] = [
  { title: 'E-mail', name: 'EMAIL', parts: LABEL_AND_VALUE },
  { title: 'Phone', name: 'TEL', parts: LABEL_AND_VALUE },
  {
    title: 'Address',
    name: 'ADR',
    parts: {
      Label: 'label',
      Formatted: 'formatted',
      Street: 'street',
      City: 'city',
      'PO Box': 'box',
      Region: 'region',
      'Postal Code': 'code',
      Country: 'country',
      'Extended Address': 'extended',
    },
  },
  { title: 'Relation', name: RELATION, parts: LABEL_AND_VALUE },
  { title: 'Website', name: 'URL', parts: LABEL_AND_VALUE },
  { title: 'Event', name: DATE, parts: LABEL_AND_VALUE },
  { title: 'Custom Field', name: 'X-CUSTOM-FIELD', parts: LABEL_AND_VALUE },
];

const OLD_GOOGLE_BLOCKS: readonly Block[] = [
  { title: 'Organization', name: 'ORG', parts: { Name: 'value', Department: 'department' } },
  { title: 'Organization', name: 'TITLE', parts: { Title: 'value' } },
];

export function blockColumns({ title, name, parts }: Block, slot: number): Column[] {
  return Object.entries(parts).map(([word, part]) =>
    column(`${title} ${slot} - ${word}`, name, part, { slot, separator: GOOGLE_SEPARATOR }),
  );
}

function outlookAddress(place: string, label: string): Column[] {
  const parts = {
    Street: 'street',
    'Street 2': 'street2',
    'Street 3': 'street3',
    'Address PO Box': 'box',
    City: 'city',
    State: 'region',
    'Postal Code': 'code',
    'Country/Region': 'country',
  } as const;
  return Object.entries(parts).map(([words, part]) => column(`${place} ${words}`, 'ADR', part, { label }));
}

export const OUTLOOK_COLUMNS: readonly Column[] = [
  column('Title', 'N', 'prefix'),
  ...NAMES,
  column('Suffix', 'N', 'suffix'),
  NICKNAME,
  column('Company', 'ORG'),
  column('Department', 'ORG', 'department'),
  column('Job Title', 'TITLE'),
  ...outlookAddress('Business', 'Work'),
  ...outlookAddress('Home', 'Home'),
  ...outlookAddress('Other', 'Other'),
  labelled("Assistant's Phone", 'TEL', 'Assistant'),
  labelled('Business Fax', 'TEL', 'Work Fax'),
  labelled('Business Phone', 'TEL', 'Work'),
  labelled('Business Phone 2', 'TEL', 'Work', 2),
  labelled('Callback', 'TEL', 'Callback'),
  labelled('Car Phone', 'TEL', 'Car'),
  labelled('Company Main Phone', 'TEL', 'Work Main'),
  labelled('Home Fax', 'TEL', 'Home Fax'),
  labelled('Home Phone', 'TEL', 'Home'),
  labelled('Home Phone 2', 'TEL', 'Home', 2),
  labelled('ISDN', 'TEL', 'ISDN'),
  labelled('Mobile Phone', 'TEL', 'Mobile'),
  labelled('Other Fax', 'TEL', 'Other Fax'),
  labelled('Other Phone', 'TEL', 'Other'),
  labelled('Pager', 'TEL', 'Pager'),
  labelled('Primary Phone', 'TEL', 'Main'),
  labelled('Radio Phone', 'TEL', 'Radio'),
  labelled('TTY/TDD Phone', 'TEL', 'TTY/TDD'),
  labelled('Telex', 'TEL', 'Telex'),
  labelled('Anniversary', DATE, 'Anniversary'),
  labelled("Assistant's Name", RELATION, 'Assistant'),
  BIRTHDAY,
  column('Categories', 'CATEGORIES', 'value', { separator: ';' }),
  labelled('Children', RELATION, 'Child'),
  column('E-mail Address', 'EMAIL'),
  column('E-mail 2 Address', 'EMAIL', 'value', { slot: 2 }),
  column('E-mail 3 Address', 'EMAIL', 'value', { slot: 3 }),
  labelled("Manager's Name", RELATION, 'Manager'),
  NOTES,
  column('Profession', 'ROLE'),
  labelled('Spouse', RELATION, 'Spouse'),
  column('Web Page', 'URL'),
];

const COLUMNS_BY_KEY: ReadonlyMap<string, Column> = new Map(
  [DISPLAY_NAME, ...GOOGLE_COLUMNS, ...OUTLOOK_COLUMNS].map((known) => [headerKey(known.header), known]),
);

/** A header without its case, accents, spacing and punctuation. */
export function headerKey(header: string): string {
  return fold(header).replace(/[^\p{L}\p{N}]/gu, '');
}

/** The column of Google's or Outlook's English export that has this header. */
export function columnNamed(header: string): Column | undefined {
  const key = headerKey(header);
  const known = COLUMNS_BY_KEY.get(key);
  const [, title, slot, word] = /^([a-z]+)(\d{1,6})([a-z]+)$/.exec(key) ?? [];
  if (known !== undefined || slot === undefined) return known;
  // Google's old export says "Type" for "Label", and so does Outlook's "E-mail 2 Type", for something else.
  const wanted = `${title}${Number(slot)}${word === 'type' ? 'label' : word}`;
  return [...GOOGLE_BLOCKS, ...OLD_GOOGLE_BLOCKS]
    .filter((block) => headerKey(block.title) === title)
    .flatMap((block) => blockColumns(block, Number(slot)))
    .find((candidate) => headerKey(candidate.header) === wanted);
}

/** Equal for the columns that together make one property. */
export function slotKey({ name, label = '', slot = 0, separator = '' }: Column): string {
  return [name, label, slot, separator].join('|');
}

/** The values in a cell. Google's separator counts only between spaces, so that it cannot split a URL. */
export function splitCell(cell: string, separator: string | undefined): string[] {
  if (separator === undefined) return [cell];
  return cell.split(separator === GOOGLE_SEPARATOR ? /(?<=^|\s):::(?=\s|$)/ : separator.trim());
}
