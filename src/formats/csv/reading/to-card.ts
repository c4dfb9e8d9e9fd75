import { type Card, type Property, withParameters } from '../../../vcard/card.js';
import { escapeText, escapeUri, joinComponents } from '../../../vcard/text.js';
import { type Entry, KEPT_COLUMN, pairedByPlace, partsOfProperty } from '../entry.js';
import { toAppleLabel, typesOfLabel } from '../labels.js';
import { addsNothingTo } from '../mapping/content.js';
import { type RowContext, readCells } from './cells.js';
import { withName } from './names.js';

const LISTS: ReadonlySet<string> = new Set(['NICKNAME', 'CATEGORIES']);

/** One row as a 3.0 card. */
export function cardOfCells(cells: readonly string[], context: RowContext): Card {
  const { entries, kept } = readCells(cells, context);
  const properties = propertiesOf(pairedByPlace(withName(entries)));
  for (const [header, cell] of kept)
    properties.push({ name: KEPT_COLUMN, params: { 'X-NAME': [header] }, value: escapeText(cell) });
  return { version: '3.0', properties };
}

function propertiesOf(entries: readonly Entry[]): Property[] {
  const properties: Property[] = [];
  let groups = 0;
  for (const entry of entries) {
    const { name, label, primary } = entry;
    const value = propertyValue(entry);
    const last = properties.at(-1);
    if (LISTS.has(name) && last?.name === name) {
      properties[properties.length - 1] = { name, value: `${last.value},${value}` };
      continue;
    }
    const types = label === '' ? [] : typesOfLabel(name, label);
    const TYPE = [...(types ?? []), ...(primary ? ['PREF'] : [])];
    const property = withParameters({ name, value }, { TYPE, VALUE: name === 'PHOTO' ? 'uri' : undefined });
    if (types !== undefined) properties.push(property);
    else {
      const group = `item${++groups}`;
      properties.push(
        { group, ...property },
        { group, name: 'X-ABLABEL', value: escapeText(toAppleLabel(name, label)) },
      );
    }
    const postal = postalLabel(entry);
    if (postal !== undefined) properties.push(withParameters({ name: 'LABEL', value: escapeText(postal) }, { TYPE }));
  }
  return properties;
}

function propertyValue({ name, parts }: Entry): string {
  if (name === 'URL' || name === 'PHOTO' || name === 'TEL') return escapeUri(parts.value ?? '');
  if (name === 'ORG' && parts.department === undefined) return escapeText(parts.value ?? '');
  const lines =
    Object.keys(parts).length === 1 && parts.formatted
      ? [parts.formatted]
      : [parts.street, parts.street2, parts.street3];
  const components = { ...parts, street: lines.filter(Boolean).join('\n') };
  return joinComponents(partsOfProperty(name).map((part) => components[part] ?? ''));
}

/** Google's formatted address, if it says something that the parts beside it do not. */
function postalLabel({ parts: { formatted, ...parts } }: Entry): string | undefined {
  if (formatted === undefined || Object.keys(parts).length === 0) return undefined;
  return addsNothingTo(Object.values(parts), formatted) ? undefined : formatted;
}
