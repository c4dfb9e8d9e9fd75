import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { holdsOn, stated } from '../../../src/history/facts/fact.js';
import { editRecord, findEditable } from '../../../src/operations/editing/edit.js';
import { temporaryFolder } from '../../support/folders.js';
import { load, memoryTree, recordOf, spansOf, vcard } from '../../support/trees.js';

const TODAY = '2025-06-15';
const bound = (year) => year && stated(year.length === 4 ? `${year}-01-01` : year);
const selectors = (typed = []) => [typed].flat().map((one) => ({ field: one.split('=')[0], text: one.split('=')[1] }));

/** Ines with these lines, and a way to edit her as the options of `edit` do. */
async function ines(lines = [], settings = {}) {
  const { tree, clock } = memoryTree(settings);
  await load(tree, vcard('Ines Varga', ...lines));
  function edit({ from, until, end, remove, identity, ...fields }) {
    const values = Object.entries(fields).map(([field, text]) => ({
      field,
      ...(typeof text === 'string' ? { text } : text),
    }));
    const request = {
      values,
      identity,
      ends: selectors(end),
      removals: selectors(remove),
      dates: { from: bound(from), until: bound(until) },
    };
    return tree.write({ kind: 'edit' }, async (writer) =>
      editRecord(writer, await findEditable(writer, 'ines-varga'), request),
    );
  }
  return { tree, clock, edit };
}

const spans = (record, field) =>
  spansOf(record, field).map((span) => span.replaceAll('-01-01', '').replaceAll(TODAY, 'today'));
const dated = (name, value, from, until) =>
  `${name}${from ? `;X-VALID-FROM=${from}` : ''}${until ? `;X-VALID-UNTIL=${until}` : ''}:${value}`;
const CAREER = [dated('TITLE', 'A', '2010', '2020'), dated('TITLE', 'B', '2020')];

it.each([
  ['begins today', ['TITLE:A'], [{ title: 'B' }], ['A ..today', 'B today..']],
  ['ends its predecessor on its first day', ['TITLE:A'], [{ title: 'B', from: '2020' }], ['A ..2020', 'B 2020..']],
  ['can be planned', ['TITLE:A'], [{ title: 'B', from: '2030' }], ['A ..2030', 'B 2030..']],
  [
    'gives way to one that is planned',
    ['TITLE:A'],
    [{ title: 'C', from: '2030' }, { title: 'B' }],
    ['A ..today', 'B today..2030', 'C 2030..'],
  ],
  ['fills in the past', CAREER, [{ title: 'C', from: '2015' }], ['A 2010..2015', 'B 2020..', 'C 2015..2020']],
  [
    'leaves the present alone',
    ['TITLE:A'],
    [{ title: 'B', from: '2015', until: '2018' }],
    ['A 2018..', 'B 2015..2018'],
  ],
  [
    'interrupts another',
    CAREER,
    [{ title: 'C', from: '2012', until: '2013' }],
    ['A 2010..2012', 'A 2013..2020', 'B 2020..', 'C 2012..2013'],
  ],
  [
    'takes its predecessor along when it is put off',
    CAREER,
    [{ title: 'B', from: '2022' }],
    ['A 2010..2022', 'B 2022..'],
  ],
  [
    'shortens its predecessor when it is moved up',
    CAREER,
    [{ title: 'B', from: '2018' }],
    ['A 2010..2018', 'B 2018..'],
  ],
  [
    'comes back as a second spell',
    CAREER,
    [{ title: 'A', from: '2024' }],
    ['A 2010..2020', 'A 2024..', 'B 2020..2024'],
  ],
  ['put back on the same day never stopped', ['TITLE:A'], [{ title: 'B' }, { title: 'A' }], ['A ..']],
  ['that is removed hands its days back', ['TITLE:A'], [{ title: 'B', from: '2030' }, { remove: 'title=B' }], ['A ..']],
  ['can lose its dates', [dated('TITLE', 'A', '2010', '2020')], [{ title: 'A', from: null, until: null }], ['A ..']],
])('a title %s', async (_, lines, edits, expected) => {
  const { edit } = await ines(lines);
  let record;
  for (const request of edits) record = await edit(request);
  expect(spans(record, 'title')).toEqual(expected);
});

it('never leaves a day with two titles', async () => {
  const year = fc.option(fc.integer({ min: 2022, max: 2029 }).map(String), { nil: undefined, freq: 2 });
  const request = fc.oneof(
    { weight: 5, arbitrary: fc.record({ title: fc.constantFrom('A', 'B', 'C'), from: year, until: year }) },
    { weight: 1, arbitrary: fc.record({ end: fc.constantFrom('title=A', 'title'), until: year }) },
    { weight: 1, arbitrary: fc.record({ remove: fc.constantFrom('title=A', 'title=B') }) },
  );
  const days = [TODAY, ...Array.from({ length: 10 }, (_, n) => `${2021 + n}-02-01`)];
  const property = fc.asyncProperty(fc.array(request, { maxLength: 7 }), async (requests) => {
    const { edit } = await ines(['TITLE:A']);
    for (const one of requests) {
      const { facts } = await edit(one).catch((error) => (error.hint ? { facts: [] } : Promise.reject(error)));
      for (const day of days)
        expect(facts.filter((fact) => fact.property.name === 'TITLE' && holdsOn(fact, day)).length).toBeLessThan(2);
    }
  });
  await fc.assert(property, { seed: 6, numRuns: 300 });
});

