// What editors make of one value, and the tests by which we know the values that they make up.

import { fold } from '../../history/facts/fold.js';
import type { Item } from '../../history/facts/item.js';
import { keyOf, signatureOf } from '../../history/facts/key.js';
import { isBlank, KIND } from '../../history/facts/properties.js';
import { parameter } from '../../vcard/card.js';
import { componentsOf, splitValue } from '../../vcard/text.js';
import { type Comparison, escapedValueOf, named, textOf } from './comparison.js';
import { isCopyOf } from './pictures.js';

const LINE_BREAK = /(?<!\\)((?:\\\\)*)\\n/gi;
const linesIn = (part: string) => part.replace(LINE_BREAK, '$1\n').split('\n');

/** An address whose post box, extended address and street are as `change` gives them. */
function changingStreet(change: (box: string, extended: string, street: string) => string[]) {
  return (value: string) => {
    const [box = '', extended = '', street = '', ...rest] = splitValue(value, ';');
    return [...change(box, extended, street), ...rest].join(';');
  };
}

export const linesAsList = (value: string) => value.replace(LINE_BREAK, '$1,');

export const foldedIntoStreet = changingStreet((box, extended, street) => [
  '',
  '',
  [box, street, extended].filter(Boolean).join('\\n'),
]);

export const secondLineAsExtended = changingStreet((box, extended, street) => {
  const [first = '', ...others] = linesIn(street);
  return [box, [...others, extended].filter(Boolean).join('\\n'), first];
});

/** Of each component that is a list, its first value. */
export const firstOfLists = (value: string) =>
  splitValue(value, ';')
    .map((part) => splitValue(part, ',')[0])
    .join(';');

export const unitsJoinedBy = (separator: string) => (value: string) => {
  const [name = '', ...units] = splitValue(value, ';');
  return units.length > 1 ? `${name};${units.join(separator)}` : value;
};

/** A name whose middle names, prefixes and suffixes are lists of words. */
export const wordsAsLists = (value: string) =>
  splitValue(value, ';')
    .map((part, place) => (place < 2 ? part : part.trim().replace(/ +/g, ',')))
    .join(';');

export const withoutTime = (value: string) => value.replace(/(?<=\d)T.*/, '');

export const cutAtBareSemicolon = (value: string, { wasEscaped }: Comparison) =>
  wasEscaped ? value : (splitValue(value, ';')[0] ?? value);

export const isNoWholeDay = (line: Item) => !/^\d{4}-\d\d-\d\d/.test(escapedValueOf(line));

export const isInWords = (line: Item) =>
  parameter(line.property, 'VALUE')?.toLowerCase() === 'text' || !/^(?:\d{4}|--)/.test(escapedValueOf(line));

/** Thunderbird offers a list of places. In 3.0 it takes even one of those for an offset, unless it is marked as text. */
export function isNoListedZone(line: Item, { version }: Comparison): boolean {
  const isPlace = /^(?:Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific)\/[\w/+-]+$/;
  const isText = version === '4.0' || parameter(line.property, 'VALUE')?.toLowerCase() === 'text';
  return !isText || !isPlace.test(textOf(line));
}

const hasChanged = ({ missing, fresh }: Comparison, name: string) => named([...missing, ...fresh], name).length > 0;

/** A LABEL that an editor prints from an address is news only as the successor of one whose address has changed. */
export const isUnneededLabel = (_: Item, card: Comparison) =>
  named(card.held, 'LABEL').length === 0 || !hasChanged(card, 'ADR');

/** One whose address has changed, and for which the client wrote another, is out of date. */
export const isStillTrueLabel = (_: Item, card: Comparison) =>
  !hasChanged(card, 'ADR') || (named(card.fresh, 'LABEL').length === 0 && named(card.written, 'ADR').length > 0);

/** Evolution files a contact as "Family, Given" until a person chooses otherwise. */
export function isUsualFiling(line: Item, { held, written }: Comparison): boolean {
  if (named(held, 'X-EVOLUTION-FILE-AS').length > 0) return false;
  const [family = '', given = ''] = named(written, 'N').flatMap((name) => componentsOf(name.property.value));
  const others = [
    ...named(written, 'FN').map(textOf),
    ...named(written, 'ORG').map((org) => componentsOf(org.property.value)[0]),
  ];
  const usual = family && given ? [`${family}, ${given}`] : [family, given, ...others];
  return usual.some((filing = '') => fold(filing) === fold(textOf(line)));
}

/** Apple's editors have no field for FN. They build it from N or, for a company, from ORG. */
export function isRebuiltName(_written: Item, _held: Item, { held, written, context }: Comparison): boolean {
  const filled = (lines: readonly Item[], name: string) => named(lines, name).filter((line) => !isBlank(line.property));
  const isCompany = filled(written, 'N').length === 0 || filled(written, 'X-ABSHOWAS').length > 0;
  const sources = isCompany ? ['N', 'ORG', 'X-ABSHOWAS'] : ['N'];
  const signature = (lines: readonly Item[]) =>
    signatureOf(
      sources.flatMap((name) => filled(lines, name)),
      context,
    );
  const isBuilt = signature(written) !== '' && filled(written, KIND).length === 0;
  return isBuilt && signature(held) === signature(written);
}

/** A number that lost its country code is the same number. One that gained it was improved by a person. */
export function isShortenedNumber(written: Item, held: Item): boolean {
  const dialled = (line: Item) => keyOf(line, {}).slice('TEL:'.length);
  const [, digits] = /^0?(\d{7,})$/.exec(dialled(written)) ?? [];
  return digits !== undefined && new RegExp(`^\\+\\d{1,3}${digits}$`).test(dialled(held));
}

/** A client uploads for a reason. So with no pixels to go by, a photo that is the card's only change is a new one. */
export function hasOtherEdit({ held, written, context }: Comparison): boolean {
  const besidesPhotos = (lines: readonly Item[]) => lines.filter(({ property }) => property.name !== 'PHOTO');
  return signatureOf(besidesPhotos(held), context) !== signatureOf(besidesPhotos(written), context);
}

export async function isShrunkPhoto(written: Item, held: Item, card: Comparison): Promise<boolean> {
  const [original, copy] = [await card.dataOf(held), await card.dataOf(written)];
  if (!original || !copy) return false;
  return (await isCopyOf(original, copy)) ?? (hasOtherEdit(card) && copy.length < original.length);
}

export const isFetchedPhoto = (written: Item, held: Item, card: Comparison) =>
  held.blob === undefined && written.blob !== undefined && hasOtherEdit(card);
