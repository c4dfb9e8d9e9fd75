import { describe, expect, it } from 'vitest';
import { amendRecord, changeRecord } from '../../src/books/records/change.js';
import { mergeRecords } from '../../src/books/records/merge.js';
import { findWho } from '../../src/books/search/search.js';
import { RUNS } from '../../src/books/tree/tables.js';
import { splitLatest } from '../../src/sides/matches.js';
import { sync } from '../../src/sync/sync.js';
import { mirrors, people } from '../support/mirrors.js';
import { load, recordOf, spansOf, vcard } from '../support/trees.js';
import { edited, served, valuesOf } from './stage.js';

const INES = 'Ines Duarte';
const ines = (...lines) => vcard(INES, 'EMAIL:old@x.example', ...lines);

async function twoDevices(...cards) {
  const stage = await served(cards);
  return { stage, phone: await stage.device('phone'), mail: await stage.device('mail') };
}

describe('PUT', () => {
  it('is dated today, and logged as a run of that device', async () => {
    const { stage, phone } = await twoDevices(ines('REV:2020-01-01T00:00:00Z'));
    await phone.edit(INES, { drop: 'EMAIL', add: ['EMAIL:new@x.example'] });
    const record = await recordOf(stage.tree, INES);
    expect(spansOf(record, 'email')).toEqual(['new@x.example 2025-06-15..', 'old@x.example ..2025-06-15']);
    const run = await stage.tree.read(({ data }) => data.get(RUNS, String(record.runs.at(-1))));
    expect([run.kind, run.sources, stage.writes]).toEqual(['device', ['device:phone'], 1]);
  });

  it('wins a clash with an earlier edit although it has no new REV', async () => {
    const { stage, phone, mail } = await twoDevices(ines('TITLE:Cook'));
    const stale = await phone.card(INES);
    await mail.edit(INES, { drop: 'TITLE', add: ['TITLE:Chef'] });
    stage.clock.skipDays(0.01);
    await phone.put(stale.href, edited(stale.text, { drop: 'TITLE', add: ['TITLE:Baker'] }));
    expect(valuesOf((await mail.card(INES)).text, 'TITLE')).toEqual(['Baker']);
    expect(await stage.conflicts()).toMatchObject([{ reason: 'clash', lostSource: 'device:mail' }]);
  });

  it('merges for a client that takes its ETags from listings and never reads back', async () => {
    const { phone, mail } = await twoDevices();
    await mail.put('ines.vcf', ines(), { 'if-none-match': '*' });
    await phone.edit(INES, { add: ['TEL:+441134960001'] });
    const [{ href, etag }] = await mail.list();
    await mail.send('HEAD', href);
    expect((await mail.put(href, vcard(INES, 'NOTE:moved'), { 'if-match': etag })).status).toBe(204);
    const { text } = await phone.card(INES);
    expect(['EMAIL', 'TEL', 'NOTE'].map((name) => valuesOf(text, name))).toEqual([[], ['+441134960001'], ['moved']]);
  });

  it('replaces a card that was never fetched only if it names that version', async () => {
    const { phone, mail } = await twoDevices(ines('NOTE:kept'));
    await mail.put((await mail.list())[0].href, vcard(INES, 'TITLE:Cook'));
    const [{ href, etag }] = await phone.list();
    expect(valuesOf((await mail.card(INES)).text, '(?:NOTE|TITLE)')).toEqual(['kept', 'Cook']);
    await phone.put(href, vcard(INES), { 'if-match': etag });
    expect(valuesOf((await mail.card(INES)).text, '(?:NOTE|TITLE|EMAIL)')).toEqual([]);
  });

  it('keeps two cards of one device apart, whatever they share', async () => {
    const { phone, mail } = await twoDevices();
    for (const name of ['a.vcf', 'b.vcf']) expect((await phone.put(name, ines())).status).toBe(201);
    expect(await phone.names()).toEqual([INES, INES]);
    expect(new Set((await mail.cards()).map(({ text }) => valuesOf(text, 'UID')[0])).size).toBe(2);
  });

  it('brings back a contact that was deleted, here or elsewhere', async () => {
    const { stage, phone, mail } = await twoDevices(ines(), ...people(1));
    const { id } = await recordOf(stage.tree, INES);
    const stale = await mail.card(INES);
    await phone.delete(INES);
    expect((await mail.put(stale.href, edited(stale.text, { add: ['NOTE:back'] }))).status).toBe(201);
    const { text } = await phone.card(INES);
    await phone.delete(INES);
    await phone.put('moved.vcf', text);
    expect(valuesOf((await mail.card(INES)).text, 'NOTE')).toEqual(['back']);
    expect((await recordOf(stage.tree, INES)).id).toBe(id);
  });

  it('never reaches a contact that has left the book, by its old href or its UID', async () => {
    const { stage, phone } = await twoDevices(ines());
    const { href, text, etag } = await phone.card(INES);
    const record = await recordOf(stage.tree, INES);
    const moved = await stage.tree.write({ kind: 'edit' }, (writer) =>
      changeRecord(writer, record, { ...record, books: ['work'] }, 'edit'),
    );
    const intruder = edited(text, { add: ['NOTE:intruder'] });
    const statuses = [
      await phone.send('GET', href),
      await phone.send('DELETE', href),
      await phone.put(href, intruder, { 'if-match': etag }),
      await phone.put(href, intruder),
    ].map(({ status }) => status);
    expect([statuses, await stage.conflicts()]).toEqual([[404, 404, 412, 201], []]);
    expect(await stage.tree.read((reader) => reader.record(record.id))).toEqual(JSON.parse(JSON.stringify(moved)));
  });

  it('serves the books below its own unless it is isolated', async () => {
    const stage = await served([ines()]);
    await load(stage.tree, vcard('Omar Lind'), { book: 'shared/choir' });
    expect(await (await stage.device('all')).names()).toEqual([INES, 'Omar Lind']);
    expect(await (await stage.device('one', { isolated: true })).names()).toEqual([INES]);
  });
});