it.each([
  ['is added beside others', [{ email: 'B@x.example' }], ['a@x.example ..', 'b@x.example today..']],
  ['is re-dated', [{ email: 'a@x.example', from: '2019' }], ['a@x.example 2019..']],
  ['is ended in the future', [{ end: 'email', until: '2030' }], ['a@x.example ..2030']],
  [
    'is exchanged on a day',
    [{ end: 'email', email: 'b@x.example', from: '2030' }],
    ['a@x.example ..2030', 'b@x.example 2030..'],
  ],
  ['ended and put back never stopped', [{ end: 'email' }, { email: 'a@x.example' }], ['a@x.example ..']],
  [
    'added and ended on one day was a mistake',
    [{ email: 'b@x.example' }, { end: 'email=B@x.example' }],
    ['a@x.example ..'],
  ],
  [
    'may have ended before we saw it',
    [{ email: 'b@x.example' }, { end: 'email=b@x.example', until: '2020' }],
    ['a@x.example ..', 'b@x.example ..2020'],
  ],
  ['is removed', [{ remove: 'email' }], []],
])('an email %s', async (_, edits, expected) => {
  const { edit } = await ines(['EMAIL:a@x.example']);
  let record;
  for (const request of edits) record = await edit(request);
  expect(spans(record, 'email')).toEqual(expected);
});

it('makes no run of an edit that changes nothing, and moves the REV with one that does', async () => {
  const { tree, edit } = await ines(['EMAIL;TYPE=WORK:a@x.example', 'TITLE:A', 'ORG:Acme;Sales']);
  const before = await recordOf(tree, 'Ines');
  expect(
    await edit({ email: { text: 'a@x.example', types: ['work'] }, title: 'A', org: 'acme', name: 'Ines Varga' }),
  ).toEqual(before);
  const after = await edit({ email: { text: 'a@x.example', label: 'Desk' }, title: 'B' });
  expect([after.rev > before.rev, after.runs.length, after.contact.emails]).toEqual([
    true,
    2,
    [{ address: 'a@x.example', type: 'work', note: 'Desk' }],
  ]);
});

it.each([
  [{ email: 'nobody' }, 'not a valid email'],
  [{ phone: '123' }, 'not a valid phone'],
  [{ phone: 'call me' }, 'not a valid phone'],
  [{ url: 'ftp://x.example' }, 'not a valid website'],
  [{ service: 'github:ines' }, 'not a valid website'],
  [{ address: '1 Mill Lane, Leeds, LS1, England' }, 'not a valid country'],
  [{ address: '1 Mill Lane' }, 'not a valid postal'],
  [{ birthday: '1984-02-30' }, 'not a valid birthday'],
  [{ birthday: '1012' }, 'not a valid birthday'],
  [{ orcid: '0000-0002-1825-0098' }, 'not a valid ORCID'],
  [{ atproto: 'ines' }, 'not a valid AT Protocol handle'],
  [{ feed: { text: 'https://x.example/f', types: ['gopher'] } }, 'not a valid feed type'],
  [{ title: ' ' }, 'is empty'],
  [{ photo: 'no-such-file.jpg' }, 'no such file'],
  [{ department: 'Sales' }, 'needs an organisation'],
  [{ title: 'A', from: '2020', until: '2020' }, 'on no day'],
  [{ end: 'email' }, 'more than one email'],
  [{ end: 'phone' }, 'has no phone'],
  [{ end: 'name', until: '2030' }, 'no name on 2030'],
])('refuses %j and keeps nothing of the edit', async (request, message) => {
  const { tree, edit } = await ines(['EMAIL:a@x.example', 'EMAIL:b@x.example']);
  const before = await recordOf(tree, 'Ines');
  await expect(edit({ nickname: 'Nessa', ...request })).rejects.toThrow(message);
  expect(await recordOf(tree, 'Ines')).toEqual(before);
});

it.each([
  ['GB', '0113 496 0001', '+441134960001'],
  [undefined, '0113 496 0001', '01134960001'],
  [undefined, '+44 (0)113 496 0001 ext. 7', '+441134960001 x7'],
  ['GB', '5551', '5551'],
])('reads in region %s the number %s', async (region, phone, stored) => {
  expect(spans(await (await ines([], { region })).edit({ phone }), 'phone')).toEqual([`${stored} today..`]);
});

it.each([
  ['N:Varga;Ines;;;', 'Ines Lind', 'Lind;Ines;;;'],
  ['N:de Varga;Ines;;Dr.;PhD', 'Dr. Nessa de Varga, PhD', 'de Varga;Nessa;;Dr.;PhD'],
  ['N:Varga;Ines;;;', 'Lind, Ines', 'Lind;Ines;;;'],
])('keeps %s in step with the name %s', async (line, name, parts) => {
  const { edit } = await ines([line]);
  await edit({ name, from: '2020' });
  const { facts } = await edit({ name, from: '2022' });
  const all = facts.filter(({ property }) => property.name === 'N');
  expect(all.map(({ property, from, until }) => [property.value, from?.day, until?.day])).toEqual([
    [line.slice(2), undefined, '2022-01-01'],
    [parts, '2022-01-01', undefined],
  ]);
});

