import { describe, expect, it } from 'vitest';
import { pictureFor } from '../../src/cli/demo/town/picture.js';
import { perform } from '../../src/operations/catalogue.js';
import { addDays } from '../../src/schema/day.js';
import { memoryTree, vcard } from '../support/trees.js';
import { workspaceOn } from '../support/workspaces.js';

const who = 'ines-varga';
const MOBILE = '+447700900101';
const NEW_MOBILE = '+447700900102';

async function formOn(...lines) {
  const { tree } = memoryTree();
  const workspace = await workspaceOn(tree);
  const call = (operation, input) => perform(workspace, { operation, input, face: 'api' });
  const card = vcard('Ines Varga', ...lines, 'REV:2020-01-01T00:00:00Z');
  await call('import', { files: [{ name: 'a.vcf', bytes: btoa(card) }] });
  const open = async () => {
    const { rows, version } = await call('openForm', { who });
    return {
      change: (field, change, index = 0) => ({
        field,
        row: rows.filter((row) => row.field === field)[index].key,
        ...change,
      }),
      save: (...changes) => call('saveForm', { who, version, changes }),
    };
  };
  const history = async (field, handle = who) => {
    const { facts } = await call('person', { who: handle });
    return facts
      .filter((fact) => fact.field === field)
      .map(({ value, label, from, until }) => [value, label, from && `from ${from.day}`, until && `until ${until.day}`])
      .map((words) => words.filter(Boolean).join(' '));
  };
  return { call, open, history, today: tree.moment().today, ...(await open()) };
}

describe('a form', () => {
  it('ends a value that is typed over, and gives its type and label to the new one', async () => {
    const { change, save, history, today } = await formOn(`item1.TEL;TYPE=CELL:${MOBILE}`, 'item1.X-ABLabel:Boat');
    await save(change('phone', { value: '+44 7700 900102' }));
    expect(await history('phone')).toEqual([`${MOBILE} Boat until ${today}`, `${NEW_MOBILE} Boat from ${today}`]);
  });

  it.each([-400, 30])('hands over from the old value to the new %i days from today', async (days) => {
    const { change, save, history, today } = await formOn(`TEL:${MOBILE}`);
    const day = addDays(today, days);
    await save(change('phone', { value: NEW_MOBILE, from: day }));
    expect(await history('phone')).toEqual([`${MOBILE} until ${day}`, `${NEW_MOBILE} from ${day}`]);
  });

  it('changes a type or a date without starting a new value, even of a number that it would refuse', async () => {
    const { change, save, history } = await formOn('item1.TEL:*31#', 'item1.X-ABLabel:Boat');
    await save(change('phone', { types: ['work'], from: '2015' }));
    expect(await history('phone')).toEqual(['*31# work from 2015-01-01']);
  });

  it('corrects a planned value, and takes one out, leaving no trace', async () => {
    const { save, open, history } = await formOn('TITLE:Clerk');
    await save({ field: 'title', value: 'Mayr', from: '2090' });
    const second = await open();
    await second.save(second.change('title', { value: 'Mayor' }, 1));
    expect(await history('title')).toEqual(['Clerk until 2090-01-01', 'Mayor from 2090-01-01']);
    const third = await open();
    await third.save(third.change('title', { remove: true }, 1));
    expect(await history('title')).toEqual(['Clerk']);
  });

  it('takes an address with parts missing, and keeps a semicolon within its part', async () => {
    const { save, call } = await formOn();
    const parts = ['', '', 'Flat 2; rear', 'Leeds', '', '', ''];
    await save({ field: 'address', parts });
    expect((await call('openForm', { who })).rows.find(({ field }) => field === 'address').parts).toEqual(parts);
  });

  it("keeps a name's parts in step with it", async () => {
    const { change, save, history, today } = await formOn();
    await save(change('name', { value: 'Ines Lind' }));
    expect((await history('name-parts')).at(-1)).toBe(`Lind, Ines from ${today}`);
  });

  it('makes a contact in one run, whose values have no start', async () => {
    const { call, history } = await formOn();
    const changes = [
      { field: 'name', value: 'Omar Lind' },
      { field: 'phone', value: MOBILE, types: ['cell'] },
      { field: 'photo', value: pictureFor(1) },
    ];
    expect(await call('saveForm', { book: 'family', changes })).toMatchObject({ books: ['family'], run: 2 });
    expect(await history('phone', 'omar-lind')).toEqual([`${MOBILE} cell`]);
    expect(await history('photo', 'omar-lind')).toEqual([expect.stringMatching(/^blobs\/\w+\.png$/)]);
  });

  it.each([
    [{ field: 'email', value: 'nobody' }, /email/],
    [{ field: 'photo', value: 'package.json' }, /A photo must be a JPEG/],
    [{ field: 'photo', value: btoa('<svg xmlns="http://www.w3.org/2000/svg"/>') }, /A photo must be a JPEG/],
    [{ field: 'address', parts: ['', ' '] }, /The address is empty/],
    [{ field: 'note' }, /has no value/],
  ])('saves nothing if it holds %j', async (wrong, message) => {
    const { save, history } = await formOn();
    await expect(save({ field: 'phone', value: MOBILE }, wrong)).rejects.toThrow(message);
    expect(await history('phone')).toEqual([]);
  });
});

