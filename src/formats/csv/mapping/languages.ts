import { headerKey } from '../columns.js';
import { CHINESE } from '../languages/chinese.js';
import { DUTCH } from '../languages/dutch.js';
import { ENGLISH } from '../languages/english.js';
import { FRENCH } from '../languages/french.js';
import { GERMAN } from '../languages/german.js';
import { ITALIAN } from '../languages/italian.js';
import { JAPANESE } from '../languages/japanese.js';
import { KOREAN } from '../languages/korean.js';
import type { Language, Phrases } from '../languages/language.js';
import { PORTUGUESE } from '../languages/portuguese.js';
import { RUSSIAN } from '../languages/russian.js';
import { SPANISH } from '../languages/spanish.js';

/** In the order in which they are tried. */
export const LANGUAGES: readonly Language[] = [
  ENGLISH,
  GERMAN,
  FRENCH,
  SPANISH,
  DUTCH,
  ITALIAN,
  PORTUGUESE,
  RUSSIAN,
  CHINESE,
  JAPANESE,
  KOREAN,
];

export function keysOf(phrases: Phrases | undefined): string[] {
  return phrases === undefined ? [] : phrases.split('|').map(headerKey);
}

/** One list of every language together, since Outlook mixes languages within a file. */
export function keysInAnyLanguage(listOf: (language: Language) => Phrases | undefined): ReadonlySet<string> {
  return new Set(LANGUAGES.flatMap((language) => keysOf(listOf(language))));
}
