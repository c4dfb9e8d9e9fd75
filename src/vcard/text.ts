/** Plain text as a property's value, or as one component of it. */
export function escapeText(text: string): string {
  return text.replace(/[\\,;]/g, '\\$&').replace(/\r\n|[\r\n]/g, '\\n');
}

/** A value as plain text. Apple and Google also escape `:` and `"`; any other backslash is kept as it stands. */
export function unescapeText(value: string): string {
  if (!value.includes('\\')) return value;
  return value.replace(/\\([nN\\,;:"])/g, (_, escaped: string) => (/n/i.test(escaped) ? '\n' : escaped));
}

/** A URI as a property's value: its commas and semicolons are not escaped. */
export function escapeUri(uri: string): string {
  return uri.replaceAll('\\', '\\\\').replace(/\r\n|[\r\n]/g, '\\n');
}

/** Splits a value at each unescaped `separator`. The parts stay escaped. */
export function splitValue(value: string, separator: ';' | ','): string[] {
  if (!value.includes('\\')) return value.split(separator);
  const parts: string[] = [];
  let start = 0;
  for (let index = 0; index < value.length; index++) {
    if (value[index] === '\\') index++;
    else if (value[index] === separator) {
      parts.push(value.slice(start, index));
      start = index + 1;
    }
  }
  parts.push(value.slice(start));
  return parts;
}

/** The components of a structured value (N, ADR, ORG) as plain text. */
export function componentsOf(value: string): string[] {
  return splitValue(value, ';').map(unescapeText);
}

export function joinComponents(components: readonly string[]): string {
  return components.map(escapeText).join(';');
}
