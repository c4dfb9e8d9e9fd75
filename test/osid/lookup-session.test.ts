import { expect, it } from 'vitest';
import { changeRecord, deleteRecord } from '../../src/books/records/change.js';
import { callByCall } from '../../src/osid/access.js';
import { openLookupSession } from '../../src/osid/lookup-session.js';
import { load, vcard } from '../support/trees.js';
import { codeOf, DESK, shown, stage } from './stage.js';

const INES = ['Ines email/work', 'Ines email', 'Ines phone/work/cell', 'Ines postal/home', 'Ines service/github'];
const OMAR = ['Omar email/work', 'Omar url'];

it('knows its address book and its place in the tree', async () => {
  const { lookup, access } = await stage();
  expect([lookup.getAddressBookId(), lookup.canLookupContacts()]).toEqual(['work', true]);
  expect(await lookup.getAddressBook()).toEqual({
    id: 'work',
    displayName: 'work',
    parentId: '/',
    childIds: ['work/clients'],
  });
  expect(await openLookupSession(access, '').getAddressBook()).toMatchObject({
    id: '/',
    parentId: null,
    childIds: ['work', 'workshop'],
  });
  expect(await codeOf(openLookupSession(access, 'gone').getAddressBook())).toBe('OPERATION_FAILED');
});

it('gives a contact as plain data, with an end date that is inclusive', async () => {
  const { lookup, oldDesk, ines } = await stage();
  expect(await lookup.getContact(oldDesk.id)).toEqual({
    id: oldDesk.id,
    referenceId: ines,
    handle: 'ines-varga',
    name: 'Ines Varga',
    addressId: DESK,
    address: 'Desk@acme.example',
    genusType: 'email/work',
    label: null,
    preferred: false,
    startDate: '2019-01-01',
    endDate: '2020-12-31',
    isEffective: false,
    addressBookIds: ['work'],
    records: {
      v1: { address: 'Desk@acme.example', type: 'work', range: { from: '2019-01-01', until: '2021-01-01' } },
      vcard: 'EMAIL;TYPE=work:Desk@acme.example',
    },
  });
});

it('includes the books below it when federated, and not when isolated', async () => {
  const { lookup, newDesk } = await stage();
  expect(await shown(lookup.getContacts())).toEqual([...INES, ...OMAR]);
  lookup.useIsolatedAddressBookView();
  expect(await shown(lookup.getContacts())).toEqual(INES);
  expect(await codeOf(lookup.getContact(newDesk.id))).toBe('NOT_FOUND');
  lookup.useFederatedAddressBookView();
  expect(await lookup.getContact(newDesk.id)).toEqual(newDesk);
});

it('shows only what holds today in the effective view, whatever the method', async () => {
  const { lookup, oldDesk } = await stage();
  lookup.useEffectiveContactView();
  expect(await shown(lookup.getContacts())).toEqual([...INES.slice(1), OMAR[0]]);
  expect(await lookup.getContactsForAddressOnDate(DESK, '2019', '2020')).toEqual([]);
  expect(await codeOf(lookup.getContact(oldDesk.id))).toBe('NOT_FOUND');
  lookup.useAnyEffectiveContactView();
  expect(await lookup.getContact(oldDesk.id)).toEqual(oldDesk);
});

it('answers a list of ids in order and with its duplicates when plenary, or fails', async () => {
  const { lookup, oldDesk, newDesk } = await stage();
  lookup.usePlenaryContactView();
  expect(await lookup.getContactsByIds([newDesk.id, oldDesk.id, newDesk.id])).toEqual([newDesk, oldDesk, newDesk]);
  expect(await codeOf(lookup.getContactsByIds([newDesk.id, 'nobody.1']))).toBe('NOT_FOUND');
  lookup.useComparativeContactView();
  expect(await lookup.getContactsByIds([newDesk.id, 'nobody.1', newDesk.id])).toEqual([newDesk]);
  expect(await codeOf(lookup.getContact('nobody.1'))).toBe('NOT_FOUND');
});

it('takes derived genus types in only when asked by parent', async () => {
  const { lookup } = await stage();
  expect(await shown(lookup.getContactsByGenusType('email'))).toEqual(['Ines email']);
  expect(await shown(lookup.getContactsByParentGenusType('email'))).toEqual([INES[0], INES[1], OMAR[0]]);
  expect(await shown(lookup.getContactsByParentGenusType('phone/cell'))).toEqual([INES[2]]);
  expect(await shown(lookup.getContactsByGenusType('phone/cell/work'))).toEqual([INES[2]]);
  expect(await lookup.getContactsByGenusType('pigeon')).toEqual([]);
});

it('finds contacts by the records that they offer', async () => {
  const { lookup } = await stage();
  expect(await shown(lookup.getContactsByRecordType('v1'))).toEqual([INES[0], INES[1], INES[4], ...OMAR]);
  expect(await lookup.getContactsByRecordType('vcard')).toHaveLength(7);
  for (const type of ['toString', '']) expect(await lookup.getContactsByRecordType(type)).toEqual([]);
});

it.each([
  ['2019-01-01', '2020-12-31', ['Ines email/work']],
  ['2020-12-31', '2020-12-31', ['Ines email/work']],
  ['2018-12-31', '2019-06-01', []],
  ['2020-12-31', '2021-01-01', []],
  [new Date('2021-01-01T00:00:00Z'), '2040', ['Omar email/work']],
])('counts from %s to %s only what holds throughout', async (from, to, expected) => {
  const { lookup } = await stage();
  expect(await shown(lookup.getContactsForAddressOnDate(DESK, from, to))).toEqual(expected);
});

