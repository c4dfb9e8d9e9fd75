import { Buffer, isUtf8 } from 'node:buffer';
import { TempodexError } from '../../base/errors.js';
import { decodeQuotedPrintable } from '../../vcard/reading/charset.js';
import { asBuffer, DEFAULT_GUESS, decodeAs, fileEncoding } from '../../vcard/reading/encoding.js';

// Text that is not UTF-8 and names no encoding is read as Western. This finds where that plainly gives nonsense, such as
// "Èâàí" or "Wa³êsa", and which code page makes everyday letters of the same bytes. Short names leave doubt, so the
// user is shown the best readings and chooses.

/** Each code page with the commonest letters of names and addresses in its script, in lower case. */
const CODE_PAGES: readonly (readonly [encoding: string, common: string])[] = [
  ['windows-1251', 'оеаинтсрвлкмдпуяіь'],
  ['koi8-r', 'оеаинтсрвлкмдпуяь'],
  ['ibm866', 'оеаинтсрвлкмдпуяь'],
  ['windows-1253', 'αάοόιίεέτσςνηήυύρπκμλγ'],
  ['windows-1255', 'יוהלרמאבנשתדןכ'],
  ['windows-1256', 'اليمونرتبةعدسحه'],
  ['windows-874', 'านรอกเงมยลวดสทชจิี่้ั์ใ'],
  [
    'shift_jis',
    '田山藤川中本井村木野佐高橋小林大松子郎太一美花鈴伊東京都区市町県会社株式あいうかきくこさしすたちとなのはまみやゆらりるろんアイカクコサスタトマラリルロンー',
  ],
  ['euc-jp', '田山藤川中本井村木野佐高橋小林大松子郎太一美花鈴伊東京都区市町県会社株式'],
  [
    'gbk',
    '王李张刘陈杨黄赵周吴徐孙马朱胡林郭何高罗郑小明华伟芳娜敏静丽强军文国建红雨三海北京上市区路号省公司姓名电话手机',
  ],
  ['big5', '王李張劉陳楊黃趙周吳徐孫林郭蔡許鄭謝小明華偉美志文大雅婷怡君俊台北中市區路號街公司姓名電話手機'],
  ['euc-kr', '김이박최정강조윤장임한오서신민수지영현준희진성은우연호철길동홍울시구로사름전화'],
  ['windows-1254', 'çğıöşü'],
  ['windows-1250', 'łąężśćńóźčřšžěůýáíéőűășşţľť'],
  ['windows-1257', 'āēīūčšžļņķģąęėįų'],
  ['ibm850', 'éèêëáàâäãåíïîóôöõøúüùçñß'],
  ['macintosh', 'éèêëáàâäãåíïîóôöõøúüùçñß'],
];

const SAMPLE_BYTES = 1024 * 1024;
const MOST_WORDS = 300;
const EDGE_MARKS = /^[„“”‚‘’«»¿¡…–—€£°§·•©]+|[„“”‘’«»…–—€£°®™©²³ºª·]+$/g;

/** Czech ř and ě come out as ø and ì, beside letters or in places where no Western language has them. */
const MISREAD_CZECH = /ø[áíéì]|[áíéù]ø|[èÈ].*ì.|[bdmnptv]ì[knjt](?![a-z]*[hg])/;
/** Turkish ı and ş come out as ý and þ. Icelandic has those too, but seldom without its other accents. */
const MISREAD_TURKISH = /^Ý|ý[a-zçðþ]|[a-zçöü]þ|[çÇüÜ].*[ðý]/;
const ICELANDIC = /[áéíóúæ]/i;

/** Whether a word with letters beyond ASCII could be from a Western language. */
function isWestern(word: string): boolean {
  const core = word.replace(EDGE_MARKS, '');
  if (/[^\p{L}\p{ASCII}’‘´–—…·°\u00ad]|\P{ASCII}{4}|\p{Ll}(?=\P{ASCII})\p{Lu}|[ƒˆ]/u.test(core)) return false;
  return core.length < 3 || /[a-z\d]/i.test(core);
}

/** The stretches of bytes between ASCII separators that are not UTF-8. */
function wordsIn(octets: string): Buffer[] {
  const words: Buffer[] = [];
  for (const [word] of octets.matchAll(/[^\0-/:-?]+/g)) {
    const bytes = /[\x80-\xff]/.test(word) ? Buffer.from(word.slice(0, 200), 'latin1') : undefined;
    if (bytes && !isUtf8(Buffer.from(word, 'latin1'))) words.push(bytes);
    if (words.length === MOST_WORDS) break;
  }
  return words;
}

