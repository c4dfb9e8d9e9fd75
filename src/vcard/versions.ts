import { type Property, parameter, type Version, withParameters } from './card.js';
import { convertDate } from './dates.js';
import { phoneAsText } from './phones.js';
import { splitValue } from './text.js';

type Conversion = (property: Property) => Property;

const DATA_URI = /^data\\?:([^;,\\]*)(?:\\?;[^;,\\]*)*?\\?;base64\\?,/i;
const GENERAL_TYPES = /^(?:home|work|pref)$/i;

const is = (text: string | undefined, expected: string) => text?.toLowerCase() === expected;
const types = (property: Property) => property.params?.TYPE ?? [];

/** Takes out the TYPE value that names a format or a service, as opposed to `home`, `work` and `pref`. */
function splitTypes(property: Property): [specific: string | undefined, others: string[]] {
  const index = types(property).findIndex((type) => !GENERAL_TYPES.test(type));
  return [types(property)[index], types(property).filter((_, other) => other !== index)];
}

function mediaTo3(family: string): Conversion {
  return (property) => {
    const data = DATA_URI.exec(property.value);
    if (!data && (property.params?.ENCODING || !/^[a-z][\w+.-]*\\?:/i.test(property.value))) return property;
    const media = data ? data[1] : parameter(property, 'MEDIATYPE');
    const format = media?.startsWith(`${family}/`) ? media.slice(family.length + 1).toUpperCase() : media;
    const TYPE = format ? [format, ...types(property).filter((type) => GENERAL_TYPES.test(type))] : types(property);
    const form = data ? { ENCODING: 'b', VALUE: undefined } : { VALUE: 'uri' };
    const value = property.value.slice(data?.[0].length);
    return withParameters({ ...property, value }, { TYPE, ...form, MEDIATYPE: undefined });
  };
}

function mediaTo4(family: string): Conversion {
  return (property) => {
    if (is(parameter(property, 'VALUE'), 'text')) return property;
    const [format, TYPE] = splitTypes(property);
    const media = format && (format.includes('/') ? format : `${family}/${format}`).toLowerCase();
    if (!property.params?.ENCODING) {
      return withParameters(property, { TYPE, VALUE: undefined, MEDIATYPE: parameter(property, 'MEDIATYPE') ?? media });
    }
    const value = `data:${media ?? 'application/octet-stream'};base64,${property.value}`;
    return withParameters({ ...property, value }, { TYPE, VALUE: undefined, ENCODING: undefined });
  };
}

function socialProfileTo3(property: Property): Property {
  const service = parameter(property, 'SERVICE-TYPE');
  const fitsType = service && !GENERAL_TYPES.test(service) && !service.includes(',');
  return withParameters(
    { ...property, name: 'X-SOCIALPROFILE' },
    {
      ...(fitsType && { TYPE: [service, ...types(property)], 'SERVICE-TYPE': undefined }),
      ...(property.params?.USERNAME && { 'X-USER': property.params.USERNAME, USERNAME: undefined }),
    },
  );
}

function socialProfileTo4(property: Property): Property {
  const [service, TYPE] = splitTypes(property);
  return withParameters(
    { ...property, name: 'SOCIALPROFILE' },
    {
      ...(!property.params?.['SERVICE-TYPE'] && { 'SERVICE-TYPE': service, TYPE }),
      ...(property.params?.['X-USER'] && { USERNAME: property.params['X-USER'], 'X-USER': undefined }),
    },
  );
}

/** Respells a value that matches `pattern`, which then has its property's usual type. */
function respell(pattern: RegExp, replacement: string): Conversion {
  return (property) =>
    pattern.test(property.value)
      ? withParameters({ ...property, value: property.value.replace(pattern, replacement) }, { VALUE: undefined })
      : property;
}

function respellOffset(separator: string, VALUE?: string): Conversion {
  return (property) => {
    const [, sign, hours, minutes = '00'] = /^([+-])(\d\d?)(?:\\?:?(\d\d))?$/.exec(property.value) ?? [];
    if (hours === undefined) return property;
    return withParameters({ ...property, value: `${sign}${hours.padStart(2, '0')}${separator}${minutes}` }, { VALUE });
  };
}

/** 3.0 lets empty components at the end be left off, and 4.0 does not. */
function withComponents(count: number): Conversion {
  return (property) => {
    const missing = count - splitValue(property.value, ';').length;
    if (missing <= 0) return property;
    // After a stray backslash, a semicolon would be read as text.
    const value = property.value.replace(/\\(.?)/gs, (found, escaped) => (escaped ? found : '\\\\'));
    return { ...property, value: value + ';'.repeat(missing) };
  };
}