const IN_2020 = ['2020-01-01', '2020-12-31'];
const queries = ({ ines, omar }) => [
  ['getContactsOnDate', IN_2020, INES],
  ['getContactsByGenusTypeOnDate', ['email/work', ...IN_2020], [INES[0]]],
  ['getContactsForReference', [omar], OMAR],
  ['getContactsForReferenceOnDate', [omar, '2022', '2023'], [OMAR[0]]],
  ['getContactsByGenusTypeForReference', [omar, 'url'], [OMAR[1]]],
  ['getContactsByGenusTypeForReferenceOnDate', [ines, 'email', ...IN_2020], [INES[1]]],
  ['getContactsForAddress', [DESK], [INES[0], OMAR[0]]],
  ['getContactsForAddressOnDate', [DESK, ...IN_2020], [INES[0]]],
  ['getContactsByGenusTypeForAddress', [DESK, 'email/work'], [INES[0], OMAR[0]]],
  ['getContactsByGenusTypeForAddressOnDate', [DESK, 'email/work', '2022', '2023'], [OMAR[0]]],
  ['getContactsForReferenceAndAddress', [ines, DESK], [INES[0]]],
  ['getContactsForReferenceAndAddressOnDate', [ines, DESK, ...IN_2020], [INES[0]]],
  ['getContactsByGenusTypeForReferenceAndAddress', [omar, DESK, 'email/work'], [OMAR[0]]],
  ['getContactsByGenusTypeForReferenceAndAddressOnDate', [ines, DESK, 'email/work', ...IN_2020], [INES[0]]],
];

it('narrows each query by every one of its arguments', async () => {
  const world = await stage();
  for (const [method, args, expected] of queries(world)) {
    expect(await shown(world.lookup[method](...args)), method).toEqual(expected);
    const isDated = method.endsWith('OnDate');
    for (const index of args.slice(0, isDated ? -2 : undefined).keys())
      expect(await world.lookup[method](...args.with(index, 'other')), method).toEqual([]);
    if (isDated && method !== 'getContactsOnDate' && !method.endsWith('TypeForReferenceOnDate'))
      expect(await world.lookup[method](...args.slice(0, -2), '1990', '2040'), method).toEqual([]);
  }
});

it('refuses a null argument, a period that runs backwards and a day that never was', async () => {
  const world = await stage();
  const single = [
    'getContact',
    'getContactsByIds',
    'getContactsByGenusType',
    'getContactsByParentGenusType',
    'getContactsByRecordType',
  ];
  for (const [method, args] of [...queries(world), ...single.map((name) => [name, ['x']])]) {
    for (const index of args.keys()) {
      for (const nothing of [null, undefined])
        expect(await codeOf(world.lookup[method](...args.with(index, nothing))), method).toBe('NULL_ARGUMENT');
    }
    for (const period of method.endsWith('OnDate')
      ? [
          ['2021', '2020'],
          ['2020', '2023-02-31'],
        ]
      : [])
      expect(await codeOf(world.lookup[method](...args.slice(0, -2), ...period)), method).toBe('INVALID_ARGUMENT');
  }
});

it('finds every contact by its own address id', async () => {
  const lookup = openLookupSession((await stage()).access, '');
  const all = await lookup.getContacts();
  expect(all.map(({ addressId }) => addressId)).toContain('phone:+441134960001');
  for (const point of all) expect(await lookup.getContactsForAddress(point.addressId)).toContainEqual(point);
});

it("ends a deleted person's contacts on the day of the deletion", async () => {
  const { tree, lookup, omar } = await stage();
  await tree.write({ kind: 'edit' }, async (writer) => deleteRecord(writer, await writer.record(omar), 'edit'));
  expect(await lookup.getContactsForReference(omar)).toMatchObject([{ endDate: '2025-06-14', isEffective: false }]);
});

it('follows a merge when comparative, and not when plenary', async () => {
  const { tree, lookup, oldDesk, ines } = await stage();
  await load(tree, vcard('I. Varga', 'EMAIL;X-VALID-FROM=2019;X-VALID-UNTIL=2020:desk@acme.example'), { book: 'work' });
  const [twin] = await lookup.getContactsForAddress(DESK);
  await tree.write({ kind: 'edit' }, async (writer) => {
    const record = await writer.record(twin.referenceId);
    await changeRecord(writer, record, { ...record, mergedInto: ines, effective: { until: writer.today } }, 'edit');
  });
  expect(await lookup.getContact(twin.id)).toEqual(oldDesk);
  expect(await shown(lookup.getContactsForReference(twin.referenceId))).toEqual(INES);
  lookup.usePlenaryContactView();
  expect(await codeOf(lookup.getContact(twin.id))).toBe('NOT_FOUND');
});

it("reports the store's failure as OPERATION_FAILED, with its cause", async () => {
  const cause = new Error('the disk is gone');
  const lookup = openLookupSession(callByCall({ read: () => Promise.reject(cause) }), '');
  await expect(lookup.getContacts()).rejects.toMatchObject({ code: 'OPERATION_FAILED', cause });
});
