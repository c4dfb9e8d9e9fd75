import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { people } from '../support/mirrors.js';
import { recordOf, vcard } from '../support/trees.js';
import { ask, edited, linesOf, nameIn, served, valuesOf, WITH_DATA, XMLNS } from './stage.js';

// The sequences follow each client's source code and documentation. None was recorded from a running client.

const INES = 'Ines Duarte';
const hrefIn = (property) => property.children[0].text;
const namesIn = (property) => property.children.map(({ name }) => name);

async function withClient(agent, ...lines) {
  const stage = await served([vcard(INES, ...lines), ...people(2)]);
  return { stage, client: await stage.device('client', { agent }), other: await stage.device('other') };
}

/** From a bare host to the one book, whose row it gives. */
async function discover(stage, client, bookProperties) {
  const { status, headers } = await ask(stage.address, 'PROPFIND', '/.well-known/carddav');
  expect(status).toBe(301);
  expect((await ask(stage.address, 'PROPFIND', headers.location)).headers['www-authenticate']).toMatch(/^Basic /);
  const [root] = (await client.propfind(headers.location, '<current-user-principal/><principal-URL/>')).rows;
  const principal = hrefIn(root.found['current-user-principal']);
  expect((await client.send('OPTIONS', principal)).headers.dav).toContain('addressbook');
  const [about] = (
    await client.propfind(principal, '<C:addressbook-home-set/><C:directory-gateway/><CS:email-address-set/>')
  ).rows;
  expect(about.failed).toEqual({ 'directory-gateway': 404, 'email-address-set': 404 });
  const { rows } = await client.propfind(
    hrefIn(about.found['addressbook-home-set']),
    `<resourcetype/>${bookProperties}`,
    '1',
  );
  const books = rows.filter(({ found }) => namesIn(found.resourcetype).includes('addressbook'));
  expect(books.map(({ href }) => href)).toEqual([client.path]);
  return books[0];
}

describe('iOS', () => {
  const agent = 'iOS/17.5 (21F79) dataaccessd/1.0';
  const original = [
    'N:Duarte;Ines;Maria;Dr.;',
    'EMAIL:ines@x.example',
    'TEL;TYPE=cell:+441134960001',
    'TEL:+441134960002',
    'URL:https://ines.example',
  ];
  const rewritten = (name, ...more) =>
    vcard(
      name,
      'UID:ines-duarte',
      'PRODID:-//Apple Inc.//iPhone OS 17.5//EN',
      'item1.EMAIL;type=INTERNET;type=pref:ines@x.example',
      'TEL;type=CELL;type=VOICE;type=pref:\u202a+44\u00a0113\u00a0496\u20110001\u202c',
      'TEL;type=VOICE:0113 496 0002',
      'item2.URL;type=pref:https://ines.example',
      ...more,
    );

  it('discovers the book, syncs it, and creates and deletes a card', async () => {
    const { stage, client, other } = await withClient(agent);
    const push =
      '<P:push-transports xmlns:P="http://calendarserver.org/ns/"/><M:bulk-requests xmlns:M="http://me.com/_namespace/"/>';
    const book = await discover(
      stage,
      client,
      `<displayname/><sync-token/><C:max-resource-size/><C:max-image-size/>${push}`,
    );
    expect(Object.keys(book.failed)).toEqual(['max-image-size', 'push-transports', 'bulk-requests']);
    const { rows, token } = await client.changes();
    expect([token, book.found.displayname.text]).toEqual([book.found['sync-token'].text, 'shared']);
    expect(
      (await client.multiget(rows.map(({ href }) => href))).rows.map(({ text }) => valuesOf(text, 'VERSION')),
    ).toEqual(Array(3).fill(['3.0']));
    expect((await client.put('9F1C-22.vcf', vcard('Ravi Menon'), { 'if-none-match': '*' })).status).toBe(201);
    expect(await other.names()).toContain('Ravi Menon');
    const [{ href, etag }] = (await client.changes(token)).rows;
    expect((await client.send('DELETE', href, '', { 'if-match': etag })).status).toBe(204);
    expect(await other.names()).not.toContain('Ravi Menon');
  });

  it('changes only what the person did, however often it respells the card', async () => {
    const { client, other } = await withClient(agent, ...original);
    const before = (await other.card(INES)).text;
    const { href } = await client.card(INES);
    for (const note of ['NOTE:one', 'NOTE:two']) {
      await client.put(href, rewritten('Dr. Ines Maria Duarte', original[0], note));
      expect(edited((await other.card(INES)).text, { drop: 'REV' })).toBe(edited(before, { drop: 'REV', add: [note] }));
    }
  });

  it('renames a contact whose name the person changed, and takes a number that gained its country code', async () => {
    const { client, other } = await withClient(agent, 'TEL:01134960001');
    await client.edit(INES, { drop: 'FN|N|TEL', add: ['N:Lind;Ines;;;', 'FN:Ines Lind', 'TEL:+44 113 496 0001'] });
    expect(valuesOf((await other.card('Ines Lind')).text, 'TEL')).toEqual(['+44 113 496 0001']);
  });

  it('keeps nicknames apart that it wrote back as one, until the person changes them', async () => {
    const { client, other } = await withClient(agent, 'NICKNAME:Nes,Dee');
    const nicknamesAfter = async (line) => {
      await client.edit(INES, { drop: 'NICKNAME', add: [line] });
      return valuesOf((await other.card(INES)).text, 'NICKNAME');
    };
    expect([await nicknamesAfter('NICKNAME:Nes\\, Dee'), await nicknamesAfter('NICKNAME:Dee')]).toEqual([
      ['Nes,Dee'],
      ['Dee'],
    ]);
  });

  it('renames a company', async () => {
    const { client, other } = await withClient(agent, 'N:;;;;', 'ORG:Old Mill', 'X-ABShowAs:COMPANY');
    await client.edit(INES, { drop: 'FN|ORG', add: ['FN:New Mill', 'ORG:New Mill'] });
    expect(await other.names()).toContain('New Mill');
  });
});