/** 4.0 dropped these, and a strict reader refuses a card that has one. Under an extension's name they can return. */
const RETIRED = ['LABEL', 'AGENT', 'CLASS', 'MAILER', 'NAME', 'SORT-STRING'].map((name) => ({
  '3.0': name,
  '4.0': `X-VCARD3-${name}`,
}));

function renamings(from: Version, to: Version): Record<string, Conversion> {
  return Object.fromEntries(
    RETIRED.map((names) => [names[from], (property: Property) => ({ ...property, name: names[to] })]),
  );
}

const CONVERSIONS: Readonly<Record<Version, Readonly<Record<string, Conversion>>>> = {
  '3.0': {
    ...renamings('4.0', '3.0'),
    PHOTO: mediaTo3('image'),
    LOGO: mediaTo3('image'),
    SOUND: mediaTo3('audio'),
    KEY: mediaTo3('application'),
    BDAY: (property) => convertDate(property, '3.0'),
    ANNIVERSARY: (property) => convertDate(property, '3.0'),
    TEL: phoneAsText,
    GEO: respell(/^(?:geo\\?:)?([-+\d.]+)\\?[;,]([-+\d.]+)$/i, '$1;$2'),
    TZ: respellOffset(':'),
    SOCIALPROFILE: socialProfileTo3,
    KIND: (property) =>
      is(property.value, 'org')
        ? { ...property, name: 'X-ABSHOWAS', value: 'COMPANY' }
        : { ...property, name: 'X-ADDRESSBOOKSERVER-KIND' },
    MEMBER: (property) => ({ ...property, name: 'X-ADDRESSBOOKSERVER-MEMBER' }),
  },
  '4.0': {
    ...renamings('3.0', '4.0'),
    N: withComponents(5),
    ADR: withComponents(7),
    PHOTO: mediaTo4('image'),
    LOGO: mediaTo4('image'),
    SOUND: mediaTo4('audio'),
    KEY: mediaTo4('application'),
    BDAY: (property) => convertDate(property, '4.0'),
    ANNIVERSARY: (property) => convertDate(property, '4.0'),
    EMAIL: (property) => withParameters(property, { TYPE: types(property).filter((type) => !is(type, 'internet')) }),
    GEO: respell(/^([-+\d.]+)\\?[;,]([-+\d.]+)$/, 'geo:$1,$2'),
    TZ: respellOffset('', 'utc-offset'),
    'X-SOCIALPROFILE': socialProfileTo4,
    'X-ABSHOWAS': (property) =>
      is(property.value, 'company') ? { ...property, name: 'KIND', value: 'org' } : property,
    'X-ADDRESSBOOKSERVER-KIND': (property) => ({ ...property, name: 'KIND' }),
    'X-ADDRESSBOOKSERVER-MEMBER': (property) => ({ ...property, name: 'MEMBER' }),
  },
};

/** 4.0 has no ENCODING, and only for the standard properties do we know that a data: URI may take its place. */
function convertEncoding(property: Property, version: Version): Property {
  if (!property.params) return property;
  const [from, to] = version === '4.0' ? ['ENCODING', 'X-VCARD3-ENCODING'] : ['X-VCARD3-ENCODING', 'ENCODING'];
  const values = property.params?.[from];
  return values ? withParameters(property, { [from]: undefined, [to]: values }) : property;
}

/** 3.0 can only say which value comes first, so a lower rank keeps its PREF there. */
function convertPreference(property: Property, version: Version): Property {
  if (!property.params) return property;
  const isPref = (type: string) => is(type, 'pref');
  const otherTypes = () => types(property).filter((type) => !isPref(type));
  if (version === '3.0') {
    const isFirst = parameter(property, 'PREF') === '1';
    return isFirst ? withParameters(property, { TYPE: [...otherTypes(), 'pref'], PREF: undefined }) : property;
  }
  if (!types(property).some(isPref)) return property;
  return withParameters(property, { TYPE: otherTypes(), PREF: parameter(property, 'PREF') ?? '1' });
}

/** The properties that 3.0 knows by another name. */
const RENAMED_IN_3 = new Set([...RETIRED.map((names) => names['4.0']), 'SOCIALPROFILE', 'KIND', 'MEMBER']);

/** The name that `convertProperty` gives the property in 3.0, at less cost. */
export function nameIn3(property: Property): string {
  return RENAMED_IN_3.has(property.name) ? convertProperty(property, '3.0').name : property.name;
}

/**
 * The property as `version` spells it, whichever version it came from. What that version has no spelling for is kept
 * as it is.
 */
export function convertProperty(property: Property, version: Version): Property {
  return convertPreference(
    convertEncoding(CONVERSIONS[version][property.name]?.(property) ?? property, version),
    version,
  );
}
