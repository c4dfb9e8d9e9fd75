import { describe, expect, it } from 'vitest';
import { Tree } from '../../src/books/tree/tree.js';
import { eraseEverywhere } from '../../src/operations/forget/erase.js';
import { MemoryDisk } from '../support/memory-disk.js';
import { people } from '../support/mirrors.js';
import { load, memoryTree, recordOf, vcard } from '../support/trees.js';
import { edited, nameIn, served, valuesOf, WITH_DATA, XMLNS } from './stage.js';

const told = ({ rows }) => rows.map(({ href, status }) => `${href.split('/').at(-1)} ${status ?? 'changed'}`).sort();
const file = ({ href }) => href.split('/').at(-1);

async function erase(tree, who) {
  const record = await recordOf(tree, who);
  await eraseEverywhere(tree, async () => [record]);
}

describe('sync-collection', () => {
  it('names what changed and what went, and nothing else', async () => {
    const stage = await served(people(4));
    const [phone, tablet] = [await stage.device('phone'), await stage.device('tablet')];
    const [changed, gone] = [await phone.card('Person Number0'), await phone.card('Person Number1')];
    const { token } = await phone.changes();
    await tablet.edit('Person Number0', { add: ['NOTE:new'] });
    await tablet.delete('Person Number1');
    await tablet.put('brief.vcf', vcard('Brief Visit'));
    await phone.ctag();
    await tablet.delete('Brief Visit');
    await load(stage.tree, vcard('Secret Client'), { book: 'work' });
    const { id } = await recordOf(stage.tree, 'Person Number2');
    await stage.tree.write({ kind: 'edit' }, async (writer) => writer.touch(id));

    const report = await phone.changes(token);
    expect(told(report)).toEqual([`${file(changed)} changed`, `${file(gone)} 404`].sort());
    expect(await phone.changes(report.token)).toMatchObject({ rows: [], token: report.token });
    expect(told(await phone.changes(token))).toEqual(told(report));
  });

  it('keeps its token and ctag while other books change', async () => {
    const stage = await served(people(1));
    const phone = await stage.device('phone');
    const ctag = await phone.ctag();
    await load(stage.tree, vcard('Secret Client'), { book: 'work' });
    expect([await phone.ctag(), (await phone.changes()).token]).toEqual([ctag, ctag]);
  });

  it('keeps tokens, hrefs and ETags across a restart', async () => {
    const stage = await served(people(3));
    const phone = await stage.device('phone');
    await phone.put('own@1.vcf', vcard('Own Card'));
    const before = await phone.changes();
    await stage.restart();
    expect((await phone.changes(before.token)).rows).toEqual([]);
    expect(await phone.list()).toEqual(expect.arrayContaining(before.rows));
  });

  it('moves the token, ctag and ETag on the day that a range starts', async () => {
    const stage = await served([vcard('Ines Duarte', 'EMAIL;X-VALID-FROM=20250701:new@x.example'), ...people(1)]);
    const phone = await stage.device('phone');
    const [before, token] = [await phone.card('Ines Duarte'), await phone.ctag()];
    stage.clock.set('2025-06-30');
    expect(await phone.ctag()).toBe(token);
    stage.clock.set('2025-07-01');
    expect(await phone.ctag()).not.toBe(token);
    const { rows } = await phone.changes(token, WITH_DATA);
    expect(rows.map(({ text }) => valuesOf(text, 'EMAIL'))).toEqual([['new@x.example']]);
    expect(rows[0].etag).not.toBe(before.etag);
  });

  it('pages with 507, and misses nothing that changes between the pages', async () => {
    const stage = await served(people(30));
    const [phone, tablet] = [await stage.device('phone'), await stage.device('tablet')];
    await phone.ctag();
    await tablet.delete('Person Number29');
    const [held, removals] = [new Map(), []];
    let [token, pages] = ['', 0];
    for (let isCut = true; isCut; pages++) {
      const page = await phone.changes(token, '<getetag/>', 8);
      const rows = page.rows.filter(({ status }) => status !== 507);
      expect(rows.length).toBeLessThanOrEqual(8);
      for (const { href, etag } of rows) etag ? held.set(href, etag) : removals.push(held.delete(href));
      [token, isCut] = [page.token, rows.length < page.rows.length];
      if (pages > 0) continue;
      await tablet.delete('Person Number0');
      await tablet.edit('Person Number1', { add: ['NOTE:new'] });
    }
    expect([pages, removals]).toEqual([4, [true]]);
    expect(held).toEqual(new Map((await phone.list()).map(({ href, etag }) => [href, etag])));
  });

  it("refuses another device's token, a made-up one and one from the future", async () => {
    const stage = await served(people(1));
    const [phone, tablet] = [await stage.device('phone'), await stage.device('tablet')];
    for (const token of [await tablet.ctag(), 'nonsense', `${await phone.ctag()}0`, `${await phone.ctag()}:x`])
      expect(await phone.changes(token)).toMatchObject({
        status: 400,
        text: expect.stringContaining('valid-sync-token'),
      });
  });

  it('says that a card is gone which the device made and another deleted before it asked again', async () => {
    const stage = await served();
    const [phone, tablet] = [await stage.device('phone'), await stage.device('tablet')];
    const { token } = await phone.changes();
    await phone.put('my%20card@1.vcf', vcard('Ravi Menon'));
    await tablet.delete('Ravi Menon');
    expect(told(await phone.changes(token))).toEqual(['my%20card@1.vcf 404']);
  });

  it('gives the old href as gone when the device uploads its own copy of a listed card', async () => {
    const stage = await served([vcard('Ines Duarte', 'EMAIL:ines@x.example')]);
    const phone = await stage.device('phone');
    const { token, rows } = await phone.changes();
    await phone.put('mine.vcf', vcard('Ines Duarte', 'UID:other', 'EMAIL:ines@x.example', 'NOTE:hello'));
    const report = await phone.changes(token);
    expect(told(report)).toEqual([`${file(rows[0])} 404`, 'mine.vcf changed']);
    await phone.edit('Ines Duarte', { add: ['TITLE:Cook'] });
    expect(told(await phone.changes(report.token))).toEqual(['mine.vcf changed']);
    expect((await phone.list()).map(file)).toEqual(['mine.vcf']);
  });

  it('names an href once when another card has taken it over', async () => {
    const phone = await (await served()).device('phone');
    await phone.put('a.vcf', vcard('First Holder'));
    const { token } = await phone.changes();
    await phone.delete('First Holder');
    await phone.put('a.vcf', vcard('Second Holder'));
    expect(told(await phone.changes(token))).toEqual(['a.vcf changed']);
    expect(await phone.names()).toEqual(['Second Holder']);
  });

  it('says that an erased contact is gone, or has the device start over if its href was erased too', async () => {
    const stage = await served(people(2));
    const phone = await stage.device('phone');
    await phone.put('ravi-menon.vcf', vcard('Ravi Menon'));
    const [gone, { token }] = [await phone.card('Person Number0'), await phone.changes()];
    await erase(stage.tree, 'Person Number0');
    const report = await phone.changes(token);
    expect(told(report)).toEqual([`${file(gone)} 404`]);
    await erase(stage.tree, 'Ravi Menon');
    expect((await phone.changes(report.token)).status).toBe(400);
    const fresh = await phone.changes('', WITH_DATA);
    expect(fresh.rows.map(({ text }) => nameIn(text))).toEqual(['Person Number1']);
    expect((await phone.changes(fresh.token)).rows).toEqual([]);
  });

  it('does not name a card that was written back unchanged', async () => {
    const phone = await (await served(people(1))).device('phone');
    const [{ href, text, etag }, token] = [await phone.card('Person Number0'), await phone.ctag()];
    expect((await phone.put(href, edited(text, {}))).headers.etag).toBe(etag);
    expect(await phone.ctag()).toBe(token);
  });

  it('never resends a card from memory once it has changed or gone, or a range in it has ended', async () => {
    const stage = await served([vcard('Ines Duarte', 'TEL;X-VALID-UNTIL=2026:1', 'TEL:2'), ...people(2)]);
    const [phone, tablet] = [await stage.device('phone'), await stage.device('tablet')];
    const { href } = await phone.card('Ines Duarte');
    const multiget = `<C:addressbook-multiget ${XMLNS}><prop>${WITH_DATA}</prop><href>${href}</href></C:addressbook-multiget>`;
    const phones = async () => {
      const [{ text }] = (await phone.send('REPORT', href, multiget)).rows;
      await phone.cards();
      return text && valuesOf(text, 'TEL');
    };
    expect([await phones(), await phones()]).toEqual([
      ['1', '2'],
      ['1', '2'],
    ]);
    stage.clock.set('2026-01-01');
    expect(await phones()).toEqual(['2']);
    await tablet.edit('Ines Duarte', { add: ['TEL:3'] });
    expect(await phones()).toEqual(['2', '3']);
    await tablet.delete('Ines Duarte');
    expect(await phones()).toBeUndefined();
  });

  it('follows a card that a new setting changed', async () => {
    const stage = await served([vcard('Ines Duarte', 'TEL:+441134960001', 'TEL:01134960001')]);
    const phone = await stage.device('phone');
    await phone.cards();
    stage.tree = new Tree(stage.tree.store, { ...stage.tree.settings, region: 'GB' });
    const { etag, text } = await phone.card('Ines Duarte');
    expect([valuesOf(text, 'TEL').length, (await phone.list())[0].etag]).toEqual([1, etag]);
  });
});

