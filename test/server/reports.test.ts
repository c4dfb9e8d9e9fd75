import { describe, expect, it } from 'vitest';
import { people } from '../support/mirrors.js';
import { recordOf, vcard } from '../support/trees.js';
import { edited, nameIn, served, valuesOf, XMLNS } from './stage.js';

const CARDS = [
  vcard('Zoë Åberg', 'item1.EMAIL;TYPE=work:zoe@mill.example', 'EMAIL;TYPE=home:zoe@home.example', 'NOTE:one\\, two'),
  vcard('Omar Lind', 'EMAIL;TYPE=home,pref:omar@mill.example', 'TEL:+441134960001'),
  vcard('Pia Holt', 'PHOTO;ENCODING=b:/9j/AAAA', 'CATEGORIES:Choir,Work'),
];
const phone = async (cards = CARDS) => (await served(cards)).device('phone');
const match = (text, attributes = '') => `<C:text-match ${attributes}>${text}</C:text-match>`;
const on = (name, tests = '', attributes = '') =>
  `<C:prop-filter name="${name}" ${attributes}>${tests}</C:prop-filter>`;
const type = (test) => `<C:param-filter name="type">${test}</C:param-filter>`;

describe('addressbook-query', () => {
  it.each([
    ['any case and form of a letter', on('fn', match('ZOE\u0308 å')), 'Zoë'],
    ['only ASCII case', on('FN', match('ZOë', 'collation="i;ascii-casemap"')), 'Zoë'],
    ['no other case under ascii-casemap', on('FN', match('ZOË', 'collation="i;ascii-casemap"')), ''],
    ['exact octets', on('FN', match('omar', 'collation="i;octet"')), ''],
    ['equals', on('FN', match('pia holt', 'match-type="equals"') + match('omar', 'match-type="equals"')), 'Pia'],
    ['starts-with', on('FN', match('o', 'match-type="starts-with"')), 'Omar'],
    ['ends-with', on('EMAIL', match('mill.example', 'match-type="ends-with"')), 'Omar Zoë'],
    ['a negation', on('EMAIL', match('mill', 'negate-condition="yes"')), 'Zoë'],
    ['unescaped text', on('NOTE', match('one, two')), 'Zoë'],
    ['one item of a list', on('CATEGORIES', match('work', 'match-type="equals"')), 'Pia'],
    ['presence', on('PHOTO') + on('TEL'), 'Omar Pia'],
    ['absence', on('EMAIL', '<C:is-not-defined/>'), 'Pia'],
    ['a group', on('item1.EMAIL'), 'Zoë'],
    ['the UID', on('UID', match('omar-lind')), 'Omar'],
    ['one value of a parameter', on('EMAIL', type(match('PREF', 'match-type="equals"'))), 'Omar'],
    ['a missing parameter', on('TEL', type('<C:is-not-defined/>')), 'Omar'],
    ['all tests on one line', on('EMAIL', match('mill') + type(match('home')), 'test="allof"'), 'Omar'],
  ])('filters by %s', async (_, filters, expected) => {
    const { rows } = await (await phone()).query(`<C:filter>${filters}</C:filter>`);
    expect(
      rows
        .map(({ text }) => nameIn(text).split(' ')[0])
        .sort()
        .join(' '),
    ).toBe(expected);
  });

  it('can ask for all of its filters to hold', async () => {
    const { rows } = await (await phone()).query(`<C:filter test="allof">${on('EMAIL')}${on('TEL')}</C:filter>`);
    expect(rows.map(({ text }) => nameIn(text))).toEqual(['Omar Lind']);
  });

  it.each(['', on('FN')])('says when it stopped at the limit', async (filters) => {
    const device = await phone();
    const statuses = async (limit) =>
      (
        await device.query(`<C:filter>${filters}</C:filter><C:limit><C:nresults>${limit}</C:nresults></C:limit>`)
      ).rows.map(({ status }) => status ?? 200);
    expect([await statuses(2), await statuses(3)]).toEqual([
      [200, 200, 507],
      [200, 200, 200],
    ]);
  });

  it.each([
    [`<C:filter>${on('FN', match('a', 'collation="i;klingon"'))}</C:filter>`, undefined, 'supported-collation'],
    [`<C:filter>${on('FN', match('a', 'match-type="regex"'))}</C:filter>`, undefined, 'supported-filter'],
    ['', '<C:address-data content-type="application/vcard+json"/>', 'supported-address-data'],
  ])('names what it does not support', async (filter, properties, condition) => {
    expect(await (await phone()).query(filter, properties)).toMatchObject({
      status: 403,
      text: expect.stringContaining(condition),
    });
  });

  it('gives parts of cards, and does not take those for what the device holds', async () => {
    const stage = await served([vcard('Omar Lind', 'EMAIL:omar@x.example')]);
    const [mail, other] = [await stage.device('mail'), await stage.device('other')];
    const { href, text } = await mail.card('Omar Lind');
    await other.edit('Omar Lind', { add: ['NOTE:new'] });
    const { rows } = await mail.query(
      '',
      '<C:address-data><C:prop name="FN"/><C:prop name="EMAIL" novalue="yes"/></C:address-data>',
    );
    expect(rows[0].text).toBe('BEGIN:VCARD\r\nVERSION:3.0\r\nFN:Omar Lind\r\nEMAIL:\r\nEND:VCARD\r\n');
    await mail.put(href, edited(text, { add: ['TITLE:Cook'] }));
    expect(valuesOf((await other.card('Omar Lind')).text, 'NOTE')).toEqual(['new']);
  });
});

