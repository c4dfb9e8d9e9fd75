import { COMPONENTS, DATE, type Part } from './columns.js';

/** One property as a spreadsheet sees it: plain text in named parts. Both directions pass through it. */
export interface Entry {
  readonly name: string;
  readonly parts: Partial<Record<Part, string>>;
  readonly label: string;
  readonly primary: boolean;
  /** Equal on an organisation and its title, where the source says that they go together. */
  readonly post?: string | undefined;
}

/** Holds a cell that has no place in a vCard, with the header of its column in the parameter X-NAME. */
export const KEPT_COLUMN = 'X-CSV-COLUMN';

export function partsOfProperty(name: string): readonly Part[] {
  return name === 'N' || name === 'ADR' || name === 'ORG' ? COMPONENTS[name] : ['value'];
}

export function holdsDate(name: string): boolean {
  return name === 'BDAY' || name === DATE;
}

/** Columns, and a card's ungrouped lines, pair the first title with the first organisation. This makes that true. */
export function pairedByPlace(entries: readonly Entry[]): Entry[] {
  const named = (wanted: string) => entries.filter(({ name }) => name === wanted);
  const [orgs, titles] = [named('ORG'), named('TITLE')];
  const titled = titles.flatMap((title) => orgs.find((org) => org.post === title.post) ?? []);
  const queue = titles.some(({ post }) => post !== undefined) ? [...new Set([...titled, ...orgs])] : orgs;
  return entries.map((entry) => (entry.name === 'ORG' && queue.shift()) || entry);
}

const FAMILY_FIRST_SCRIPT = /^[\p{Script=Han}\p{Script=Hangul}\p{Script=Hiragana}\p{Script=Katakana}ー]+$/u;

/** Chinese, Japanese and Korean names have the family name first. One all in katakana is a foreigner's. */
export function isFamilyFirst(family: string, given: string): boolean {
  return FAMILY_FIRST_SCRIPT.test(family + given) && /[^\p{Script=Katakana}ー]/u.test(family);
}

/** The name to show for a row that gives none. */
export function composedName(entries: readonly Entry[]): string {
  const partsNamed = (name: string) => entries.find((entry) => entry.name === name)?.parts ?? {};
  const { prefix, given = '', additional = '', family = '', suffix } = partsNamed('N');
  const core = isFamilyFirst(family, additional + given) ? [family + additional + given] : [given, additional, family];
  return [prefix, ...core, suffix].filter(Boolean).join(' ') || (partsNamed('ORG').value ?? '');
}
