/** The versions we write. 2.1 is only read. */
export type Version = '3.0' | '4.0';

/** Parameter values by upper-case name, decoded: no quotes and no RFC 6868 escapes. */
export type Parameters = Readonly<Record<string, readonly string[]>>;

/**
 * One content line, the same whichever version, charset and transfer encoding it was read from.
 *
 * `value` is unfolded and escaped as in 3.0 and 4.0 (`\n`, `\,`, `\;`, `\\`), and otherwise spelled as it came. Inline
 * binary data is base64 without white space under `ENCODING=b`, or a `data:` URI.
 */
export interface Property {
  readonly group?: string;
  /** Upper case. */
  readonly name: string;
  /** Left out when there are none. */
  readonly params?: Parameters;
  readonly value: string;
}

export interface Card {
  /** As declared; 3.0 when the card does not say. */
  readonly version: '2.1' | Version;
  /** Every line but BEGIN, VERSION and END, in order. */
  readonly properties: readonly Property[];
}

export function firstProperty(card: Card, name: string): Property | undefined {
  return card.properties.find((property) => property.name === name);
}

export function parameter(property: Property, name: string): string | undefined {
  return property.params?.[name]?.[0];
}

/** The property's TYPE values, in lower case. */
export function typesOf(property: Property): string[] {
  return property.params?.TYPE?.map((type) => type.toLowerCase()) ?? [];
}

export function isPreferred(property: Property): boolean {
  const { params } = property;
  return params !== undefined && (params.PREF !== undefined || typesOf(property).includes('pref'));
}

/** A copy with these parameters set; `undefined` or an empty list removes one. */
export function withParameters(
  property: Property,
  changes: Readonly<Record<string, string | readonly string[] | undefined>>,
): Property {
  const { params: old, ...rest } = property;
  const params: Record<string, readonly string[]> = { ...old };
  for (const [name, value] of Object.entries(changes)) {
    if (typeof value === 'string') params[name] = [value];
    else if (value?.length) params[name] = value;
    else delete params[name];
  }
  return Object.keys(params).length > 0 ? { ...rest, params } : rest;
}

/** sabre/dav refuses an underscore in a parameter's name. */
export const safeParameterName = (name: string) => (name.includes('_') ? name.replaceAll('_', '-') : name);

/** Cyrus and sabre/dav take a backslash in a parameter for an escape, and refuse the card if it hides the value's end. */
export const safeParameterValue = (value: string) => (value.endsWith('\\') ? value.replace(/(?<!\\)\\+$/, '') : value);
