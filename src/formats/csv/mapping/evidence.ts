import { GOOGLE_SEPARATOR, headerKey } from '../columns.js';
import {
  addsNothingTo,
  holdsEmail,
  holdsEvidentPhone,
  holdsHonorific,
  holdsLabel,
  holdsName,
  holdsPhone,
  holdsStreet,
  holdsUrl,
  mostly,
  takesMadeUpName,
} from './content.js';
import type { Draft } from './draft.js';
import { columnOfField, fieldOfColumn } from './fields.js';
import { LANGUAGES } from './languages.js';

// What a header leaves open is settled by the column's cells and by the columns beside it. Each rule looks at one
// column, and gives the field that it should have instead, or nothing.

type Rule = (draft: Draft, all: readonly Draft[]) => string | undefined;

/** Headers of what is written like a phone or an email, and is none. */
const IDENTIFIER =
  /\b(?:id\d?|im|login|username|account|acct|iban|ssn|vat|tax|invoice|order|ref|code|card|isbn|cpf|cnpj|nif|siret|nhs)\b/i;

const SECOND_MEANINGS: ReadonlyMap<string, string> = new Map(
  LANGUAGES.flatMap(({ secondMeanings = {} }) =>
    Object.entries(secondMeanings).map(([header, field]) => [headerKey(header), field] as const),
  ),
);

const fieldOf = ({ column }: Draft) => column && fieldOfColumn(column);
const withField = (all: readonly Draft[], field: string) => all.find((draft) => fieldOf(draft) === field);
const labelled = (field: string, label: string | undefined) => (label ? `${field}:${label}` : field);

/** Whether the first column repeats the second in most rows, as a whole name repeats the surname. */
function includes(whole: Draft, part: Draft): boolean {
  const rows = [...whole.top.keys()].filter((row) => whole.top[row] && part.top[row]);
  const repeating = rows.filter((row) => {
    const [long = '', short = ''] = [whole.top[row], part.top[row]];
    return addsNothingTo([long], short) || (/\p{Script=Han}|\p{Script=Hangul}/u.test(short) && long.includes(short));
  });
  return repeating.length * 2 > rows.length;
}

/** In Brazil an "Apelido" stands beside the surname, and in Portugal it is the surname. */
const secondMeaning: Rule = (draft, all) => {
  const field = SECOND_MEANINGS.get(headerKey(draft.header));
  return field && all.some((other) => other !== draft && fieldOf(other) === fieldOf(draft)) ? field : undefined;
};

/** "Name" is the part that the other columns lack. */
const partOfName: Rule = (draft, all) => {
  if (draft.phrase?.subject !== 'name' || fieldOf(draft) !== 'name') return undefined;
  const [first, last] = [withField(all, 'first-name'), withField(all, 'last-name')];
  const only = first && last ? undefined : (first ?? last);
  if (only === undefined || includes(draft, only)) return undefined;
  return first ? 'last-name' : 'first-name';
};

const titleAsJob: Rule = (draft, all) => {
  if (draft.phrase?.subject !== 'title' || draft.samples.length === 0 || withField(all, 'job-title')) return undefined;
  return draft.samples.filter(holdsHonorific).length * 2 < draft.samples.length ? 'job-title' : undefined;
};

/** Thunderbird's "Birth Day" and "Geburtstag" are the day of the month. */
const dayOfBirth: Rule = (draft, all) => {
  const isDay = fieldOf(draft) === 'birthday' && draft.samples.every((cell) => /^\d\d?$/.test(cell));
  return isDay && withField(all, 'birth-month') ? 'birth-day' : undefined;
};

/** Beside a column for the street, "Home Address" is the whole address. */
const wholeAddress: Rule = (draft, all) => {
  if (draft.phrase?.subject !== 'address' || draft.column?.part !== 'street') return undefined;
  const hasStreet = all.some((other) => other.phrase?.subject === 'street' && fieldOf(other) === fieldOf(draft));
  return hasStreet ? labelled('address', draft.column.label) : undefined;
};

/** "Address" or "Name" above emails or phones. A note may hold anything, and a phone's cell is looked at singly. */
const contraryCells: Rule = ({ column, phrase, samples }) => {
  const isOpen = phrase?.subject === 'address' || (column?.name === 'URL' && column.part === 'value');
  if (!isOpen || column?.part === 'label') return undefined;
  if (mostly(samples, holdsEmail)) return labelled('email', column?.label);
  return mostly(samples, holdsEvidentPhone) ? labelled('phone', column?.label) : undefined;
};

/** "Home", "Contact" and "No." say little more than that the column is about the contact. */
const vagueHeader: Rule = (draft, all) => {
  const { column, phrase, samples } = draft;
  if (column !== undefined || phrase === undefined || phrase.subject !== undefined) return undefined;
  if (mostly(samples, holdsEmail)) return labelled('email', phrase.label);
  if (mostly(samples, holdsPhone)) return labelled('phone', phrase.label);
  if (mostly(samples, holdsUrl)) return labelled('url', phrase.label);
  if (phrase.label !== '' && mostly(samples, holdsStreet)) return labelled('street', phrase.label);
  const followsStreet = all[all.indexOf(draft) - 1]?.column?.part === 'street';
  return followsStreet && phrase.concepts.has('number') ? 'house-number' : undefined;
};

