/** Letters that Unicode does not take apart. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
  ς: 'σ',
};

/** Text as a search sees it: without case, accents or runs of white space. */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  if (/^[!-~]+(?: [!-~]+)*$/.test(lower)) return lower;
  const plain = lower
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/[ßæœøłđðþıς]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
  return plain.replace(/\s+/g, ' ').trim();
}
