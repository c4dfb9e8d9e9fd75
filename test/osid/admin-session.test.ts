import { expect, it } from 'vitest';
import { RECORDS } from '../../src/books/tree/tables.js';
import { within } from '../../src/osid/access.js';
import { openAdminSession } from '../../src/osid/admin-session.js';
import { recordOf, spansOf } from '../support/trees.js';
import { codeOf, DESK, stage } from './stage.js';

const NEW = 'email:new@example.org';
const hints = (admin) => [
  admin.canCreateContacts(),
  admin.canUpdateContacts(),
  admin.canDeleteContacts(),
  admin.canManageContactAliases(),
  admin.canCreateContactWithRecordTypes([]),
];

it('knows its book and what may be done in it', async () => {
  const { admin } = await stage();
  expect([admin.getAddressBookId(), (await admin.getAddressBook()).id]).toEqual(['work', 'work']);
  expect(hints(admin)).toEqual([true, true, true, true, true]);
  expect([['v1', 'vcard'], ['ldif']].map(admin.canCreateContactWithRecordTypes)).toEqual([true, false]);
});

it('denies every change when read-only, and says so beforehand', async () => {
  const { access, admin: other, ines, newDesk } = await stage();
  const admin = openAdminSession(access, 'work', true);
  const form = await other.getContactFormForUpdate(newDesk.id);
  expect(hints(admin)).toEqual([false, false, false, false, false]);
  const calls = [
    admin.getContactFormForCreate(NEW, ines, []),
    admin.createContact(form),
    admin.getContactFormForUpdate(newDesk.id),
    admin.updateContact(form),
    admin.deleteContact(newDesk.id),
    admin.aliasContact(newDesk.id, 'a'),
  ];
  expect(new Set(await Promise.all(calls.map(codeOf)))).toEqual(new Set(['PERMISSION_DENIED']));
});

it('creates a contact that holds from today, or on the days given', async () => {
  const { tree, admin, lookup, ines } = await stage();
  const form = await admin.getContactFormForCreate(NEW, ines, ['v1']);
  expect(form).toMatchObject({
    isForUpdate: false,
    metadata: { startDate: { value: '2025-06-15' }, username: { readOnly: true } },
  });
  const created = await admin.createContact(form.set({ genusType: 'email/home', label: 'Cottage', preferred: true }));
  expect(created).toMatchObject({
    genusType: 'email/home',
    label: 'Cottage',
    preferred: true,
    startDate: '2025-06-15',
  });
  expect(await lookup.getContact(created.id)).toEqual(created);
  const past = await admin.getContactFormForCreate('phone:+441134960002', ines, []);
  await admin.createContact(past.set({ startDate: '2010', endDate: '2012-12-31' }));
  expect(spansOf(await recordOf(tree, 'Ines'), 'phone')).toContain('+441134960002 2010-01-01..2013-01-01');
});

it('gives out any kind of address, and an odd one that the book holds', async () => {
  const { access, pia, omar } = await stage();
  const admin = openAdminSession(access, '');
  for (const id of [
    'phone:*31#',
    'postal:;;2 Mill Lane;Leeds;;LS1 4AB;GB',
    'url:https://a.example/b',
    'service:xmpp:o@a.example',
  ])
    expect((await admin.createContact(await admin.getContactFormForCreate(id, omar, []))).addressId).toBe(id);
  const form = await admin.getContactFormForCreate('service:https://social.example/@pia', pia, []);
  const { records } = await admin.createContact(form.set({ genusType: 'service/mastodon', username: '@pia' }));
  expect(records.v1).toMatchObject({ kind: 'activitypub:mastodon', handle: '@pia' });
});

it('has no form for an unknown address, reference, record type or contact', async () => {
  const { admin, ines, pia } = await stage();
  const calls = [
    admin.getContactFormForCreate('email:nonsense', ines, []),
    admin.getContactFormForCreate('pigeon:1', ines, []),
    admin.getContactFormForCreate(NEW, 'nobody', []),
    admin.getContactFormForCreate(NEW, pia, []),
    admin.getContactFormForUpdate(`${pia}.3`),
    admin.deleteContact('nobody.1'),
    admin.aliasContact('nobody.1', 'a'),
  ];
  expect(new Set(await Promise.all(calls.map(codeOf)))).toEqual(new Set(['NOT_FOUND']));
  expect(await codeOf(admin.getContactFormForCreate(NEW, ines, ['ldif']))).toBe('UNSUPPORTED');
  expect(await codeOf(admin.getContactFormForCreate('phone:+441134960002', ines, ['v1']))).toBe('UNSUPPORTED');
});

it('refuses null arguments', async () => {
  const { admin, ines, newDesk } = await stage();
  const calls = [
    admin.getContactFormForCreate(null, ines, []),
    admin.getContactFormForCreate(NEW, null, []),
    admin.getContactFormForCreate(NEW, ines, null),
    admin.createContact(null),
    admin.getContactFormForUpdate(null),
    admin.updateContact(null),
    admin.deleteContact(null),
    admin.aliasContact(null, 'a'),
    admin.aliasContact(newDesk.id, null),
    (async () => admin.canCreateContactWithRecordTypes(null))(),
  ];
  expect(new Set(await Promise.all(calls.map(codeOf)))).toEqual(new Set(['NULL_ARGUMENT']));
});