describe('addressbook-multiget', () => {
  it('answers for each href as it was spelled, and with 404 for any that is not in the book', async () => {
    const stage = await served(people(1));
    const [device, other] = [await stage.device('phone'), await stage.device('other')];
    await device.put('a@b.vcf', vcard('Ravi Menon'));
    const [theirs] = await other.list();
    const hrefs = [
      `${device.path}a%40b.vcf`,
      `${device.path}none.vcf`,
      theirs.href,
      `${device.path}../../..${theirs.href}`,
      '/',
    ];
    const { rows } = await device.multiget([...hrefs, `${stage.address}${device.path.slice(1)}a@b.vcf`]);
    expect(rows.map(({ status }) => status ?? 200)).toEqual([200, 404, 404, 404, 404, 200]);
    expect(rows.slice(0, -1).map(({ href }) => href)).toEqual(hrefs);
  });

  it('stays well-formed whatever a card holds', async () => {
    const device = await phone([vcard('Odd <&> Card', 'NOTE:a\x01b \ufffe ]]> &amp; 🙂')]);
    const { href, text } = await device.card('Odd <&> Card');
    expect([valuesOf(text, 'NOTE'), (await device.send('GET', href)).text]).toEqual([['a b   ]]> &amp\\; 🙂'], text]);
  });

  it('fails only the card whose photo is damaged, and does not call it gone', async () => {
    const stage = await served(CARDS);
    const { blob } = (await recordOf(stage.tree, 'Pia Holt')).facts.find((fact) => fact.blob);
    await stage.tree.write({ kind: 'edit' }, async ({ data }) => data.deleteBlob(blob));
    const device = await stage.device('phone');
    const [broken, ...others] = (await device.cards()).filter(({ text }) => !text);
    expect([broken, others]).toMatchObject([{ status: undefined, failed: { 'address-data': 500 } }, []]);
    expect((await device.send('GET', broken.href)).status).toBe(503);
    expect(stage.events[0]).toMatchObject({ level: 'error', message: expect.stringContaining(blob) });
  });
});

describe('GET', () => {
  it('gives 4.0 only to a client that prefers it', async () => {
    const device = await phone();
    const [{ href }] = await device.list();
    const accepts = [
      '*/*',
      'text/vcard; version=4.0',
      'text/vcard;version=4.0;q=0.5, text/vcard',
      'text/vcard;version=4.0, text/vcard;q=0.8',
    ];
    const replies = await Promise.all(accepts.map((accept) => device.send('GET', href, '', { accept })));
    const { rows } = await device.multiget([href], '<C:address-data version="4.0"/>');
    expect([...replies, ...rows].flatMap(({ text }) => valuesOf(text, 'VERSION'))).toEqual([
      '3.0',
      '4.0',
      '3.0',
      '4.0',
      '4.0',
    ]);
  });

  it('honours conditions, and agrees with HEAD and PROPFIND on the length', async () => {
    const device = await phone();
    const { href, etag, text } = await device.card('Zoë Åberg');
    const conditions = [
      { 'if-none-match': `"x", W/${etag}` },
      { 'if-match': '"x"' },
      { 'if-match': etag.slice(1, -1) },
    ];
    expect(
      await Promise.all(conditions.map(async (headers) => (await device.send('GET', href, '', headers)).status)),
    ).toEqual([304, 412, 200]);
    const length = String(Buffer.byteLength(text));
    expect(await device.send('HEAD', href)).toMatchObject({ text: '', headers: { 'content-length': length, etag } });
    expect((await device.propfind(href, '<getcontentlength/>')).rows[0].found.getcontentlength.text).toBe(length);
  });
});

describe('PROPFIND', () => {
  it('gives the usual properties with no body, and their names on request', async () => {
    const device = await phone();
    const { rows } = await device.send('PROPFIND', device.path.slice(0, -1));
    expect(rows.slice(0, 2).map(({ found }) => Object.keys(found))).toEqual([
      ['resourcetype', 'displayname', 'getctag'],
      ['resourcetype', 'getetag', 'getcontenttype'],
    ]);
    const names = await device.send('PROPFIND', device.path, `<propfind ${XMLNS}><propname/></propfind>`, {
      depth: '0',
    });
    expect(names.rows[0].found['max-resource-size'].text).toBe('');
  });

  it('gives unknown properties back in their own namespaces', async () => {
    const device = await phone();
    const { text, rows } = await device.propfind(
      '/',
      '<constructor/><plain xmlns=""/><x:odd xmlns:x="a&amp;&quot;b"/><xml:lang/>',
    );
    expect(rows[0].failed).toEqual({ constructor: 404, plain: 404, odd: 404, lang: 404 });
    expect(text).toContain('<odd xmlns="a&amp;&quot;b"/>');
  });
});