describe('a stale form', () => {
  it('is refused if its contact was merged into another meanwhile', async () => {
    const { call, save, history } = await formOn('TEL:1', 'TEL:2');
    await call('addContact', { name: 'Bo Ek', values: [{ field: 'birthday', value: '1980-01-02' }] });
    await call('mergeContacts', { who: 'bo-ek', other: who });
    await expect(save({ field: 'birthday', value: '1990-03-04' })).rejects.toMatchObject({ code: 'stale' });
    expect(await history('birthday', 'bo-ek')).toEqual(['1980-01-02']);
  });

  it('is merged with a change to another value', async () => {
    const { call, change, save } = await formOn(`TEL:${MOBILE}`);
    await call('editContact', { who, values: [{ field: 'email', value: 'ines@x.example' }] });
    await save(change('phone', { value: NEW_MOBILE }));
    expect(await call('person', { who })).toMatchObject({ emails: ['ines@x.example'], phones: [NEW_MOBILE] });
  });

  it.each([
    ['changes', 'title', (form) => form.change('title', { value: 'Judge' })],
    ['removes', 'title', (form) => form.change('title', { remove: true })],
    ['adds a rival to', 'note', () => ({ field: 'note', value: 'Judge' })],
  ])('is refused if it %s a %s that changed meanwhile', async (_, field, changeIn) => {
    const form = await formOn('TITLE:Clerk');
    await form.call('editContact', { who, values: [{ field, value: 'Mayor' }] });
    await expect(form.save(changeIn(form))).rejects.toMatchObject({ code: 'stale', details: ['It is now Mayor'] });
    expect((await form.history(field)).at(-1)).toBe(`Mayor from ${form.today}`);
  });
});

describe('restoring one value', () => {
  it('puts a number back beside the current one', async () => {
    const { call, change, save } = await formOn(`TEL:${MOBILE}`);
    await save(change('phone', { value: NEW_MOBILE, from: '2021' }));
    await call('restoreValue', { who, field: 'phone', value: MOBILE });
    expect((await call('person', { who })).phones.toSorted()).toEqual([MOBILE, NEW_MOBILE]);
  });

  it('puts a title back in place of the current one', async () => {
    const { call, change, save, history, today } = await formOn('TITLE:Clerk');
    await save(change('title', { value: 'Mayor', from: '2021' }));
    await call('restoreValue', { who, field: 'title', value: 'Clerk' });
    expect(await history('title')).toEqual([
      'Clerk until 2021-01-01',
      `Mayor from 2021-01-01 until ${today}`,
      `Clerk from ${today}`,
    ]);
  });
});
