import { describe, expect, it } from 'vitest';
import { imported } from './support.js';

const FILES = {
  CSV: (name) => Buffer.concat([Buffer.from('Name,Phone\n'), name, Buffer.from(',07700 900101\n')]),
  vCard: (name) => Buffer.concat([Buffer.from('BEGIN:VCARD\nFN:'), name, Buffer.from('\nEND:VCARD\n')]),
  'quoted-printable': (name) =>
    `BEGIN:VCARD\nVERSION:2.1\nFN;ENCODING=QUOTED-PRINTABLE:${name.toString('hex').toUpperCase().replace(/../g, '=$&')}\nEND:VCARD\n`,
};

describe.each([
  ['windows-1251', 'Иван Петров', 'c8e2e0ed20cfe5f2f0eee2'],
  ['koi8-r', 'Ольга Смирнова', 'efccd8c7c120f3cdc9d2cecfd7c1'],
  ['ibm866', 'Ольга Смирнова', '8eabeca3a02091aca8e0adaea2a0'],
  ['windows-1253', 'Γιώργος Παπαδόπουλος', 'c3e9fef1e3eff220d0e1f0e1e4fcf0eff5ebeff2'],
  ['windows-1255', 'דוד כהן', 'e3e5e320ebe4ef'],
  ['windows-1256', 'محمد علي', 'e3cde3cf20dae1ed'],
  ['windows-874', 'สมชาย ใจดี', 'cac1aad2c220e3a8b4d5'],
  ['shift_jis', '山田 太郎', '8e5293632091be9859'],
  ['gbk', '林小雨', 'c1d6d0a1d3ea'],
  ['big5', '陳大文', 'b3afa46aa4e5'],
  ['euc-kr', '김민수', 'b1e8b9cebcf6'],
  ['windows-1250', 'Łucja Wałęska', 'a375636a61205761b3ea736b61'],
  ['windows-1250', 'Jiří Dvořák', '4a69f8ed2044766ff8e16b'],
  ['windows-1250', 'Zdeněk Němec', '5a64656eec6b204eec6d6563'],
  ['windows-1254', 'Ayşe Yılmaz', '4179fe652059fd6c6d617a'],
  ['ibm850', 'Jürgen Größe', '4a817267656e20477294e165'],
])('text in %s that does not say so', (encoding, name, hex) => {
  it.each(Object.keys(FILES))('is refused as %s, with that encoding to try', async (kind) => {
    const file = FILES[kind](Buffer.from(hex, 'hex'));
    const { cards, problems } = await imported(file);
    expect(cards).toEqual([]);
    expect(problems).toEqual([expect.stringContaining(`Try --encoding ${encoding} `)]);
    expect((await imported(file, { encoding })).cards[0]).toContain(`FN:${name}`);
  });
});

it.each([
  'Zoë Müller',
  'Þórður Ægisson',
  'João Conceição',
  'Åsa Öö',
  'Hafþór Guðnýjarson',
  'Guðný Sigurðsson',
  'Søren Bjørnø',
  'Sìne Nìcol Forlì',
  'Pavel Novotný',
  'É. Lefèvre',
  'Mª Peña',
  'Päivi Määttä',
  'ÇAÐ «Bébé» 5½',
])('Western text such as %s is read', async (name) => {
  expect((await imported(FILES.CSV(Buffer.from(name, 'latin1')))).cards[0]).toContain(`FN:${name}`);
});

it('takes a card with a plain name and one foreign word, and names the encoding to try', async () => {
  const { cards, warnings } = await imported(FILES.vCard(Buffer.from('\xc8\xe2\xe0\xed\nN:Petrov;Ivan', 'latin1')));
  expect(cards).toHaveLength(1);
  expect(warnings).toEqual([expect.stringContaining('--encoding windows-1251 ("Иван")')]);
});
