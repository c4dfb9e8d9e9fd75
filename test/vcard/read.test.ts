import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { LIMITS } from '../../src/vcard/limits.js';
import type { DecodeOptions } from '../../src/vcard/reading/encoding.js';
import { type ReadCard, readCards } from '../../src/vcard/reading/read.js';
import { unescapeText } from '../../src/vcard/text.js';
import { writeCard } from '../../src/vcard/write.js';
import { mangled } from '../support/cards.js';

const vcard = (version: string, ...lines: string[]) =>
  ['BEGIN:VCARD', `VERSION:${version}`, ...lines, 'END:VCARD', ''].join('\r\n');
const bytes = (octets: string) => Buffer.from(octets, 'latin1');

function only(input: string | Uint8Array, options?: DecodeOptions): ReadCard {
  const [result, ...others] = readCards(input, options);
  if (result === undefined || 'error' in result || others.length > 0) throw new Error('Expected exactly one card.');
  return result;
}

const values = (input: string | Uint8Array, options?: DecodeOptions) =>
  only(input, options).card.properties.map(({ value }) => value);

/** Each result as its line, and its first value or its error. */
const outline = (input: string | Uint8Array) =>
  [...readCards(input)].map((result) => [
    result.line,
    'card' in result ? result.card.properties[0]?.value : result.error,
  ]);

describe('a content line', () => {
  it.each([
    [
      'item1.x-Odd;x-p=1;X-P=2,3:a:b',
      { group: 'item1', name: 'X-ODD', params: { 'X-P': ['1', '2', '3'] }, value: 'a:b' },
    ],
    ['TEL;TYPE="home,voice";type=pref:1', { name: 'TEL', params: { TYPE: ['home', 'voice', 'pref'] }, value: '1' }],
    ['TEL;CELL;;PREF:1', { name: 'TEL', params: { TYPE: ['CELL', 'PREF'] }, value: '1' }],
    ['PHOTO;URL;GIF:x', { name: 'PHOTO', params: { VALUE: ['URL'], TYPE: ['GIF'] }, value: 'x' }],
    [`ADR;LABEL="a;b:^'c^',^n^^^x":`, { name: 'ADR', params: { LABEL: ['a;b:"c",\n^^x'] }, value: '' }],
    ['X-A;X-SIZE=5" disk:"a"', { name: 'X-A', params: { 'X-SIZE': ['5" disk'] }, value: '"a"' }],
    ['X-A;X-B="open:a', { name: 'X-A', params: { 'X-B': ['"open'] }, value: 'a' }],
    ['ADR;GEO="geo:1\r\n ,2":x', { name: 'ADR', params: { GEO: ['geo:1,2'] }, value: 'x' }],
    ['NOTE;CHARSET=UTF-8;ENCODING=8BIT:a\\,b,c\\n', { name: 'NOTE', value: 'a\\,b,c\\n' }],
    ['NOTE;ENCODING=b:Wm/DqywKaGk=', { name: 'NOTE', value: 'Zoë\\,\\nhi' }],
    ['KEY;BASE64:QU\r\n  JD', { name: 'KEY', params: { ENCODING: ['b'] }, value: 'QUJD' }],
    [
      'TEL;X-CUSTOM(CHARSET=UTF-8,ENCODING=QUOTED-PRINTABLE,=42=C3=BC=72=6F):1',
      { name: 'TEL', params: { TYPE: ['X-Büro'] }, value: '1' },
    ],
  ])('reads %j', (line, property) => {
    expect(only(vcard('3.0', line))).toStrictEqual({ line: 1, card: { version: '3.0', properties: [property] } });
  });

  it.each(['2.1', '3.0'])('may be folded inside a character in %s', (version) => {
    expect(values(bytes(vcard(version, 'FN:Zo\xc3', ' \xab')))).toEqual(['Zoë']);
  });
});

