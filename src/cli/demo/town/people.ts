// The demo's people, and what happens to them over the years. The same people come out every time.
import { fold } from '../../../history/facts/fold.js';
import type { ServerName, Values } from '../stage.js';
import { CLUBS, FAMILY_NAMES, FIRMS, GIVEN_NAMES, JOBS, NOTES, STREETS, TOWNS } from './names.js';
import { pictureFor } from './picture.js';

export interface Resident {
  readonly uid: string;
  readonly server: ServerName;
  /** By the start of a vCard line, such as `TEL;TYPE=CELL`. */
  readonly values: Values;
}

export const MOBILE = 'TEL;TYPE=CELL';
export const HOME_EMAIL = 'EMAIL;TYPE=HOME';
export const WORK_EMAIL = 'EMAIL;TYPE=WORK';
export const HOME = 'ADR;TYPE=HOME';
export const PHOTO = 'PHOTO;ENCODING=b;TYPE=PNG';

const pick = (from: readonly string[], number: number) => from[number % from.length] ?? '';
const slug = (text = '') => fold(text).replace(/[^a-z]+/g, '');
const padded = (number: number, digits: number) => String(number).padStart(digits, '0');

export const nameValuesOf = (given: string, family: string): Values => ({
  FN: `${given} ${family}`,
  N: `${family};${given};;;`,
});
const mobile = (number: number) => `+44 7700 900${padded(number, 3)}`;
const address = (number: number) => `;;${1 + (number % 48)} ${pick(STREETS, number)};${pick(TOWNS, number)};;;`;

function post(name: string | undefined, number: number): Values {
  const firm = pick(FIRMS, number);
  const email = `${name?.split(' ').map(slug).join('.')}@${slug(firm.split(' ')[0])}.example`;
  return { ORG: firm, TITLE: pick(JOBS, number * 5), [WORK_EMAIL]: email };
}

/** No two numbers give one name, since the lists' lengths have no common factor. */
export function resident(number: number): Resident {
  const name = nameValuesOf(pick(GIVEN_NAMES, number), pick(FAMILY_NAMES, number * 3));
  const isColleague = number % 5 < 2;
  const own: Values = isColleague
    ? { ...post(name.FN, number), 'TEL;TYPE=WORK': `+44 113 496 0${padded(number, 3)}` }
    : {
        [HOME_EMAIL]: `${slug(name.FN)}@post.example`,
        [HOME]: address(number),
        BDAY: `${1948 + ((number * 7) % 52)}-${padded(1 + (number % 12), 2)}-${padded(1 + (number % 28), 2)}`,
        ...(number % 3 === 0 && { CATEGORIES: pick(CLUBS, number) }),
        ...(number % 7 === 0 && { NOTE: pick(NOTES, number / 7) }),
      };
  return {
    uid: `resident-${number}`,
    server: isColleague ? 'work' : 'home',
    values: { ...name, [MOBILE]: mobile(number), ...own, ...(number % 4 === 1 && { [PHOTO]: pictureFor(number) }) },
  };
}

/** A new number, job, home or name. Each `event` below 600 has a number of its own. */
export function changeOf({ server, values }: Resident, event: number): Values {
  if (event % 3 === 0) return { [MOBILE]: mobile(400 + event) };
  if (server === 'work') return event % 3 === 1 ? post(values.FN, event) : { TITLE: `Senior ${pick(JOBS, event)}` };
  if (event % 11 !== 1) return { [HOME]: address(event) };
  const [family, given = ''] = values.N?.split(';') ?? [];
  return nameValuesOf(given, `${family}-${pick(FAMILY_NAMES, event)}`);
}
