import { describe, expect, it } from 'vitest';
import { changeRecord } from '../../src/books/records/change.js';
import { endLogin } from '../../src/operations/devices/logins.js';
import { deviceHolds, settleDeviceHolds } from '../../src/sides/guard/device-holds.js';
import { firstPeople, mirrors, people } from '../support/mirrors.js';
import { recordOf, spansOf, vcard } from '../support/trees.js';
import { edited, served, valuesOf } from './stage.js';

async function book(size) {
  const stage = await served([], {}, await mirrors(people(size)));
  const [phone, tablet] = [await stage.device('phone'), await stage.device('tablet')];
  return {
    stage,
    phone,
    tablet,
    async deleteAll(names) {
      for (const name of names) expect((await phone.delete(name)).status).toBe(204);
    },
    held: async () =>
      (await stage.tree.read(deviceHolds)).flatMap(({ device, held }) =>
        held.map(({ name, action }) => `${device} ${action} ${name}`),
      ),
    counts: async () => [(await phone.list()).length, (await tablet.list()).length],
  };
}

const phones = async (device) => (await device.cards()).flatMap(({ text }) => valuesOf(text, 'TEL')).length;

describe('deletions made one by one', () => {
  it('pass while they are few, or a small share of the book', async () => {
    for (const [size, deleted] of [
      [6, 5],
      [40, 8],
    ]) {
      const { deleteAll, held, counts } = await book(size);
      await deleteAll(firstPeople(deleted));
      expect([await held(), await counts()]).toEqual([[], [size - deleted, size - deleted]]);
    }
  });

  it('count towards later ones for a day, however long the pauses', async () => {
    const { stage, deleteAll, counts } = await book(20);
    for (const start of [0, 4]) {
      await deleteAll(firstPeople(start + 4).slice(start));
      stage.clock.skipDays(0.2);
    }
    expect(await counts()).toEqual([12, 16]);
  });

  it('are all held once they are too many, and hidden from that device alone', async () => {
    const { stage, deleteAll, held, counts } = await book(12);
    await deleteAll(firstPeople(3));
    await stage.sync();
    await deleteAll(firstPeople(8).slice(3));
    await stage.sync();
    expect(await held()).toEqual(firstPeople(8).map((name) => `phone delete ${name}`));
    expect([await counts(), stage.a.cards.size, stage.b.cards.size]).toEqual([[4, 12], 12, 12]);
    expect(stage.events).toEqual([
      { level: 'warn', device: 'phone', message: expect.stringContaining('--allow-deletes') },
    ]);
  });

  it('are held when they empty a small book, even one that was never listed', async () => {
    const { phone, held, tablet } = await book(0);
    for (const name of ['a', 'b']) await phone.put(name, vcard(`Card ${name}`));
    for (const name of ['a', 'b']) await phone.send('DELETE', phone.path + name);
    expect([await held(), await tablet.names()]).toEqual([
      ['phone delete Card a', 'phone delete Card b'],
      ['Card a', 'Card b'],
    ]);
  });

  it('are applied by --allow-deletes, except to a contact that was edited since', async () => {
    const { stage, tablet, deleteAll, counts, held } = await book(12);
    await deleteAll(firstPeople(7));
    await tablet.edit('Person Number0', { add: ['NOTE:still here'] });
    expect(await stage.tree.read(deviceHolds)).toMatchObject([{ device: 'phone', held: { length: 6 } }]);
    expect(await settleDeviceHolds(stage.tree, 'allow-deletes')).toMatchObject([{ device: 'phone' }]);
    expect(await stage.tree.read(deviceHolds)).toEqual([]);
    await stage.sync({ decision: 'allow-deletes' });
    expect([await held(), await counts(), stage.a.cards.size]).toEqual([[], [6, 6], 6]);
  });

  it('come back to the device with --restore-missing, at their hrefs', async () => {
    const { stage, phone, deleteAll, held } = await book(12);
    const before = await phone.cards();
    await deleteAll(firstPeople(7));
    const { token } = await phone.changes();
    await settleDeviceHolds(stage.tree, 'restore-missing');
    expect((await phone.changes(token)).rows.map(({ status }) => status)).toEqual(Array(7).fill(undefined));
    expect([await held(), await phone.cards()]).toEqual([[], expect.arrayContaining(before)]);
    await deleteAll(firstPeople(1));
    expect(await held()).toEqual([]);
  });

  it('are counted afresh after a day of quiet, but stay held for any time', async () => {
    const { stage, deleteAll, held, counts } = await book(20);
    await deleteAll(firstPeople(5));
    stage.clock.skipDays(1.05);
    await deleteAll(firstPeople(10).slice(5));
    expect(await held()).toEqual([]);
    stage.clock.skipDays(0.03);
    await deleteAll(['Person Number10']);
    stage.clock.skipDays(30);
    await stage.restart();
    await deleteAll(['Person Number11']);
    expect([(await held()).length, await counts()]).toEqual([7, [8, 15]]);
  });

  it('do not count when the device puts each card back', async () => {
    const { phone, held, counts } = await book(8);
    for (const [n, { href, text }] of (await phone.cards()).entries()) {
      await phone.send('DELETE', href);
      await phone.put(`${n}.vcf`, text);
    }
    expect([await held(), await counts()]).toEqual([[], [8, 8]]);
  });

  it('put a contact back in the books that it left', async () => {
    const { stage, deleteAll } = await book(2);
    const record = await recordOf(stage.tree, 'Person Number0');
    const books = ['family', 'shared/choir'];
    await stage.tree.write({ kind: 'edit' }, (writer) => changeRecord(writer, record, { ...record, books }, 'edit'));
    await deleteAll(firstPeople(2));
    expect((await recordOf(stage.tree, 'Person Number0')).books).toEqual(books);
  });

  it('delete nothing when the device is removed', async () => {
    const { stage, tablet, deleteAll, held } = await book(3);
    await deleteAll(firstPeople(3));
    await endLogin(stage.tree, 'phone');
    await settleDeviceHolds(stage.tree, 'allow-deletes');
    expect([await held(), await tablet.names()]).toEqual([[], firstPeople(3)]);
  });
});