describe('a PUT after a fetch whose reply was lost', () => {
  async function missedEdit() {
    const { stage, phone, mail } = await twoDevices(ines());
    const stale = await mail.card(INES);
    await phone.edit(INES, { drop: 'EMAIL', add: ['EMAIL:new@x.example'] });
    const lost = await mail.card(INES);
    const values = async () => valuesOf((await phone.card(INES)).text, '(?:EMAIL|NOTE)');
    return { stage, mail, stale, lost, values, text: edited(stale.text, { add: ['NOTE:late'] }) };
  }

  it('is merged against the version whose REV it carries, each time', async () => {
    const { mail, stale, text, values } = await missedEdit();
    await mail.put(stale.href, text);
    expect(await values()).toEqual(['new@x.example', 'late']);
    await mail.card(INES);
    await mail.put(stale.href, edited(stale.text, { add: ['NOTE:later'] }));
    expect(await values()).toEqual(['new@x.example', 'later']);
  });

  it('is kept as just its own edit when its If-Match fails', async () => {
    const { stage, mail, stale, text } = await missedEdit();
    expect((await mail.put(stale.href, edited(text, { drop: 'REV' }), { 'if-match': stale.etag })).status).toBe(412);
    expect(await stage.conflicts()).toMatchObject([{ kept: [], lost: [{ property: { value: 'late' } }] }]);
  });

  it('does put the old card back if it names the new version', async () => {
    const { mail, lost, text, values } = await missedEdit();
    await mail.put(lost.href, text, { 'if-match': lost.etag });
    expect(await values()).toEqual(['old@x.example', 'late']);
  });
});

