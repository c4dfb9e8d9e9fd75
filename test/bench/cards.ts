import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const GIVEN = ['Ada', 'Bo', 'Chidi', 'Dana', 'Émile', 'Farah', 'Goran', 'Hana', 'Ines', 'Jun', 'Zoë'];
const SYLLABLES = ['var', 'lin', 'hol', 'mer', 'sto', 'kam', 'dre', 'bus', 'pol', 'nix'];

/** A family name that no other card has, nor holds. */
export function familyName(number) {
  const name = [...String(number).padStart(6, '0')].map((digit) => SYLLABLES[digit]).join('');
  return name[0].toUpperCase() + name.slice(1);
}

export const fileName = (number) => `bench-${number}.vcf`;

/** A fictional contact of about 500 bytes. */
export function card(number, note = 'Met at the spring fair and talked about pumps.') {
  const [given, family] = [GIVEN[number % GIVEN.length], familyName(number)];
  return [
    'BEGIN:VCARD',
    'VERSION:3.0',
    `UID:bench-${number}`,
    `FN:${given} ${family}`,
    `N:${family};${given};;;`,
    `ORG:Company ${number % 500};Sales`,
    'TITLE:Account manager',
    `EMAIL;TYPE=WORK:person${number}@company${number % 500}.example`,
    `EMAIL;TYPE=HOME:person${number}@home.example`,
    `TEL;TYPE=CELL:+44 7700 ${String(number).padStart(6, '0')}`,
    `TEL;TYPE=WORK:+44 113 4${String(number).padStart(6, '0')}`,
    `ADR;TYPE=HOME:;;${(number % 200) + 1} Mill Lane;Leeds;;LS1 4AB;UK`,
    `BDAY:19${50 + (number % 50)}-0${(number % 9) + 1}-1${number % 10}`,
    `NOTE:${note}`,
    'REV:2024-03-01T12:00:00Z',
    'END:VCARD',
    '',
  ].join('\r\n');
}

export const numbers = (count) => Array.from({ length: count }, (_, number) => number);

export function writeVdir(folder, count) {
  mkdirSync(folder, { recursive: true });
  for (const number of numbers(count)) writeFileSync(join(folder, fileName(number)), card(number));
}