describe('values stripped one card at a time', () => {
  async function stripped() {
    const world = await book(10);
    for (const name of firstPeople(8)) await world.phone.edit(name, { drop: 'TEL', add: ['NOTE:added'] });
    return world;
  }

  it('are held without a gap in their history, and the rest of each edit stands', async () => {
    const { stage, phone, tablet, held } = await stripped();
    expect(await held()).toEqual(firstPeople(8).map((name) => `phone strip ${name}`));
    expect([await phones(phone), await phones(tablet)]).toEqual([2, 10]);
    expect((await tablet.cards()).flatMap(({ text }) => valuesOf(text, 'NOTE')).length).toBe(8);
    expect(spansOf(await recordOf(stage.tree, 'Person Number0'), 'phone')).toEqual(['+441134960010 ..']);
  });

  it.each([
    ['allow-deletes', 2],
    ['restore-missing', 10],
  ])('follow --%s', async (decision, count) => {
    const { stage, phone, tablet } = await stripped();
    await settleDeviceHolds(stage.tree, decision);
    expect([await phones(phone), await phones(tablet)]).toEqual([count, count]);
  });

  it('are no longer held once the device adds them again', async () => {
    const { phone, held } = await stripped();
    const { href, text } = await phone.card('Person Number0');
    await phone.put(href, edited(text, { add: ['TEL:+441134960010'] }));
    expect([(await held()).length, await phones(phone)]).toEqual([7, 3]);
  });

  it('do not include values that were replaced', async () => {
    const { phone, held } = await book(10);
    for (const name of firstPeople(10)) await phone.edit(name, { drop: 'TEL', add: ['TEL:+441134960999'] });
    expect(await held()).toEqual([]);
  });
});

it('a device that uploads its old cards under new REVs takes no newer number away', async () => {
  const { stage, phone, tablet } = await book(12);
  const backup = await phone.cards();
  for (const [n, name] of firstPeople(12).entries())
    await phone.edit(name, { drop: 'TEL', add: [`TEL:+4411349607${10 + n}`] });
  stage.clock.skipDays(2);
  for (const { href, text } of backup)
    await phone.put(href, edited(text, { drop: 'REV', add: ['REV:20250617T115900Z'] }));
  expect((await tablet.cards()).filter(({ text }) => text.includes('+4411349607'))).toHaveLength(12);
});
