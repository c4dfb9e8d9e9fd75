const isDigit = (codePoint: number) => /\p{Nd}/u.test(String.fromCodePoint(codePoint));

/** Unicode keeps each script's digits together, from zero to nine, though some such runs follow one another. */
function valueOfDigit(digit: string): string {
  const codePoint = digit.codePointAt(0) ?? 0;
  let first = codePoint;
  while (isDigit(first - 1)) first--;
  return String((codePoint - first) % 10);
}

/**
 * The text with the digits of every script as 0 to 9, and full-width signs as ASCII.
 *
 * @example withAsciiDigits('＋４４ ١١٣') // '+44 113'
 */
export function withAsciiDigits(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC')).replace(/(?![0-9])\p{Nd}/gu, valueOfDigit);
}

/** Just the digits of the text, as 0 to 9. */
export function digitsOf(text: string): string {
  return withAsciiDigits(text).replace(/\D/g, '');
}
