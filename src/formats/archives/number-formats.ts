// A spreadsheet stores 06 39 98 12 34 as the number 639981234, and shows the zero through the cell's format. Excel's own
// formats for postal codes and French phones work that way. Only such formats are read: digits among fixed signs.

const FORMAT = /<(?:\w{1,20}:)?numFmt(\s[^<>]{0,1000})>/g;
const CELL_STYLE = /<(?:\w{1,20}:)?xf(\s[^<>]{0,1000})?>/g;
const NUMBER_CELL = /(<(?:\w{1,20}:)?c)(\s[^<>]{0,1000})(><(?:\w{1,20}:)?v>)(\d{1,17})(?=<)/g;
const DIGIT_OR_SIGN = /[0#]|"[\d +()./-]*"|\\[\d +()./-]|[ +()-]/g;

export const attributeOf = (attributes: string, name: string) =>
  new RegExp(`\\s${name}="([^"]*)"`).exec(attributes)?.[1];

/** The format code of each cell style, by its number. */
export function formatsIn(styles: string): (string | undefined)[] {
  const codes = new Map<string | undefined, string | undefined>();
  for (const [, attributes = ''] of styles.matchAll(FORMAT))
    codes.set(attributeOf(attributes, 'numFmtId'), attributeOf(attributes, 'formatCode')?.replaceAll('&quot;', '"'));
  const cellStyles = styles.split(/<\/?(?:\w{1,20}:)?cellXfs\b/)[1] ?? '';
  return Array.from(cellStyles.matchAll(CELL_STYLE), ([, attributes = '']) =>
    codes.get(attributeOf(attributes, 'numFmtId') ?? ''),
  );
}

/** The number as a format shows it, if that puts a 0 or a + before it. */
function shown(number: string, code: string): string | undefined {
  const tokens: string[] = code.match(DIGIT_OR_SIGN) ?? [];
  const firstDigit = tokens.findIndex((token) => token === '0' || token === '#');
  if (tokens.join('') !== code || firstDigit < 0) return undefined;
  const digits = [...number];
  let text = '';
  for (const [index, token] of [...tokens.entries()].reverse()) {
    if (token === '0') text = (digits.pop() ?? '0') + text;
    else if (token === '#') text = (digits.pop() ?? '') + text;
    else text = token.replace(/["\\]/g, '') + text;
    if (index === firstDigit) text = digits.join('') + text;
  }
  return /^\(?[0+]/.test(text) ? text : undefined;
}

/** A sheet's XML, with those numbers as the text that its reader sees. */
export function withNumbersAsShown(sheet: string, formats: readonly (string | undefined)[]): string {
  if (formats.every((code) => code === undefined)) return sheet;
  return sheet.replace(NUMBER_CELL, (cell, tag: string, attributes: string, opening: string, number: string) => {
    const code = formats[Number(attributeOf(attributes, 's') ?? 0)];
    const text = code && (attributeOf(attributes, 't') ?? 'n') === 'n' ? shown(number, code) : undefined;
    return text ? `${tag}${attributes.replace(/\st="n"/, '')} t="str"${opening}${text}` : cell;
  });
}
