import { headerKey } from '../columns.js';
import { ENGLISH } from '../languages/english.js';
import type { Concept, Language } from '../languages/language.js';
import { keysOf, LANGUAGES } from './languages.js';

// Reads a header that someone typed. Its letters are cut into the phrases of one language, so that "Mobile No.",
// "mobile_number" and "Handynummer" come to the same. A header with any letters left over is not understood.

/** What a header says, before the other columns and the cells have had their say. */
export interface Phrase {
  /** Nothing if the header only labels or numbers a value, as "Home" and "No." do. */
  readonly subject: Concept | undefined;
  /** Such as "Work Fax", or empty. */
  readonly label: string;
  readonly number: number | undefined;
  readonly concepts: ReadonlySet<Concept>;
  readonly language: Language;
}

const LONGEST_HEADER = 60;

const LABELS: readonly (readonly [Concept, string])[] = [
  ['home', 'Home'],
  ['work', 'Work'],
  ['other', 'Other'],
  ['main', 'Main'],
  ['mobile', 'Mobile'],
  ['fax', 'Fax'],
  ['pager', 'Pager'],
];
const PHONE_KINDS: readonly Concept[] = ['mobile', 'fax', 'pager'];
const NO_SUBJECTS: ReadonlySet<Concept> = new Set([
  ...LABELS.map(([concept]) => concept),
  ...(['noise', 'number', 'label', 'value', 'contact'] as const),
]);
const ADDRESS_PARTS: readonly Concept[] = [
  'street',
  'street-2',
  'house-number',
  'po-box',
  'city',
  'region',
  'postal-code',
  'country',
];
const WAYS_TO_REACH: readonly Concept[] = ['phone', 'email', 'url', 'address', ...ADDRESS_PARTS];
const NAMES: readonly Concept[] = ['name', 'full-name', 'first-name', 'last-name'];

/** A subject that adds nothing beside one of some others: an "email address" is an email. */
const GIVES_WAY_TO: readonly (readonly [Concept, readonly Concept[]])[] = [
  ['person', [...NAMES, ...WAYS_TO_REACH]],
  ['address', ['email', 'url', ...ADDRESS_PARTS]],
  ['region', ['country']],
  ['house-number', ['street']],
  ['company', ['department', 'job-title', 'title', ...WAYS_TO_REACH]],
  [
    'name',
    ['company', 'department', 'prefix', 'suffix', 'nickname', 'categories', 'relation:spouse', 'street', 'city'],
  ],
];

/** Pairs that make a whole name, as in "Nom et prénom". */
const WHOLE_NAMES: ReadonlySet<string> = new Set(['first-name last-name', 'first-name name', 'last-name name']);

function vocabularyOf(language: Language): ReadonlyMap<string, Concept> {
  const entries = [ENGLISH, language].flatMap(({ words }) => Object.entries(words));
  return new Map(entries.flatMap(([concept, phrases]) => keysOf(phrases).map((key) => [key, concept as Concept])));
}

const VOCABULARIES = LANGUAGES.map((language) => ({ language, vocabulary: vocabularyOf(language) }));

/** The fewest phrases that make up the letters. */
function cut(letters: string, vocabulary: ReadonlyMap<string, Concept>): Concept[] | undefined {
  const upTo: (Concept[] | undefined)[] = [[]];
  for (let start = 0; start < letters.length; start++) {
    const before = upTo[start];
    if (before === undefined) continue;
    for (let end = start + 1; end <= letters.length; end++) {
      const concept = vocabulary.get(letters.slice(start, end));
      if (concept && before.length + 1 < (upTo[end]?.length ?? Infinity)) upTo[end] = [...before, concept];
    }
  }
  return upTo[letters.length];
}

function subjectsOf(concepts: ReadonlySet<Concept>): Concept[] {
  const subjects = new Set([...concepts].filter((concept) => !NO_SUBJECTS.has(concept)));
  if (PHONE_KINDS.some((kind) => concepts.has(kind))) subjects.add('phone');
  for (const [weak, others] of GIVES_WAY_TO) if (others.some((other) => subjects.has(other))) subjects.delete(weak);
  return WHOLE_NAMES.has([...subjects].sort().join(' ')) ? ['full-name'] : [...subjects];
}

function labelOf(concepts: ReadonlySet<Concept>): string {
  const isSaid = (concept: Concept) => concepts.has(concept) || (concept === 'work' && concepts.has('company'));
  return LABELS.flatMap(([concept, word]) => (isSaid(concept) ? word : [])).join(' ');
}

const keyOf = (header: string) => (header.length > LONGEST_HEADER ? '' : headerKey(header));

/** The language that has words for most of the headers. An "aniversario" is a birthday only in Portuguese. */
export function likeliestLanguage(headers: readonly string[]): Language | undefined {
  const spellings = headers.map((header) => keyOf(header).replace(/\d/g, ''));
  const counted = VOCABULARIES.map(({ language, vocabulary }) => ({
    language,
    count: spellings.filter((letters) => cut(letters, vocabulary)).length,
  }));
  return counted.sort((a, b) => b.count - a.count)[0]?.language;
}

/** English is tried first, then the likeliest language, then the others. */
export function readPhrase(header: string, likeliest?: Language): Phrase | undefined {
  const key = keyOf(header);
  const letters = key.replace(/\d/g, '');
  const numbers = key.match(/\d+/g) ?? [];
  if (letters === '' || numbers.length > 1 || Number(numbers[0]) > 99) return undefined;
  const rank = (language: Language) => (language === ENGLISH ? 2 : Number(language === likeliest));
  const vocabularies = likeliest ? VOCABULARIES.toSorted((a, b) => rank(b.language) - rank(a.language)) : VOCABULARIES;
  for (const { language, vocabulary } of vocabularies) {
    const concepts = new Set(cut(letters, vocabulary));
    const subjects = subjectsOf(concepts);
    if (subjects.length > 1 || [...concepts].every((concept) => concept === 'noise')) continue;
    const number = numbers[0] === undefined ? undefined : Number(numbers[0]);
    return { subject: subjects[0], label: labelOf(concepts), number, concepts, language };
  }
  return undefined;
}

/** The English label for a word such as "Handy" or "privat", if it is one that vCard has a type for. */
export function standardLabel(text: string): string | undefined {
  const phrase = readPhrase(text);
  const isLabel = phrase !== undefined && (phrase.subject ?? 'phone') === 'phone' && phrase.label !== '';
  return isLabel ? phrase.label : undefined;
}