describe('macOS', () => {
  const agent = 'macOS/14.5 (23F79) AddressBookCore/1';
  const patch = (properties) => `<propertyupdate ${XMLNS}><set><prop>${properties}</prop></set></propertyupdate>`;

  it('polls the ctag, lists ETags, and is never given a 4.0 card', async () => {
    const { stage, client, other } = await withClient(agent);
    const book = await discover(stage, client, '<CS:getctag/><C:supported-address-data/>');
    expect(book.found['supported-address-data'].children.map(({ attributes }) => attributes.version)).toEqual(['3.0']);
    await other.put('r.vcf', vcard('Ravi Menon', 'VERSION:4.0', 'TEL;VALUE=uri;TYPE="work,voice":tel:+441134960001'));
    expect(await client.ctag()).not.toBe(book.found.getctag.text);
    const { rows } = await client.multiget((await client.list()).map(({ href }) => href));
    const { text } = rows.find((row) => nameIn(row.text) === 'Ravi Menon');
    expect(linesOf(text, '(?:VERSION|TEL)')).toEqual(['VERSION:3.0', 'TEL;TYPE=work,voice:+441134960001']);
  });

  it('sets its me-card, which is kept, and no other property', async () => {
    const { stage, client } = await withClient(agent);
    const [home, { href }] = ['/dav/client/', await client.card(INES)];
    const me = `<CS:me-card><href>${href}</href></CS:me-card>`;
    const refused = await client.send('PROPPATCH', home, patch(`${me}<displayname>Mine</displayname>`));
    expect(refused.rows[0].failed).toEqual({ displayname: 403, 'me-card': 424 });
    expect((await client.propfind(home, '<CS:me-card/>')).rows[0].failed).toEqual({ 'me-card': 404 });
    expect((await client.send('PROPPATCH', home, patch(me))).text).toContain('HTTP/1.1 200 OK');
    await stage.restart();
    expect(hrefIn((await client.propfind(home, '<CS:me-card/>')).rows[0].found['me-card'])).toBe(href);
  });
});