/** The words that are nonsense as Western text. */
function oddAmong(words: readonly Buffer[]): Buffer[] {
  const texts = words.map((word) => decodeAs(word, DEFAULT_GUESS));
  const mayBeTurkish = !texts.some((text) => ICELANDIC.test(text));
  const isOdd = (text: string) =>
    !text.split('\u00a0').every(isWestern) || MISREAD_CZECH.test(text) || (mayBeTurkish && MISREAD_TURKISH.test(text));
  return words.filter((_, index) => isOdd(texts[index] ?? ''));
}

function scoreOf(words: readonly Buffer[], encoding: string, common: string): number {
  const texts = words.map((word) => decodeAs(word, encoding));
  // A wrong code page gives capitals or symbols in mid-word, Latin letters among others, or no character at all.
  const isSound = (text: string) =>
    !/\ufffd|\p{Cc}|(?!\p{ASCII})\p{S}|\p{Ll}\p{Lu}|[a-z][^\p{ASCII}\p{Script=Latin}]/u.test(text);
  const letters = (some: readonly string[]) => [
    ...some
      .join('')
      .replace(/\p{ASCII}/gu, '')
      .toLowerCase(),
  ];
  const share =
    letters(texts.filter(isSound)).filter((letter) => common.includes(letter)).length / letters(texts).length;
  // Other text seldom falls wholly within the few rows that Hangul has.
  if (texts.every((text) => /^[\p{ASCII}\p{Script=Hangul}]+$/u.test(text) && !/[a-z]/i.test(text)))
    return Math.max(share * 2, 0.5);
  // Accented Latin letters come among plain ones.
  const isLatin = /\p{Script=Latin}/u.test(common);
  if (isLatin) return texts.some((text) => /\P{ASCII}{4}|^\P{ASCII}{2,}$/u.test(text)) ? share / 3 : share;
  // A hit among thousands of characters says more than one in an alphabet.
  return common.length > 35 ? share * 2 : share;
}

/** Whether each card has an N in plain letters, by which its contact can be found whatever the rest reads as. */
function hasPlainNames(cards: string): boolean {
  const plain = cards.match(/^N[;:][ -~]*[a-z][ -~]*$/gim) ?? [];
  return plain.length >= (cards.match(/^BEGIN:VCARD/gim) ?? []).length;
}

/**
 * Throws if the file names no encoding, and is plainly not in the one that would be guessed. A word or two beside plain
 * names are too little to refuse cards for: then it returns the encodings to try.
 */
export function checkWestern(file: Uint8Array, isVcard: boolean): string | undefined {
  if (fileEncoding(file, undefined) !== undefined) return undefined;
  const bytes = asBuffer(file);
  const isEncoded = isVcard && /QUOTED-PRINTABLE/i.test(bytes.toString('latin1', 0, SAMPLE_BYTES));
  if (!isEncoded && isUtf8(bytes)) return undefined;
  const firstHighByte = isEncoded ? 0 : bytes.findIndex((byte) => byte > 0x7f);
  const start = Math.max(0, bytes.lastIndexOf(isVcard ? 'BEGIN:VCARD' : '\n', firstHighByte));
  let octets = bytes.toString('latin1', start, firstHighByte + SAMPLE_BYTES);
  if (isVcard) {
    // A card that declares a charset anywhere is read by that.
    octets = octets
      .split(/^END:VCARD/im)
      .filter((card) => !/;CHARSET=/i.test(card))
      .join('');
    octets = octets.replace(/=\r?\n/g, '').replace(/QUOTED-PRINTABLE.*/gi, decodeQuotedPrintable);
  }
  const words = wordsIn(octets);
  const odd = oddAmong(words);
  if (odd.length === 0 || odd.length * 3 < words.length) return undefined;

  const readings = CODE_PAGES.map(([encoding, common]) => ({ encoding, score: scoreOf(words, encoding, common) }))
    .filter(({ score }) => score > 0.3)
    .sort((a, b) => b.score - a.score)
    .slice(0, 3);
  // One stray byte is no reason to refuse a file.
  if (readings.length === 0 && odd.length < 3) return undefined;
  const sample = (encoding: string) =>
    `"${odd
      .slice(0, 2)
      .map((word) => decodeAs(word, encoding).slice(0, 30))
      .join(' ')}"`;
  const choices = readings.map(({ encoding }) => `--encoding ${encoding} (${sample(encoding)})`).join(' or ');
  const choice = choices || '--encoding with its code page, such as windows-1251, gbk or shift_jis';
  if (isVcard && odd.length < 3 && hasPlainNames(octets)) return choice;
  throw new TempodexError('invalid-input', `It is not UTF-8, and as Western text it reads ${sample(DEFAULT_GUESS)}.`, {
    hint: `Try ${choice}. If it is right as it reads, give --encoding ${DEFAULT_GUESS}.`,
  });
}
