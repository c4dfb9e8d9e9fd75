import { describe, expect, it } from 'vitest';
import { load, recordOf, spansOf, vcard } from '../support/trees.js';
import { edited, nameIn, served, valuesOf, WITH_DATA } from './stage.js';

const [INES, OMAR] = ['Ines Varga', 'Omar Lind'];
const uidsOn = async (device) =>
  Object.fromEntries((await device.cards()).map(({ text }) => [nameIn(text), valuesOf(text, 'UID')[0]]));

describe('two cards with one UID', () => {
  it('are both kept when a device writes them, and the second gets a UID of its own', async () => {
    const stage = await served();
    const phone = await stage.device('phone');
    await phone.put('1.vcf', vcard(INES, 'UID:one'));
    await phone.put('2.vcf', vcard(OMAR, 'UID:ONE'));
    const uids = await uidsOn(phone);
    expect(uids).toEqual({ [INES]: 'one', [OMAR]: expect.not.stringMatching(/^one$/i) });

    expect((await phone.put('2.vcf', vcard(OMAR, 'UID:ONE', 'TEL:111'))).status).toBe(204);
    expect(await uidsOn(phone)).toEqual(uids);
    expect(spansOf(await recordOf(stage.tree, INES), 'phone')).toEqual([]);
  });

  it.each([false, true])('differ for a device that sees both their books (read-only: %s)', async (readOnly) => {
    const stage = await served();
    await load(stage.tree, vcard(INES, 'UID:one'), { book: 'shared/home' });
    await load(stage.tree, vcard(OMAR, 'UID:one'), { book: 'shared/work' });
    const [both, work] = [
      await stage.device('both', { readOnly }),
      await stage.device('work', { book: 'shared/work' }),
    ];
    const uids = await uidsOn(both);
    expect(uids).toEqual({ [INES]: 'one', [OMAR]: expect.not.stringMatching(/^one$/) });
    expect(await uidsOn(both)).toEqual(uids);
    expect(await uidsOn(work)).toEqual({ [OMAR]: 'one' });
  });

  it('leave the UID with the card that the device has, and an edit goes to the right one', async () => {
    const stage = await served([vcard(INES, 'UID:one')]);
    const phone = await stage.device('phone');
    const { token } = await phone.changes('', WITH_DATA);
    await load(stage.tree, vcard(OMAR, 'UID:one'), { book: 'shared/work' });
    const { rows } = await phone.changes(token, WITH_DATA);
    expect(rows.map(({ text }) => nameIn(text))).toEqual([OMAR]);
    await phone.put(rows[0].href, edited(rows[0].text, { add: ['TEL:111'] }));
    expect(valuesOf((await phone.card(OMAR)).text, 'TEL')).toEqual(['111']);
    expect((await uidsOn(phone))[INES]).toBe('one');
  });
});

describe("a write over a person's card, with another UID", () => {
  async function writtenOver(card) {
    const stage = await served([vcard(INES, 'TEL:111', 'EMAIL:ines@x.example')]);
    const phone = await stage.device('phone');
    const { href, etag } = await phone.card(INES);
    const before = await recordOf(stage.tree, INES);
    const reply = await phone.put(href, card, { 'if-match': etag });
    return { reply, before, after: await recordOf(stage.tree, before.id) };
  }

  it.each([
    ['another name', vcard(OMAR, 'TEL:222')],
    ['another name and the same phone', vcard(OMAR, 'TEL:111')],
    ['the same name and no phone or email in common', vcard(INES, 'UID:namesake', 'TEL:222')],
  ])('is refused with %s, and joins no histories', async (_, card) => {
    const { reply, before, after } = await writtenOver(card);
    expect(reply).toMatchObject({ status: 409, text: expect.stringContaining('no-uid-conflict') });
    expect(after).toEqual(before);
  });

  it('is an edit if it is the same person', async () => {
    const { reply, after } = await writtenOver(vcard(INES, 'UID:its-own', 'TEL:111', 'TEL:222'));
    expect(reply.status).toBe(204);
    expect(spansOf(after, 'phone')).toHaveLength(2);
  });
});
