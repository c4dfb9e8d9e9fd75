import type { Card, Property } from '../../vcard/card.js';
import { splitValue, unescapeText } from '../../vcard/text.js';
import { extendedForm, holdsTime, LISTS, STRUCTURED, UNKNOWN, usualTypeOf } from './values.js';

type Value = string | number | boolean | readonly Value[];

const oneOrAll = (values: readonly Value[]): Value => (values.length === 1 ? (values[0] ?? '') : values);

function structuredValue({ name, value }: Property): Value {
  // Only a name's and an address's components are lists.
  const hasLists = name === 'N' || name === 'ADR';
  const components = splitValue(value, ';').map((component) =>
    hasLists ? oneOrAll(splitValue(component, ',').map(unescapeText)) : unescapeText(component),
  );
  return Array.isArray(components[0]) ? components : oneOrAll(components);
}

function valuesOf(property: Property, type: string): Value[] {
  const { name, value } = property;
  if (type === UNKNOWN) return [value];
  if (holdsTime(type)) return [extendedForm(unescapeText(value), type)];
  if (type === 'boolean' && /^(?:true|false)$/i.test(value)) return [value.toLowerCase() === 'true'];
  if ((type === 'integer' || type === 'float') && `${Number(value)}` === value && /\d$/.test(value))
    return [Number(value)];
  if (STRUCTURED.has(name)) return [structuredValue(property)];
  return LISTS.has(name) ? splitValue(value, ',').map(unescapeText) : [unescapeText(value)];
}

function lineOf(property: Property): string {
  const { VALUE: [stated] = [], ...others } = property.params ?? {};
  const type = stated?.toLowerCase() ?? usualTypeOf(property.name);
  const parameters = Object.entries(others).map(([name, values]) => [name.toLowerCase(), oneOrAll(values)]);
  if (property.group) parameters.push(['group', property.group]);
  return JSON.stringify([
    property.name.toLowerCase(),
    Object.fromEntries(parameters),
    type,
    ...valuesOf(property, type),
  ]);
}

/** A 4.0 card as a jCard with one property a line, indented to stand in an array. */
export function writeJcard({ properties }: Card): string {
  const lines = ['["version",{},"text","4.0"]', ...properties.map(lineOf)];
  return `  ["vcard", [\n    ${lines.join(',\n    ')}\n  ]]`;
}
