// A fact keeps the spelling in which it came, faults and all. This is where a line that is about to be written gets the
// escapes and the VALUE that its version demands. Nothing here changes what a line means.

import { type Property, parameter, type Version, withParameters } from './card.js';
import { isDateOrTime } from './dates.js';
import { type Shape, shapeOf } from './escaping.js';
import { isTelUri, phoneAsText } from './phones.js';

/** A version, and the choices within it that suit one reader. */
export interface Dialect {
  readonly version: Version;
  /**
   * For a semicolon that separates nothing. Unless this is set, it is escaped in 3.0 text, and stays as it came in 4.0
   * text and in URIs.
   */
  readonly semicolons?: 'bare' | 'escaped';
  /** For a comma in a URI, which otherwise stays as it came. */
  readonly uriCommas?: 'bare';
  /** The reader does not understand `tel:` URIs. */
  readonly hasPlainPhones?: true;
}

/** What to do with a comma or a semicolon. Unset leaves it as it came. */
type Treatment = 'bare' | 'escaped' | undefined;

const URI = /^[a-z][a-z\d+.-]*\\?:\S*$/i;
const OFFSET = /^[+-]\d\d(?::?\d\d)?$/;
/** Value types that 2.1 had, and those that 3.0 had besides. */
const GONE_IN: Readonly<Record<Version, RegExp>> = {
  '3.0': /^(?:inline|url|content-id|cid|date-and-or-time|timestamp|language-tag)$/i,
  '4.0': /^(?:inline|url|content-id|cid|binary|phone-number|vcard)$/i,
};

const withValueType = (property: Property, VALUE: string | undefined) =>
  parameter(property, 'VALUE')?.toLowerCase() === VALUE ? property : withParameters(property, { VALUE });

function typePhone(property: Property, { version, hasPlainPhones }: Dialect): Property {
  const value = property.value.replace(/\\([:;,])/g, '$1');
  if (version === '4.0' && !hasPlainPhones) {
    const isOtherUri = parameter(property, 'VALUE')?.toLowerCase() === 'uri' && /^sips?:\S+$/i.test(value);
    // Radicale would cut the number at a comma, which only text can escape.
    if ((isTelUri(value) && !value.includes(',')) || isOtherUri) return withValueType({ ...property, value }, 'uri');
  }
  return withValueType(phoneAsText(property), undefined);
}

/** In 3.0 a TZ is an offset unless it says otherwise, and in 4.0 it is text. */
function typeZone(property: Property, { version }: Dialect): Property {
  if (OFFSET.test(property.value)) return property;
  if (version === '3.0') return withValueType(property, 'text');
  return /^https?\\?:/i.test(property.value) ? withValueType(property, 'uri') : withValueType(property, undefined);
}

function typeDate(property: Property, { version }: Dialect): Property {
  if (parameter(property, 'VALUE')?.toLowerCase() === 'text') return property;
  if (!isDateOrTime(property.value)) return withValueType(property, 'text');
  return version === '4.0' ? withValueType(property, undefined) : property;
}

function typeUriOrText(property: Property): Property {
  return URI.test(property.value) || property.params?.ENCODING ? property : withValueType(property, 'text');
}

/** For the properties that take more than one type of value: the line with the VALUE that fits what it holds. */
const TYPINGS: Readonly<Record<string, (property: Property, dialect: Dialect) => Property>> = {
  TEL: typePhone,
  TZ: typeZone,
  BDAY: typeDate,
  ANNIVERSARY: typeDate,
  RELATED: typeUriOrText,
  KEY: typeUriOrText,
};

function treatmentsFor(shape: Shape | undefined, dialect: Dialect): { comma?: Treatment; semicolon?: Treatment } {
  const inText = dialect.semicolons ?? (dialect.version === '3.0' ? 'escaped' : undefined);
  switch (shape) {
    case 'text':
      return { comma: 'escaped', semicolon: inText };
    case 'list':
      return { semicolon: inText };
    case 'components':
      return { comma: 'escaped' };
    case 'uri':
      return { comma: dialect.uriCommas, semicolon: dialect.semicolons };
    case 'lists':
    case undefined:
      return {};
  }
}

function treated(found: string, treatment: Treatment): string {
  if (treatment === undefined) return found;
  return treatment === 'bare' ? found.slice(-1) : `\\${found.slice(-1)}`;
}

function withRightEscapes(property: Property, dialect: Dialect): Property {
  if (!/[\\,;]/.test(property.value)) return property;
  const { comma, semicolon } = treatmentsFor(shapeOf(property), dialect);
  if (semicolon === undefined && !/[\\,]/.test(property.value)) return property;
  const value = property.value.replace(/\\[nN\\,;:"]?|[,;]/g, (found) => {
    if (found.endsWith(',')) return treated(found, comma);
    if (found.endsWith(';')) return treated(found, semicolon);
    // Google and Apple escape these two. Other readers take that backslash for part of the value.
    if (found === '\\:' || found === '\\"') return found.slice(1);
    return found === '\\' ? '\\\\' : found;
  });
  return { ...property, value };
}

/** Radicale and Cyrus refuse a group within a group, and sabre/dav an underscore. */
function withValidGroup(property: Property): Property {
  const group = property.group?.replace(/[^a-z\d-]/gi, '-');
  return group === property.group ? property : { ...property, group };
}

/** A property that `convertProperty` has brought to the dialect's version, spelled as is valid there. */
export function spell(property: Property, dialect: Dialect): Property {
  const valueType = parameter(property, 'VALUE');
  const isGone = valueType !== undefined && GONE_IN[dialect.version].test(valueType);
  const known = withValidGroup(isGone ? withValueType(property, undefined) : property);
  return withRightEscapes(TYPINGS[known.name]?.(known, dialect) ?? known, dialect);
}