it.each([
  [{ genusType: 'phone/work' }, 'genusType'],
  [{ genusType: null }, 'genusType'],
  [{ startDate: '2023-02-31' }, 'startDate'],
  [{ startDate: '2020', endDate: '2019-12-31' }, 'endDate'],
  [{ preferred: 'yes' }, 'preferred'],
  [{ username: 'ines' }, 'username'],
  [{ colour: 'red' }, 'colour'],
])('finds %j invalid before it is submitted, and when it is', async (values, element) => {
  const { admin, ines, newDesk } = await stage();
  const form = (await admin.getContactFormForCreate(NEW, ines, [])).set(values);
  expect([form.isValid(), Object.keys(form.getValidationMessages())]).toEqual([false, [element]]);
  expect(await codeOf(admin.createContact(form))).toBe('INVALID_ARGUMENT');
  expect(await codeOf(admin.updateContact((await admin.getContactFormForUpdate(newDesk.id)).set(values)))).toBe(
    'INVALID_ARGUMENT',
  );
});

it('lets a form be tried again until it has succeeded once', async () => {
  const { admin, ines, newDesk } = await stage();
  for (const [form, submit] of [
    [await admin.getContactFormForCreate(NEW, ines, []), admin.createContact],
    [await admin.getContactFormForUpdate(newDesk.id), admin.updateContact],
  ]) {
    expect(await codeOf(submit(form.set({ startDate: 'never' })))).toBe('INVALID_ARGUMENT');
    form.set({ startDate: '2022' });
    expect(await Promise.all([submit(form), submit(form)].map(codeOf))).toEqual(['no error', 'ILLEGAL_STATE']);
    expect(await codeOf(submit(form))).toBe('ILLEGAL_STATE');
  }
});

it('takes only its own forms, each for its own purpose', async () => {
  const { access, admin, ines, newDesk } = await stage();
  const [create, update] = [
    await admin.getContactFormForCreate(NEW, ines, []),
    await admin.getContactFormForUpdate(newDesk.id),
  ];
  const other = openAdminSession(access, 'work');
  const calls = [
    admin.createContact(update),
    admin.updateContact(create),
    other.createContact(create),
    other.updateContact(update),
    admin.createContact({ ...create }),
  ];
  expect(new Set(await Promise.all(calls.map(codeOf)))).toEqual(new Set(['UNSUPPORTED']));
});

it('refuses to say twice what is said already, and takes a second spell', async () => {
  const { admin, ines } = await stage();
  const form = (await admin.getContactFormForCreate(DESK, ines, [])).set({
    genusType: 'email/work',
    startDate: '2020',
  });
  expect(await codeOf(admin.createContact(form))).toBe('INVALID_ARGUMENT');
  expect((await admin.createContact(form.set({ startDate: '2024' }))).startDate).toBe('2024-01-01');
});

it('updates only the elements that were set, and keeps the id', async () => {
  const { admin, lookup, oldDesk } = await stage();
  const [first, second] = [
    await admin.getContactFormForUpdate(oldDesk.id),
    await admin.getContactFormForUpdate(oldDesk.id),
  ];
  expect(first).toMatchObject({
    isForUpdate: true,
    metadata: { endDate: { value: '2020-12-31' }, genusType: { value: 'email/work', required: true } },
  });
  await admin.updateContact(first.set({ label: 'Front desk', startDate: null }));
  await admin.updateContact(second.set({ endDate: '9999-12-31' }));
  expect(await lookup.getContact(oldDesk.id)).toMatchObject({
    label: 'Front desk',
    genusType: 'email/work',
    startDate: null,
    endDate: null,
  });
  await admin.updateContact((await admin.getContactFormForUpdate(oldDesk.id)).set({ endDate: 'now', label: null }));
  expect(await lookup.getContact(oldDesk.id)).toMatchObject({ label: null, endDate: '2025-06-14', isEffective: false });
});

it('finds a deleted contact in no view, and not for a form that was open', async () => {
  const { admin, lookup, newDesk, oldDesk } = await stage();
  const form = await admin.getContactFormForUpdate(newDesk.id);
  await admin.deleteContact(newDesk.id);
  expect(await lookup.getContactsForAddress(DESK)).toEqual([oldDesk]);
  const calls = [lookup.getContact(newDesk.id), admin.deleteContact(newDesk.id), admin.updateContact(form)];
  expect(new Set(await Promise.all(calls.map(codeOf)))).toEqual(new Set(['NOT_FOUND']));
});

it('resolves an alias when comparative, reassigns it, and never takes a primary id for one', async () => {
  const { admin, lookup, oldDesk, newDesk } = await stage();
  await admin.aliasContact(oldDesk.id, 'crm:7');
  expect(await lookup.getContact('crm:7')).toEqual(oldDesk);
  await admin.aliasContact(newDesk.id, 'crm:7');
  expect(await lookup.getContact('crm:7')).toEqual(newDesk);
  expect(await codeOf(admin.aliasContact(newDesk.id, oldDesk.id))).toBe('ALREADY_EXISTS');
  lookup.usePlenaryContactView();
  expect(await codeOf(lookup.getContact('crm:7'))).toBe('NOT_FOUND');
});

it('finds nothing by the alias of an erased record', async () => {
  const { tree, admin, lookup, newDesk, omar } = await stage();
  await admin.aliasContact(newDesk.id, 'crm:7');
  await tree.write({ kind: 'edit' }, async ({ data }) => data.delete(RECORDS, omar));
  expect(await codeOf(lookup.getContact('crm:7'))).toBe('NOT_FOUND');
});

it("keeps nothing of its work in a caller's transaction that fails", async () => {
  const { tree, lookup, newDesk } = await stage();
  const work = tree.write({ kind: 'edit' }, async (writer) => {
    const admin = openAdminSession(within(writer), '');
    await admin.deleteContact(newDesk.id);
    await admin.deleteContact(newDesk.id);
  });
  expect(await codeOf(work)).toBe('NOT_FOUND');
  expect(await lookup.getContact(newDesk.id)).toEqual(newDesk);
});