describe('a PUT from a device that is behind', () => {
  const phones = async (device) => valuesOf((await device.card(INES)).text, 'TEL');

  it.each([undefined, 'REV'])('removes nothing after several lost replies, less %s', async (drop) => {
    const { stage, phone, mail } = await twoDevices(ines());
    const held = await mail.card(INES);
    for (const n of [1, 2, 3]) {
      await phone.edit(INES, { add: [`TEL:+44113496000${n}`] });
      await mail.card(INES);
    }
    await mail.put(held.href, edited(held.text, { drop, add: ['TITLE:Cook'] }));
    expect(await phones(phone)).toHaveLength(3);
    // With no REV to tell by, the person may have meant to remove them.
    expect(await stage.conflicts()).toHaveLength(drop ? 1 : 0);
  });

  it('brings back no value that reached its stated end while a reply was lost', async () => {
    const { stage, phone, mail } = await twoDevices(ines('TEL:+441134960001'));
    await stage.tree.write({ kind: 'edit' }, async (writer) => {
      const add = [{ property: { name: 'TEL', value: '+441134960002' }, until: '2025-06-20' }];
      await amendRecord(writer, await findWho(writer, INES), { add }, 'edit');
    });
    const held = await mail.card(INES);
    stage.clock.skipDays(7);
    await mail.card(INES);
    await mail.put(held.href, edited(held.text, { add: ['TITLE:Cook'] }));
    expect(await phones(phone)).toEqual(['+441134960001']);
  });

  it('is not taken for that just because it uses a REV again', async () => {
    const { phone, mail } = await twoDevices(ines());
    const write = async (change) => {
      const { href, text } = await mail.card(INES);
      await mail.put(href, edited(text, { drop: `REV|${change.drop}`, add: [...change.add, 'REV:2025-06-15'] }));
    };
    await write({ drop: 'NOTE', add: ['TITLE:Cook'] });
    await phone.edit(INES, { add: ['TEL:+441134960001', 'URL:https://x.example/', 'ROLE:Chair'] });
    await write({ drop: 'TEL', add: [] });
    expect(await phones(phone)).toEqual([]);
  });

  it('is no edit if it is an old card under its old REV', async () => {
    const { stage, phone, mail } = await twoDevices(ines('TEL:+441134960001'));
    const backup = await mail.card(INES);
    await mail.edit(INES, { drop: 'TEL|REV', add: ['TEL:+441134960002'] });
    const { token } = await mail.changes();
    await mail.card(INES);
    expect((await mail.put(backup.href, backup.text)).status).toBe(204);
    expect([await phones(phone), (await mail.changes(token)).rows.length]).toEqual([['+441134960002'], 1]);
    expect(await stage.conflicts()).toMatchObject([{ reason: 'rollback' }]);
  });

  it.each([true, false])(
    'goes to the merged contact if its card was merged away (If-Match: %s)',
    async (isConditional) => {
      const { stage, phone } = await twoDevices(ines(), vcard('I. Duarte'));
      const { href, text, etag } = await phone.card('I. Duarte');
      const records = [await recordOf(stage.tree, INES), await recordOf(stage.tree, 'I. Duarte')];
      await stage.tree.write({ kind: 'edit' }, (writer) => mergeRecords(writer, ...records));
      const { token } = await phone.changes();
      const card = edited(text, { add: ['TEL:+441134960001'] });
      expect((await phone.put(href, card, isConditional ? { 'if-match': etag } : {})).status).toBe(204);
      expect([await phone.names(), await phones(phone)]).toEqual([[INES], ['+441134960001']]);
      expect((await phone.changes(token)).rows).toContainEqual(expect.objectContaining({ href, status: 404 }));
    },
  );

  it('can be split off again if it was taken for a namesake', async () => {
    const { stage, phone, mail } = await twoDevices(ines('TEL:+441134960001'));
    await phone.put('own.vcf', vcard(INES, 'UID:daughter', 'TEL:+441134960001', 'EMAIL:daughter@x.example'));
    const record = await recordOf(stage.tree, INES);
    await stage.tree.write({ kind: 'edit' }, (writer) => splitLatest(writer, record));
    for (const device of [phone, mail]) {
      const emails = (await device.cards()).map(({ text }) => valuesOf(text, 'EMAIL').join());
      expect(emails.sort()).toEqual(['daughter@x.example', 'old@x.example']);
    }
    expect(valuesOf((await phone.send('GET', `${phone.path}own.vcf`)).text, 'EMAIL')).toEqual(['daughter@x.example']);
  });
});

