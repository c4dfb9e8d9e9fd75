import { type Column, columnNamed, GOOGLE_SEPARATOR } from '../columns.js';
import type { Concept, Language } from '../languages/language.js';
import { columnOfField } from './fields.js';
import { fieldInAnyProgram } from './programs.js';
import { type Phrase, readPhrase } from './words.js';

/** What a header says by itself. A phrase with no column is one that the cells have to settle. */
export interface Guess {
  readonly column?: Column | undefined;
  readonly phrase?: Phrase | undefined;
}

/** The field that a subject is unless the rest of the list says otherwise. */
const USUAL_FIELDS: Readonly<Partial<Record<Concept, string>>> = {
  'full-name': 'name',
  title: 'prefix',
  address: 'street',
};
const WITH_LABEL_COLUMN: ReadonlySet<Concept> = new Set(['phone', 'email', 'url', 'address']);
/** "Phone number" is a phone, and "company number" is no company. */
const WITH_NUMBER: ReadonlySet<Concept> = new Set(['phone', 'street', 'address', 'house-number', 'po-box']);

/** Whether the header of a whole name ends with the first name, as "Nom et prénom" and "Cognome e nome" do. */
function saysLastNameFirst(concepts: ReadonlySet<Concept>): boolean {
  const [first, second] = [...concepts].filter((concept) => /^(?:first-|last-)?name$/.test(concept));
  return second !== undefined && (first === 'last-name' || second === 'first-name');
}

function fieldOfPhrase({ subject, concepts, number }: Phrase): string | undefined {
  if (subject === undefined || subject === 'person') return undefined;
  if (concepts.has('label')) return WITH_LABEL_COLUMN.has(subject) ? `${subject}-label` : undefined;
  if (concepts.has('number') && !WITH_NUMBER.has(subject)) return undefined;
  if (subject === 'title' && concepts.has('company')) return 'job-title';
  if (subject === 'full-name' && saysLastNameFirst(concepts)) return 'name-last-first';
  if (subject === 'last-name' && number === 2) return 'second-last-name';
  const field = USUAL_FIELDS[subject] ?? subject;
  const isLine = field === 'street' && (number === 2 || number === 3) && !isOfBlock(concepts);
  return isLine ? `street-${number}` : field;
}

/** Whether the header is built like Google's "Address 2 - Street" or "Phone 1 - Value". */
function isOfBlock(concepts: ReadonlySet<Concept>): boolean {
  return concepts.has('value') || (concepts.has('address') && concepts.has('street'));
}

function columnOfPhrase(phrase: Phrase, header: string): Column | undefined {
  const field = fieldOfPhrase(phrase);
  const plain = field === undefined ? undefined : columnOfField(field, header);
  if (plain === undefined) return undefined;
  const { label, number, concepts } = phrase;
  const labelled = label === '' || plain.part === 'label' ? plain : columnOfField(`${field}:${label}`, header);
  // "Work notes" are notes, but an "office name" is not the contact's name.
  if (labelled === undefined && /^(?:FN|N|BDAY)$/.test(plain.name)) return undefined;
  const column = labelled ?? plain;
  if (number === undefined || !/^(?:TEL|EMAIL|URL|ADR)$/.test(column.name)) return column;
  if (isOfBlock(concepts) || (column.name === 'ADR' && / [-–] /.test(header)))
    return { ...column, slot: number, separator: GOOGLE_SEPARATOR };
  return column.part.startsWith('street') ? column : { ...column, slot: number };
}

export function guessFromHeader(header: string, likeliest?: Language): Guess {
  // "Email?" heads a yes or a no.
  if (header.endsWith('?')) return {};
  const phrase = readPhrase(header, likeliest);
  const column = columnNamed(header) ?? (phrase && columnOfPhrase(phrase, header));
  if (column !== undefined || (phrase !== undefined && phrase.subject === undefined)) return { column, phrase };
  const field = fieldInAnyProgram(header);
  return { column: field === undefined ? undefined : columnOfField(field, header), phrase };
}