describe('a file as people save it', () => {
  const clean = vcard('3.0', 'FN:Zoë Müller', 'NOTE:Grü', ' ße');

  it.each([
    ['a byte order mark', Buffer.from(`\uFEFF${clean}`)],
    ['UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
    ['UTF-16 and no mark', Buffer.from(clean, 'utf16le').swap16()],
    ['Windows-1252', bytes(clean)],
    ['LF', clean.replaceAll('\r\n', '\n')],
    ['CR', clean.replaceAll('\r\n', '\r')],
    ['CR CR LF', clean.replaceAll('\r\n', '\r\r\n')],
    ['blank lines', `\n\n${clean.replaceAll('\r\n', '\n\n')}`],
    ['no last line end', clean.trimEnd()],
    ['padding after the end', `${clean}\0\0\x1a`],
    ['lower-case names', clean.replace(/^[A-Z]+:(VCARD)?/gm, (name) => name.toLowerCase())],
    ['no VERSION', clean.replace('VERSION:3.0\r\n', '')],
    ['every line indented', clean.replaceAll(/^(?=.)/gm, '    ')],
  ])('is the same with %s', (_, input) => {
    expect(only(input)).toEqual({ card: only(clean).card, line: expect.any(Number) });
  });

  it('may be several files joined, with their marks and without their last line ends', () => {
    const [a, b, c] = ['A', 'B', 'C'].map((name) => `\uFEFF${vcard('3.0', `FN:${name}`)}`);
    expect(outline(`${a}${b?.trimEnd()}${c}`)).toEqual([
      [1, 'A'],
      [5, 'B'],
      [8, 'C'],
    ]);
  });

  it('gives nothing when it is blank', () => {
    expect(outline(' \r\n')).toEqual([]);
  });
});

describe('charsets', () => {
  it.each([
    ['FN;CHARSET=windows-1251:\xce\xeb\xff', 'Оля'],
    ['FN;CHARSET=KOI8-R;QUOTED-PRINTABLE:=EF=CC=D1', 'Оля'],
    ['N;CHARSET=Shift_JIS:\x94\x5c;\x95\x5c', '能;表'],
    ['FN;CHARSET=ISO-2022-JP:\x1b$B;3ED\x1b(B', '山田'],
    ['FN;CHARSET=ISO-8859-1:Zo\xc3\xab', 'Zoë'],
  ])('decodes %j', (line, value) => {
    expect(values(bytes(vcard('2.1', line)))).toEqual([value]);
  });

  it('guesses Windows-1252 for undeclared bytes, and says so once', () => {
    const onGuess = vi.fn();
    expect(values(bytes(vcard('3.0', 'FN:O\x92Neil', 'NOTE:\x80')), { onGuess })).toEqual(['O’Neil', '€']);
    expect(onGuess.mock.calls).toEqual([['windows-1252']]);
  });

  it('guesses the charset that another line of the card declares', () => {
    expect(values(bytes(vcard('2.1', 'FN:\xce\xeb\xff', 'ORG;CHARSET=windows-1251:\xff')))).toEqual(['Оля', 'я']);
  });

  it('lets the chosen encoding replace a guess, and no declaration', () => {
    const input = bytes(vcard('2.1', 'FN:\xce\xeb\xff', 'ORG;CHARSET=latin1:\xe9', 'NOTE;CHARSET=UTF-8:\xc3\xa9'));
    expect(values(input, { encoding: 'windows-1251' })).toEqual(['Оля', 'é', 'é']);
  });

  it.each([
    ['FN;CHARSET=nonsense:Zo\xeb', 'Zoë', 'is unknown'],
    ['FN;CHARSET=UTF-8:Zo\xeb M', 'Zoë M', 'does not fit'],
    ['FN;CHARSET=UTF-8:Zo\xc3\xab M\xc3', 'Zoë M\uFFFD', 'not utf-8'],
  ])('reads %j as well as it can, and warns', (line, value, warning) => {
    expect(only(bytes(vcard('2.1', line)))).toMatchObject({
      card: { properties: [{ value }] },
      warnings: [expect.stringContaining(warning)],
    });
  });
});

describe('vCard 2.1', () => {
  it.each([
    ['soft breaks', ['NOTE;QUOTED-PRINTABLE:a=0D=0A=', 'Tel: 1=', ' =C3=', '=AB'], ['a\\nTel: 1 ë']],
    ['a soft break before a blank line', ['NOTE;QUOTED-PRINTABLE:a=', '', 'TEL:1'], ['a', '1']],
    ['a soft break before END', ['NOTE;QUOTED-PRINTABLE:a='], ['a']],
    ['a fold, whose space stays', ['NOTE:one', ' two'], ['one two']],
    ['a fold in a URL, which has no spaces', ['URL:http://a.exa', ' mple/'], ['http://a.example/']],
    ['unindented base64', ['PHOTO;BASE64:', 'QUJD', 'RA==', '', 'TEL:1'], ['QUJDRA==', '1']],
    ['base64 with no blank line after it', ['PHOTO;BASE64:QUJD', '  RA==', 'TEL:1'], ['QUJDRA==', '1']],
    ['punctuation in text', ['NOTE:C:\\new; a, b'], ['C:\\\\new\\; a\\, b']],
    ['punctuation in components', ['ORG:A\\;B, Inc.;Sales'], ['A\\;B\\, Inc.;Sales']],
    ['lists', ['CATEGORIES:a,b'], ['a,b']],
  ])('reads %s', (_, lines, expected) => {
    expect(values(vcard('2.1', ...lines))).toEqual(expected);
    expect(only(vcard('2.1', ...lines)).warnings).toBeUndefined();
  });

  it('applies its rules to the lines above a late VERSION', () => {
    expect(only('BEGIN:VCARD\nFN;X-A=^n:a,b\nVERSION:2.1\nEND:VCARD').card).toEqual({
      version: '2.1',
      properties: [{ name: 'FN', params: { 'X-A': ['^n'] }, value: 'a\\,b' }],
    });
  });

  const agent = vcard('2.1', 'N:Friday;Fred').trimEnd();

  it.each([
    ['on the next line', `AGENT:\r\n${agent}`],
    ['on the same line', `AGENT:${agent}`],
    ['indented', `AGENT:${agent.replaceAll('\n', '\n ')}`],
  ])('keeps an agent that begins %s as a value', (_, lines) => {
    const [value = '', phone] = values(vcard('2.1', lines, 'TEL:1'));
    expect(values(unescapeText(value))).toEqual(['Friday;Fred']);
    expect(phone).toBe('1');
  });

  it('gives directly nested cards as cards of their own', () => {
    expect(outline(vcard('2.1', 'FN:List', agent))).toEqual([
      [4, 'Friday;Fred'],
      [1, 'List'],
    ]);
  });
});

describe('a damaged file', () => {
  const cutOff = expect.stringContaining('cut off');
  const whole = vcard('3.0', 'FN:Whole');

  it('has a line that is no property kept, with a warning', () => {
    expect(only(vcard('3.0', 'TEL:1', 'call; after six'))).toMatchObject({
      card: { properties: [{ value: '1' }, { name: 'X-TEMPODEX-UNPARSED', value: 'call\\; after six' }] },
      warnings: [expect.stringMatching(/^Line 4: /)],
    });
  });

  it('has unescaped line breaks taken as part of the value', () => {
    const input = vcard('3.0', 'NOTE:one', '', 'two words', 'https://a.example', 'TITLE:a\\', 'b');
    expect(values(input)).toEqual(['one\\n\\ntwo words\\nhttps://a.example', 'a\\nb']);
    expect(only(input).warnings).toHaveLength(3);
  });

  it('has bad base64 kept, with a warning', () => {
    expect(only(vcard('3.0', 'PHOTO;ENCODING=b:QU:JD'))).toMatchObject({
      card: { properties: [{ value: 'QU:JD' }] },
      warnings: [expect.stringContaining('base64')],
    });
  });

  it('has a cut-off card reported by its line, and the others read', () => {
    const cut = 'BEGIN:VCARD\nVERSION:3.0\nFN:Cut';
    expect(outline(`${cut}\n${whole}${cut}`)).toEqual([
      [1, cutOff],
      [4, 'Whole'],
      [8, cutOff],
    ]);
    expect(outline(cut + whole)).toEqual([
      [1, cutOff],
      [3, 'Whole'],
    ]);
  });

  it('loses no card after a cut-off 2.1 card, even one cut at its AGENT', () => {
    expect(outline(`BEGIN:VCARD\nVERSION:2.1\nAGENT:\n${whole}${whole}`)).toEqual([
      [8, 'Whole'],
      [1, cutOff],
      [4, 'Whole'],
    ]);
  });

  it('has a card without its BEGIN reported', () => {
    expect(outline(`FN:Headless\nEND:VCARD\n${whole}`)).toEqual([
      [1, expect.stringContaining('no BEGIN')],
      [3, 'Whole'],
    ]);
  });

  it('has text around a card mentioned in warnings', () => {
    expect(only(`Dear Ada,\n${whole}Regards`).warnings).toEqual([
      expect.stringMatching(/^Line 1: /),
      expect.stringMatching(/^Line 6: /),
    ]);
  });

  it('is one error when it holds no card at all', () => {
    expect(outline(bytes('\xff\xd8\xff\xe0JFIF\n'.repeat(50)))).toEqual([[1, expect.stringContaining('not a vCard')]]);
  });

  it.each([
    ['size', () => `NOTE:${'a'.repeat(LIMITS.cardBytes)}`, '16 MiB'],
    ['lines', () => 'X:\n'.repeat(LIMITS.cardLines), 'more lines'],
  ])('has a card over the limit on %s refused, and the next read', (_, lines, reason) => {
    expect(outline(vcard('3.0', lines()) + whole)).toEqual([
      [1, expect.stringContaining(reason)],
      [expect.any(Number), 'Whole'],
    ]);
  });

  it('has cards nested too deep refused', () => {
    const deep =
      'BEGIN:VCARD\nVERSION:2.1\nAGENT:\n'.repeat(LIMITS.nesting + 1) + 'END:VCARD\n'.repeat(LIMITS.nesting + 1);
    expect(outline(deep)[0]).toEqual([1, expect.stringContaining('8 cards deep')]);
  });

  it('never throws when mangled, and what is read survives being written', () => {
    const samples = [
      vcard(
        '2.1',
        'N;CHARSET=SHIFT_JIS:a;b',
        'NOTE;QUOTED-PRINTABLE:=C3=',
        '=AB',
        'AGENT:',
        whole,
        'PHOTO;BASE64:',
        'QUJD',
        '',
      ),
      vcard('4.0', 'item1.ADR;LABEL="a:^n,b";TYPE=home:;;Zoë\\, 1;', ' Leeds', 'NOTE;ENCODING=b:QUJD') + whole,
    ];
    const fragments = [...'\r\n \\":;=^\uFEFF', '\nBEGIN:VCARD\n', '\nEND:VCARD\n', '\nAGENT:', '\nVERSION:2.1\n'];
    fc.assert(
      fc.property(mangled(samples, fragments), (input) => {
        for (const result of readCards(input)) {
          expect(result.line).toBeGreaterThan(0);
          if ('error' in result) continue;
          const again = only(writeCard({ ...result.card, version: '4.0' })).card;
          expect(again.properties).toEqual(result.card.properties);
        }
      }),
      { seed: 1, numRuns: 3000 },
    );
  });
});