describe('a PUT that fails its precondition', () => {
  it('changes nothing, and its edit is kept once, with its photo', async () => {
    const { stage, phone, mail } = await twoDevices(ines());
    const stale = await phone.card(INES);
    await mail.edit(INES, { add: ['NOTE:theirs'] });
    const photo = Buffer.from('\xff\xd8\xffphoto', 'latin1');
    const card = edited(stale.text, {
      drop: 'EMAIL',
      add: ['EMAIL:new@x.example', `PHOTO;ENCODING=b:${photo.toString('base64')}`],
    });
    for (const _ of [1, 2]) expect((await phone.put(stale.href, card, { 'if-match': stale.etag })).status).toBe(412);

    expect(valuesOf((await mail.card(INES)).text, '(?:EMAIL|NOTE|PHOTO)')).toEqual(['old@x.example', 'theirs']);
    const [conflict, ...others] = await stage.conflicts();
    expect([conflict.reason, conflict.lostSource, others]).toEqual(['refused', 'device:phone', []]);
    expect([conflict.kept, conflict.lost].map((items) => items.map(({ property }) => property.value))).toEqual([
      ['old@x.example'],
      ['new@x.example', ''],
    ]);
    expect(Buffer.from(await stage.tree.read(({ data }) => data.getBlob(conflict.lost[1].blob)))).toEqual(photo);
  });

  it('is kept when the contact was deleted meanwhile', async () => {
    const { stage, phone, mail } = await twoDevices(ines());
    const { href, text, etag } = await phone.card(INES);
    await mail.delete(INES);
    expect((await phone.put(href, edited(text, { add: ['NOTE:late'] }), { 'if-match': etag })).status).toBe(412);
    expect(await stage.conflicts()).toMatchObject([{ lost: [{ property: { value: 'late' } }] }]);
  });

  it('is no conflict if it repeats a write whose answer was lost', async () => {
    const { stage, phone } = await twoDevices();
    const create = async () => (await phone.put('ines.vcf', ines(), { 'if-none-match': '*' })).status;
    expect([await create(), await create(), await stage.conflicts()]).toEqual([201, 412, []]);
  });
});

describe('DELETE without If-Match', () => {
  it('loses to an edit that the device has not seen, which it is then told of again', async () => {
    const { phone, mail } = await twoDevices(ines());
    const { href } = await mail.card(INES);
    await phone.edit(INES, { add: ['NOTE:new'] });
    const { token } = await mail.changes();
    expect((await mail.send('DELETE', href)).status).toBe(204);
    expect((await mail.changes(token)).rows).toMatchObject([{ href, status: undefined }]);
    expect(await mail.names()).toEqual([INES]);
    await mail.send('DELETE', href);
    expect(await phone.names()).toEqual([]);
  });

  it('deletes a card that the device wrote and never read back', async () => {
    const { phone, mail } = await twoDevices();
    await mail.put('ines.vcf', ines('VERSION:4.0', 'TEL;VALUE=uri:tel:+441134960001'));
    await mail.send('DELETE', `${mail.path}ines.vcf`);
    expect(await phone.names()).toEqual([]);
  });
});

it('loses nothing when 20 devices write during syncs', async () => {
  const world = await mirrors([ines(), ...people(20)]);
  const stage = await served([], {}, world);
  const devices = await Promise.all(Array.from({ length: 20 }, (_, n) => stage.device(`device${n}`)));
  const stale = await Promise.all(devices.map((device) => device.card(INES)));
  for (const remote of [world.a, world.b])
    remote.intercept = (_, perform) => new Promise((resolve) => setTimeout(resolve, 2)).then(perform);
  let isWriting = true;
  const writes = Promise.all(
    devices.map(async (device, n) => {
      await device.put(`new${n}.vcf`, vcard(`New Number${n}`));
      await device.put(stale[n].href, edited(stale[n].text, { add: [`EMAIL:d${n}@x.example`] }));
      expect((await device.edit(`Person Number${n}`, { add: [`NOTE:from ${n}`] })).status).toBe(204);
    }),
  ).finally(() => {
    isWriting = false;
  });
  world.a.edit(INES, undefined, 'TITLE:Cook');
  while (isWriting) await sync(world.tree, world.mounts);
  await writes;
  await world.sync();

  for (const texts of [
    [...world.a.cards.values()],
    [...world.b.cards.values()],
    (await devices[0].cards()).map(({ text }) => text),
  ]) {
    const all = (name) => texts.flatMap((text) => valuesOf(text, name));
    expect([texts.length, all('EMAIL').length, all('NOTE').length, all('TITLE')]).toEqual([41, 41, 20, ['Cook']]);
  }
  expect([await world.writesOfSync(), await stage.conflicts()]).toEqual([[], []]);
});
