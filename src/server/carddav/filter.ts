import { CARDDAV, childOf, childrenOf, type XmlElement } from '../../dav/xml.js';
import type { Property } from '../../vcard/card.js';
import { splitValue, unescapeText } from '../../vcard/text.js';
import { Refusal } from '../http/http.js';
import { checkTerms, isNamed } from './prop-request.js';

// The filter of an addressbook-query (RFC 6352, section 10.5), turned into a test of a card's properties.

type Test<Subject> = (subject: Subject) => boolean;

const DEFAULT_COLLATION = 'i;unicode-casemap';

export const COLLATIONS: ReadonlyMap<string, (text: string) => string> = new Map([
  ['i;ascii-casemap', (text: string) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase())],
  [DEFAULT_COLLATION, (text: string) => text.normalize('NFKD').toUpperCase()],
  ['i;octet', (text: string) => text],
]);

const MATCHES: ReadonlyMap<string, (text: string, sought: string) => boolean> = new Map([
  ['equals', (text: string, sought: string) => text === sought],
  ['contains', (text: string, sought: string) => text.includes(sought)],
  ['starts-with', (text: string, sought: string) => text.startsWith(sought)],
  ['ends-with', (text: string, sought: string) => text.endsWith(sought)],
]);

const unsupported = (message: string) => new Refusal(403, message, { condition: '<card:supported-filter/>' });

/** A test of the values of one property or parameter. Negated, it holds if none of them matches. */
function textMatch({ attributes, text }: XmlElement): Test<readonly string[]> {
  const { collation = 'default', 'match-type': type = 'contains', 'negate-condition': negate } = attributes;
  const fold = COLLATIONS.get(collation === 'default' ? DEFAULT_COLLATION : collation);
  if (!fold) throw new Refusal(403, 'That collation is not supported.', { condition: '<card:supported-collation/>' });
  const matches = MATCHES.get(type);
  if (!matches) throw unsupported('That match-type is not supported.');
  const sought = fold(text);
  return (values) => values.some((value) => matches(fold(value), sought)) !== (negate === 'yes');
}

function combined<Subject>({ attributes }: XmlElement, tests: readonly Test<Subject>[]): Test<Subject> {
  const { test = 'anyof' } = attributes;
  if (test !== 'anyof' && test !== 'allof') throw unsupported('A test is anyof or allof.');
  if (test === 'anyof' && tests.length > 0) return (subject) => tests.some((one) => one(subject));
  return (subject) => tests.every((one) => one(subject));
}

function nameIn({ attributes: { name } }: XmlElement): string {
  if (!name) throw unsupported('A filter must name its property or parameter.');
  return name.toUpperCase();
}

function parameterFilter(filter: XmlElement): Test<Property> {
  const name = nameIn(filter);
  if (childOf(filter, CARDDAV, 'is-not-defined')) return ({ params }) => params?.[name] === undefined;
  const match = childOf(filter, CARDDAV, 'text-match');
  const test = match ? textMatch(match) : () => true;
  return ({ params }) => params?.[name] !== undefined && test(params[name]);
}

/** A list is matched as a whole and item by item, so that `equals` finds a category among others. */
function textsOf({ name, value }: Property): string[] {
  return [value, ...(name === 'CATEGORIES' || name === 'NICKNAME' ? splitValue(value, ',') : [])].map(unescapeText);
}

function propertyFilter(filter: XmlElement): Test<readonly Property[]> {
  const name = nameIn(filter);
  if (childOf(filter, CARDDAV, 'is-not-defined')) return (card) => !card.some((property) => isNamed(property, name));
  const test = combined(filter, [
    ...childrenOf(filter, CARDDAV, 'text-match')
      .map(textMatch)
      .map((matches) => (property: Property) => matches(textsOf(property))),
    ...childrenOf(filter, CARDDAV, 'param-filter').map(parameterFilter),
  ]);
  return (card) => card.some((property) => isNamed(property, name) && test(property));
}

/** Nothing if every card passes. */
export function filterIn(query: XmlElement): Test<readonly Property[]> | undefined {
  const filter = childOf(query, CARDDAV, 'filter');
  const filters = childrenOf(filter, CARDDAV, 'prop-filter');
  checkTerms(filters.reduce((count, { children }) => count + 1 + children.length, 0));
  return filter && filters.length > 0 ? combined(filter, filters.map(propertyFilter)) : undefined;
}
