import type { Day } from '../../schema/day.js';
import type { ContactName } from '../results.js';

export interface ListedPerson extends ContactName {
  /** The first of an organisation, an email and a phone that is not also the name. */
  readonly detail: string | null;
  /** The name of the stored photo. A photo that is only a URL has none. */
  readonly photo: string | null;
}

/** A stretch of the list of people, which is in the order of their names. */
export interface Listing {
  /** How many match in all. */
  readonly total: number;
  readonly people: readonly ListedPerson[];
  /** Of all who match, if they were asked for. */
  readonly ids?: readonly string[];
}

/** The books and groups on one day, and the days that there are to choose from. */
export interface Overview {
  readonly today: Day;
  /** The first and last days on which anything is known to start or end. They include today. */
  readonly firstDay: Day;
  readonly lastDay: Day;
  /** Each before those below it, with how many contacts are in it or below it. */
  readonly books: readonly { readonly path: string; readonly total: number }[];
  readonly groups: readonly { readonly name: string; readonly total: number }[];
}
