/** Each browser also claims to be those below it, so the first match counts. */
const BROWSERS = { Edge: /Edg/, Firefox: /Firefox|FxiOS/, Chrome: /Chrom|CriOS/, Safari: /Safari/ };
const SYSTEMS = {
  Android: /Android/,
  iPhone: /iPhone/,
  iPad: /iPad/,
  macOS: /Macintosh/,
  Windows: /Windows/,
  Linux: /Linux|CrOS/,
};

/** Enough for a person to tell their sessions apart, and no text that the sender chose. */
export function browserNameOf(userAgent = ''): string {
  const firstOf = (marks: Record<string, RegExp>) => Object.keys(marks).find((name) => marks[name]?.test(userAgent));
  return [firstOf(BROWSERS) ?? 'A browser', firstOf(SYSTEMS)].filter(Boolean).join(' on ');
}
