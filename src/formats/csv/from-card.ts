import { employmentOf } from '../../history/facts/key.js';
import { type Card, isPreferred, type Property, parameter, typesOf } from '../../vcard/card.js';
import { componentsOf, splitValue, unescapeText } from '../../vcard/text.js';
import { DATE } from './columns.js';
import { composedName, type Entry, holdsDate, KEPT_COLUMN, pairedByPlace, partsOfProperty } from './entry.js';
import { fromAppleLabel, labelOfTypes } from './labels.js';

/** Counts one thing that the file will not hold. */
export type LeaveOut = (what: string) => void;

const ENVELOPE: ReadonlySet<string> = new Set(['UID', 'REV', 'PRODID']);
const ANNIVERSARIES: ReadonlySet<string> = new Set(['ANNIVERSARY', 'X-ANNIVERSARY']);
const EXPRESSED_PARAMETERS: ReadonlySet<string> = new Set(['TYPE', 'PREF', 'VALUE', 'X-NAME', 'X-APPLE-OMIT-YEAR']);
/** Apple's year for a date that has none. */
export const NO_YEAR = '1604';

/** What a card says, as entries. A kept column has its header as its label. */
export function entriesOfCard(card: Card, leaveOut: LeaveOut): Entry[] {
  const labels = new Map<string | undefined, string>();
  for (const { group, name, value } of card.properties) {
    if (name === 'X-ABLABEL' && group !== undefined)
      labels.set(group.toLowerCase(), fromAppleLabel(unescapeText(value)));
  }
  const entries = card.properties
    .filter(({ name, group }) => !ENVELOPE.has(name) && !(name === 'X-ABLABEL' && group !== undefined))
    .flatMap((property) => entriesOfProperty(property, labels.get(property.group?.toLowerCase()), leaveOut));
  // A row with a company and no person is read as a company.
  const isFirm = !entries.some(({ name }) => name === 'N') && entries.some(({ name }) => name === 'ORG');
  return withoutComposedName(pairedByPlace(entries.filter(({ name }) => !isFirm || name !== 'X-ABSHOWAS')));
}

function entriesOfProperty(property: Property, custom: string | undefined, leaveOut: LeaveOut): Entry[] {
  const anniversary = ANNIVERSARIES.has(property.name);
  const name = anniversary ? DATE : property.name;
  if (property.params?.ENCODING !== undefined || (name === 'PHOTO' && !/^https?:/i.test(property.value))) {
    leaveOut(name);
    return [];
  }
  const typed = labelOfTypes(name, typesOf(property));
  const ownLabel = name === KEPT_COLUMN ? parameter(property, 'X-NAME') : anniversary ? 'Anniversary' : custom;
  const label = ownLabel || typed.label;
  const entries = valuesOf(name, property)
    .filter((parts) => Object.values(parts).some((text) => text.trim() !== ''))
    .map((parts) => ({ name, parts, label, primary: isPreferred(property), post: employmentOf({ property }) }));
  if (entries.length === 0) return [];
  if (typed.unsaid.length > 0 || (typed.label !== '' && label !== typed.label)) leaveOut(`${name} type`);
  for (const key of Object.keys(property.params ?? {})) {
    if (!EXPRESSED_PARAMETERS.has(key)) leaveOut(`${name} parameter ${key}`);
  }
  return entries;
}

function valuesOf(name: string, property: Property): Entry['parts'][] {
  const { value } = property;
  if (holdsDate(name)) return [{ value: dateText(property) }];
  if (name === 'NICKNAME' || name === 'CATEGORIES')
    return splitValue(value, ',').map((one) => ({ value: unescapeText(one) }));
  const parts = partsOfProperty(name);
  if (parts.length === 1) return [{ value: unescapeText(name === 'TEL' ? value.replace(/^tel:/i, '') : value) }];
  const components = componentsOf(value);
  // An ORG may have any number of units, and there is one column for them.
  const rest = components.splice(parts.length - 1).filter(Boolean);
  return [
    Object.fromEntries(
      parts.map((part, index) => [part, index === parts.length - 1 ? rest.join(', ') : (components[index] ?? '')]),
    ),
  ];
}

/** `YYYY-MM-DD`, which no locale misreads, or `--MM-DD`. */
function dateText(property: Property): string {
  const [, year, month, day] = /^(\d{4}|--)-?(\d\d)-?(\d\d)(?:T|$)/.exec(property.value) ?? [];
  if (year === undefined) return unescapeText(property.value);
  const yearless = year === '--' || year === NO_YEAR || year === parameter(property, 'X-APPLE-OMIT-YEAR');
  return `${yearless ? '-' : year}-${month}-${day}`;
}

/** Neither format has a column for FN, so it is left to the reader wherever that would give the same. */
function withoutComposedName(entries: Entry[]): Entry[] {
  const shown = entries.find(({ name }) => name === 'FN');
  if (shown === undefined) return entries;
  if (shown.parts.value === composedName(entries)) return entries.filter((entry) => entry !== shown);
  if (entries.some(({ name }) => name === 'N')) return entries;
  return [...entries, { name: 'N', parts: { given: shown.parts.value }, label: '', primary: false }];
}