/** The header becomes the label, so that an "Emergency contact" is not taken for the person's own number. */
const unknownHeader: Rule = ({ column, header, phrase, samples }) => {
  if (column !== undefined || IDENTIFIER.test(header.replaceAll('_', ' ')) || takesMadeUpName(header)) return undefined;
  if (mostly(samples, holdsEmail)) return labelled('email', header);
  if (mostly(samples, holdsUrl)) return labelled('url', header);
  if (phrase?.concepts.has('number')) return undefined;
  return mostly(samples, header === '' ? holdsPhone : holdsEvidentPhone) ? labelled('phone', header) : undefined;
};

/** A column of "Mobile" and "Home" beside the phones. */
const labelsBeside: Rule = (draft, all) => {
  const isOpen = draft.column === undefined && (draft.header === '' || draft.phrase?.concepts.has('label'));
  if (!isOpen || !mostly(draft.samples, holdsLabel)) return undefined;
  const index = all.indexOf(draft);
  const beside = [all[index + 1], all[index - 1]].map((other) => other?.column?.name);
  if (beside.includes('TEL')) return 'phone-label';
  return beside.includes('EMAIL') ? 'email-label' : undefined;
};

/** Those that read a header in the light of the others come first. The rest go by cells, and the user is told. */
const RULES: readonly (readonly [Rule, by: Draft['by']])[] = [
  [secondMeaning, 'header'],
  [partOfName, 'header'],
  [titleAsJob, 'header'],
  [dayOfBirth, 'header'],
  [wholeAddress, 'header'],
  [vagueHeader, 'header'],
  [contraryCells, 'content'],
  [unknownHeader, 'content'],
  [labelsBeside, 'content'],
];

function assign(draft: Draft, field: string, by: Draft['by']): void {
  draft.column = columnOfField(field, draft.header);
  draft.by = by;
}

/** Where no header says which column names the contacts, it is the first that reads like names, or the first two. */
function nameColumns(all: readonly Draft[]): (readonly [Draft, field: string, by: Draft['by']])[] {
  if (all.some(({ column }) => column?.name === 'FN' || column?.part === 'given' || column?.part === 'family'))
    return [];
  const open = all.filter(({ column, isSettled, samples }) => !column && !isSettled && mostly(samples, holdsName));
  const said = open.find(({ phrase }) => phrase?.subject === 'person' || phrase?.concepts.has('contact'));
  if (said) return [[said, 'name', 'header']];
  const isReachable = all.some(({ column }) => column?.name === 'TEL' || column?.name === 'EMAIL');
  if (!isReachable || withField(all, 'company') || withField(all, 'nickname')) return [];

  const isVaried = ({ samples }: Draft) => new Set(samples).size * 2 > samples.length || samples.length < 4;
  const isFilled = ({ top }: Draft) => top.filter(Boolean).length * 2 >= top.length;
  const [first, second] = open.filter((draft) => !draft.phrase && isFilled(draft) && isVaried(draft));
  if (first === undefined) return [];
  const between = second ? all.slice(all.indexOf(first) + 1, all.indexOf(second)) : [];
  const isPair = second && mostly(first.samples, (cell) => !/\s/.test(cell)) && !between.some(isFilled);
  if (!isPair) return [[first, 'name', 'content']];
  const isFamilyFirst = mostly(first.samples, (cell) => /^[\p{Script=Han}\p{Script=Hangul}]+$/u.test(cell));
  const [given, family] = isFamilyFirst ? [second, first] : [first, second];
  return [
    [given, 'first-name', 'content'],
    [family, 'last-name', 'content'],
  ];
}

/** Outlook joins categories with semicolons, Google with colons, and people with commas. */
function findSeparator(draft: Draft): void {
  if (draft.column?.name !== 'CATEGORIES') return;
  const isUsed = (mark: string) => draft.samples.some((cell) => cell.includes(mark));
  const isGoogles = draft.samples.some((cell) => cell.startsWith('* ')) || isUsed(GOOGLE_SEPARATOR);
  const separator = isGoogles ? GOOGLE_SEPARATOR : [';', ','].find(isUsed);
  if (separator) draft.column = { ...draft.column, separator };
}

/** Corrects the drafts in place. */
export function weighEvidence(all: readonly Draft[]): void {
  const open = all.filter(({ isSettled }) => !isSettled);
  for (const [rule, by] of RULES) {
    for (const draft of open) {
      const field = rule(draft, all);
      if (field !== undefined) assign(draft, field, by);
    }
  }
  for (const [draft, field, by] of nameColumns(all)) assign(draft, field, by);
  for (const draft of all) if (!draft.isSettled || draft.by === 'option') findSeparator(draft);
}