describe('DAVx5', () => {
  const agent = 'DAVx5/4.4.2-ose (dav4jvm; okhttp/4.12.0) Android/14';

  /** A disc on a gradient, so that another `centre` is another picture. */
  function pixels(size, centre) {
    const data = Buffer.alloc(size * size * 4, 255);
    for (let index = 0; index < size * size; index++) {
      const [x, y] = [(index % size) / size, index / size / size];
      data.set(Math.hypot(x - centre, y - 0.5) < 0.25 ? [230, 180, 150] : [40, 200 * y, 200 * x], index * 4);
    }
    return { width: size, height: size, data };
  }
  const asJpeg = (size, centre) => jpeg.encode(pixels(size, centre), 75).data;
  const asPng = (size, centre) => PNG.sync.write(Object.assign(new PNG(), pixels(size, centre)));
  function withDot(shade) {
    const picture = new PNG({ width: 8, height: 8 });
    picture.data.fill(200).fill(shade, 0, 3);
    return PNG.sync.write(picture);
  }
  const unreadable = (length) => Buffer.concat([Buffer.from([0xff, 0xd8, 0xff]), Buffer.alloc(length, 1)]);
  const photo = (bytes) => `PHOTO;ENCODING=b:${bytes.toString('base64')}`;

  it('discovers the book, follows the pages of a report, and fetches in tens', async () => {
    const stage = await served(people(25));
    const client = await stage.device('android', { agent });
    const { found } = await discover(stage, client, '<current-user-privilege-set/><supported-report-set/>');
    expect(found['current-user-privilege-set'].children.flatMap(namesIn)).toContain('write-content');
    expect(found['supported-report-set'].children.flatMap(({ children }) => namesIn(children[0]))).toContain(
      'sync-collection',
    );
    const names = new Set();
    for (let [token, isCut] = ['', true]; isCut; ) {
      const page = await client.changes(token, '<getetag/><resourcetype/>', 10);
      const hrefs = page.rows.flatMap(({ href, status }) => (status === 507 ? [] : href));
      const properties = '<getcontenttype/><getetag/><C:address-data content-type="text/vcard" version="3.0"/>';
      for (const { text } of (await client.multiget(hrefs, properties)).rows) names.add(nameIn(text));
      [token, isCut] = [page.token, hrefs.length < page.rows.length];
    }
    expect(names.size).toBe(25);
  });

  it('does not delete what it always drops, though another client that drops it does', async () => {
    const { client, other } = await withClient(
      agent,
      'SOURCE:https://x.example/i.vcf',
      'LOGO;VALUE=uri:https://x.example/l.png',
      'NOTE:old',
    );
    await client.edit(INES, { drop: 'SOURCE|LOGO|NOTE' });
    expect(linesOf((await other.card(INES)).text, '(?:SOURCE|LOGO|NOTE)').map((line) => line.slice(0, 4))).toEqual([
      'SOUR',
      'LOGO',
    ]);
    await other.edit(INES, { drop: 'SOURCE|LOGO' });
    expect(linesOf((await client.card(INES)).text, '(?:SOURCE|LOGO)')).toEqual([]);
  });

  it.each([
    ['keeps a JPEG that it shrank', asJpeg(200, 0.4), asJpeg(96, 0.4), [], 'original'],
    ['keeps a PNG that it shrank', asPng(200, 0.4), asJpeg(96, 0.4), ['NOTE:new'], 'original'],
    ['takes another picture, though smaller', asJpeg(200, 0.4), asJpeg(96, 0.6), ['NOTE:new'], 'sent'],
    ['takes a picture that differs in one small figure', withDot(0), withDot(255), [], 'sent'],
    ['keeps an unreadable photo that shrank beside an edit', unreadable(900), unreadable(90), ['NOTE:new'], 'original'],
    ['takes an unreadable photo that is the only change', unreadable(900), unreadable(90), [], 'sent'],
  ])('%s', async (_, original, sent, more, expected) => {
    const { client, other } = await withClient(agent, photo(original));
    await client.edit(INES, { drop: 'PHOTO', add: [photo(sent), ...more] });
    expect(valuesOf((await other.card(INES)).text, 'PHOTO')).toEqual([{ original, sent }[expected].toString('base64')]);
  });

  it('has only the real edit kept when its upload is refused', async () => {
    const { stage, client, other } = await withClient(agent, 'SOURCE:https://x.example/i.vcf');
    const { href, text, etag } = await client.card(INES);
    await other.edit(INES, { add: ['NOTE:theirs'] });
    expect(
      (await client.put(href, edited(text, { drop: 'SOURCE', add: ['TEL:+441134960001'] }), { 'if-match': etag }))
        .status,
    ).toBe(412);
    expect(await stage.conflicts()).toMatchObject([{ kept: [], lost: [{ property: { name: 'TEL' } }] }]);
  });
});

describe('Thunderbird', () => {
  it('takes cards from the report, and writes stale and 4.0 cards with no If-Match', async () => {
    const { stage, client, other } = await withClient(
      'Mozilla/5.0 Gecko/20100101 Thunderbird/128.0',
      'EMAIL:old@x.example',
    );
    await discover(stage, client, '<displayname/><current-user-privilege-set/>');
    const first = await client.changes('', `<CS:getctag/>${WITH_DATA}`);
    const stale = first.rows.find(({ text }) => nameIn(text) === INES);
    await other.edit(INES, { drop: 'EMAIL', add: ['EMAIL:new@x.example'] });
    await client.put(stale.href, edited(stale.text, { add: ['TEL:+441134960001'] }));
    await client.put('5d1e.vcf', vcard('Ravi Menon', 'VERSION:4.0', 'EMAIL;PREF=1:ravi@x.example'));
    const { rows } = await client.changes(first.token, WITH_DATA);
    expect(rows.map(({ text }) => valuesOf(text, '(?:EMAIL|TEL)'))).toEqual([
      ['new@x.example', '+441134960001'],
      ['ravi@x.example'],
    ]);
    expect((await client.changes('http://example.org/ns/sync/1')).status).toBe(400);
  });
});

describe('Evolution', () => {
  it('is given an ETag for a PUT only if the card is served as it was sent', async () => {
    const { stage, client } = await withClient('Evolution/3.52');
    expect((await client.send('OPTIONS')).headers.allow).toMatch(/PUT.*DELETE/);
    const { href, etag } = (await client.list())[0];
    const fetched = await client.send('GET', href);
    expect([fetched.headers.etag, fetched.headers['content-type']]).toEqual([etag, 'text/vcard; charset=utf-8']);
    expect((await client.put(href, fetched.text, { 'if-match': etag })).headers.etag).toBe(etag);
    const card = edited(fetched.text, { add: ['X-EVOLUTION-FILE-AS:Nes'] });
    expect((await client.put(href, card, { 'if-match': etag })).headers.etag).toBeUndefined();
    expect((await recordOf(stage.tree, nameIn(card))).facts.at(-1).property.name).toBe('X-EVOLUTION-FILE-AS');
  });
});
