import { DATE, RELATION } from './columns.js';

/** The words of a label that vCard has a TYPE for, in the order in which a label gives them. */
const TYPE_WORDS = [
  ['home', 'Home'],
  ['work', 'Work'],
  ['other', 'Other'],
  ['main', 'Main'],
  ['cell', 'Mobile'],
  ['fax', 'Fax'],
  ['pager', 'Pager'],
  ['car', 'Car'],
  ['isdn', 'ISDN'],
] as const;

const PLACES = TYPE_WORDS.slice(0, 3);
/** Types that say nothing a label could: they are the default, or have a mark of their own. */
const SILENT_TYPES: ReadonlySet<string> = new Set(['voice', 'internet', 'pref']);

/** Labels that Apple's clients translate when they are spelled `_$!<HomePage>!$_`. */
const APPLE_LABELS: Readonly<Record<string, readonly string[]>> = {
  URL: ['Home Page'],
  [DATE]: ['Anniversary', 'Other'],
  [RELATION]: 'Assistant Brother Child Father Friend Manager Mother Parent Partner Sister Spouse'.split(' '),
};

function typeWordsOf(name: string): readonly (readonly [type: string, word: string])[] {
  if (name === 'TEL') return TYPE_WORDS;
  return name === 'EMAIL' || name === 'ADR' || name === 'URL' ? PLACES : [];
}

/** The TYPE values for a label such as "Work Fax", or nothing if it is one of the user's own. */
export function typesOfLabel(name: string, label: string): string[] | undefined {
  const words = label.toLowerCase().split(' ');
  const known = typeWordsOf(name).filter(([, word]) => words.includes(word.toLowerCase()));
  return known.length === words.length ? known.map(([type]) => type.toUpperCase()) : undefined;
}

/** The label for some lower-case TYPE values, and those that it does not express. */
export function labelOfTypes(name: string, types: readonly string[]): { label: string; unsaid: string[] } {
  const known = typeWordsOf(name).filter(([type]) => types.includes(type));
  return {
    label: known.map(([, word]) => word).join(' '),
    unsaid: types.filter((type) => !SILENT_TYPES.has(type) && !known.some(([said]) => said === type)),
  };
}

export function toAppleLabel(name: string, label: string): string {
  const known = APPLE_LABELS[name]?.find((candidate) => candidate.toLowerCase() === label.toLowerCase());
  return known === undefined ? label : `_$!<${known.replace(' ', '')}>!$_`;
}

export function fromAppleLabel(label: string): string {
  return /^_\$!<(\w+)>!\$_$/.exec(label)?.[1]?.replace(/(?<=[a-z])(?=[A-Z])/g, ' ') ?? label;
}