describe('a long listing', () => {
  it('is whole, also when two requests build it at once', async () => {
    const phone = await (await served(people(1100))).device('phone');
    const [listed, { rows }] = await Promise.all([phone.list(), phone.changes('', WITH_DATA)]);
    expect([listed.length, new Set(rows.map(({ text }) => nameIn(text))).size]).toEqual([1100, 1100]);
  });
});

describe('groups', () => {
  const team = vcard('Team', 'X-ADDRESSBOOKSERVER-KIND:group', 'X-ADDRESSBOOKSERVER-MEMBER:urn:uuid:ines-duarte');
  const cards = [vcard('Ines Duarte'), vcard('Omar Lind', 'CATEGORIES:Choir'), team];

  it("are shown in each device's style from its first listing", async () => {
    const stage = await served(cards);
    const [iphone, android] = [
      await stage.device('iphone', { groups: 'apple' }),
      await stage.device('android', { groups: 'categories' }),
    ];
    expect(await iphone.names()).toEqual(['Choir', 'Ines Duarte', 'Omar Lind', 'Team']);
    expect(valuesOf((await iphone.card('Omar Lind')).text, 'CATEGORIES')).toEqual([]);
    expect((await android.cards()).flatMap(({ text }) => valuesOf(text, 'CATEGORIES')).sort()).toEqual([
      'Choir',
      'Team',
    ]);
  });

  it("name a member by the device's own UID", async () => {
    const phone = await (await served([vcard('Ines Duarte', 'EMAIL:ines@x.example'), team])).device('phone');
    await phone.list();
    await phone.put('mine.vcf', vcard('Ines Duarte', 'UID:mine', 'EMAIL:ines@x.example'));
    const [listed, { text, href, etag }] = [await phone.list(), await phone.card('Team')];
    expect(valuesOf(text, 'X-ADDRESSBOOKSERVER-MEMBER')).toEqual(['urn:uuid:mine']);
    expect(listed).toContainEqual(expect.objectContaining({ href, etag }));
  });
});

it('refuses a token from after the backup that the store was put back from', async () => {
  const stage = await served(people(2));
  const client = await stage.device('phone');
  const older = (await client.changes()).token;
  const backup = new MemoryDisk();
  backup.files = new Map(stage.disk.files);
  await load(stage.tree, vcard('Ines Varga'));
  const newer = (await client.changes(older)).token;

  stage.tree = memoryTree({}, backup).tree;
  await stage.restart();
  await load(stage.tree, vcard('Omar Lind'));
  expect(await client.changes(newer)).toMatchObject({ status: 400, text: expect.stringContaining('valid-sync-token') });
  expect((await client.changes(older)).rows).toHaveLength(1);
});