const posts = ({ contact }) =>
  contact.organizations
    .map(
      ({ name, department, title, range }) =>
        `${[name, department, title].filter(Boolean)} ${range?.from?.slice(0, 4) ?? ''}..${range?.until?.slice(0, 4) ?? ''}`,
    )
    .sort();

it.each([
  [{ title: 'Boss', from: '2022' }, ['Acme,Boss 2022..', 'Acme,Clerk 2020..2022']],
  [
    { org: 'Acme', title: 'Boss', from: '2022', until: '2023' },
    ['Acme,Boss 2022..2023', 'Acme,Clerk 2020..2022', 'Acme,Clerk 2023..'],
  ],
  [{ org: 'Acme', title: 'Intern', from: '2018' }, ['Acme,Clerk 2020..', 'Acme,Intern 2018..2020']],
  [{ org: 'Acme', title: 'Clerk', from: '2021' }, ['Acme,Clerk 2021..']],
  [{ org: 'Acme', from: '2015' }, ['Acme,Clerk 2015..']],
  [{ department: 'Sales', from: '2022' }, ['Acme,Clerk 2020..2022', 'Acme,Sales,Clerk 2022..']],
  [{ org: 'Beta', title: 'Boss', from: '2030' }, ['Acme,Clerk 2020..2030', 'Beta,Boss 2030..']],
  [{ end: 'org', until: '2022' }, ['Acme,Clerk 2020..2022']],
])("applies %j alike to a phone's card and to a V1 post", async (request, expected) => {
  for (const group of ['', 'org1.']) {
    const { edit } = await ines([dated(`${group}ORG`, 'Acme', '2020'), dated(`${group}TITLE`, 'Clerk', '2020')]);
    expect(posts(await edit(request)), group).toEqual(expected);
  }
});

it('asks which of two posts a title is for, and ends a department alone', async () => {
  const { edit } = await ines(['org1.ORG:Acme;Sales', 'org1.TITLE:Clerk', 'org2.ORG:Choir']);
  await expect(edit({ title: 'Alto' })).rejects.toMatchObject({ details: ['Acme', 'Choir'] });
  await edit({ org: 'Choir', title: 'Alto', from: '2020' });
  expect(posts(await edit({ end: 'department', until: '2022' }))).toEqual([
    'Acme,Clerk 2022..',
    'Acme,Sales,Clerk ..2022',
    'Choir ..2020',
    'Choir,Alto 2020..',
  ]);
});

it('sets services, feeds and identities as V1 has them', async () => {
  const { edit, clock } = await ines();
  await edit({
    service: { text: 'https://git.example/iv', types: ['git'], username: 'iv', preferred: true },
    feed: { text: 'https://x.example/rss.xml', label: 'Blog' },
    atproto: { text: '@Ines.example', types: ['bluesky'] },
    identity: { handle: 'ines.example', did: 'did:plc:abc' },
  });
  const { contact } = await edit({
    atproto: { text: 'ines.example', types: ['tangled'] },
    feed: { text: 'https://x.example/rss.xml', types: ['atom'] },
  });
  expect(contact).toMatchObject({
    services: [{ url: 'https://git.example/iv', kind: 'git', handle: 'iv', primary: true }],
    feeds: [{ type: 'atom', url: 'https://x.example/rss.xml', name: 'Blog' }],
    atproto: { handle: 'ines.example', did: 'did:plc:abc', services: [{ type: 'bluesky' }, { type: 'tangled' }] },
  });
  clock.skipDays(1);
  expect((await edit({ atproto: 'varga.example' })).contact.atproto).toEqual({ handle: 'varga.example', services: [] });
  clock.skipDays(1);
  expect((await edit({ end: ['atproto', 'feed=Blog'] })).contact).not.toHaveProperty('atproto');
});

it('keeps a photo from a file in the store', async () => {
  const [{ tree, edit }, photo, bytes] = [
    await ines(),
    join(temporaryFolder(), 'me.png'),
    Buffer.from('\x89PNG pixels', 'latin1'),
  ];
  writeFileSync(photo, bytes);
  const { blob } = (await edit({ photo })).facts.at(-1);
  expect(Buffer.from(await tree.read(({ data }) => data.getBlob(blob)))).toEqual(bytes);
});

it("ends a category that is only a place on a group's card", async () => {
  const { tree, edit } = await ines();
  await load(tree, vcard('Choir', 'X-ADDRESSBOOKSERVER-KIND:group', 'X-ADDRESSBOOKSERVER-MEMBER:urn:uuid:ines-varga'));
  await edit({ end: 'category=choir' });
  expect(spans(await recordOf(tree, 'Choir'), 'member')).toEqual(['urn:uuid:ines-varga ..today']);
});
