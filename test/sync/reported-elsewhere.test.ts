import { expect, it } from 'vitest';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { mirrors, people } from '../support/mirrors.js';
import { recordOf, spansOf, vcard } from '../support/trees.js';

// Each of these has cost users of another sync tool their data or their patience.

const INES = 'Ines Varga';
const dropping = (pattern) => ({ rewrite: (lines) => lines.filter((line) => !pattern.test(line)) });

it('a remote whose URL now points at another, empty book gets a first sync and deletes nothing', async () => {
  const world = await mirrors(people(3));
  const other = new MemoryRemote();
  world.mounts = mounted({ a: [other, { address: 'elsewhere' }], b: world.b });
  const { remotes } = await world.sync();
  expect([other.names().length, world.b.names().length, remotes[0].held]).toEqual([3, 3, []]);
});

it('two sides that are rightly empty raise no alarm', async () => {
  const { sync } = await mirrors([]);
  for (const report of (await sync()).remotes)
    expect([report.error, report.held, report.problems]).toEqual([undefined, [], []]);
});

it.each([1, 12])('a book of %i that answers with an empty listing loses nothing', async (count) => {
  const { a, b, sync } = await mirrors(people(count));
  a.intercept = (operation, perform) => (operation === 'list' ? { complete: true, cards: [], removed: [] } : perform());
  const { remotes } = await sync();
  expect([b.names().length, remotes[0].held]).toEqual([count, []]);
});

it('a card that such a listing hid comes in with the next', async () => {
  const { a, b, sync } = await mirrors(people(2));
  a.add(vcard(INES));
  a.intercept = async (operation, perform) =>
    operation === 'list' ? { ...(await perform()), complete: true, cards: [] } : perform();
  await sync();
  a.intercept = (_, perform) => perform();
  await sync();
  expect(b.names()).toContain(INES);
});

it.each([true, 'silent'])(
  'a card that the server gives its own UID (%s) stays one contact when edited there',
  async (ownUid) => {
    const { a, b, sync, writesOfSync } = await mirrors([vcard(INES, 'BDAY:1984-03-09')], {
      habits: { ownUid, ...dropping(/^BDAY/) },
    });
    b.edit(INES, undefined, 'EMAIL:new@x.example');
    await sync();
    expect([a.names(), b.names()]).toEqual([[INES], [INES]]);
    expect(['UID', 'EMAIL', 'BDAY'].flatMap((name) => a.values(INES, name))).toEqual([
      'ines-varga',
      'new@x.example',
      '1984-03-09',
    ]);
    expect(b.values(INES, 'UID')).toEqual(['own-1']);
    expect(await writesOfSync()).toEqual([]);
  },
);

it('two cards that share a UID are both kept and named, and the rest syncs', async () => {
  const { b, first, writesOfSync } = await mirrors([
    vcard(INES, 'UID:same'),
    vcard('Omar Lind', 'UID:same'),
    vcard('Pia Holt'),
  ]);
  expect(first.remotes[0].warnings).toEqual(['Ines Varga and Omar Lind share a UID. Both are kept.']);
  expect(new Set(b.names().flatMap((name) => b.values(name, 'UID'))).size).toBe(3);
  expect(await writesOfSync()).toEqual([]);
});

it('"Help Desk" at two companies is two contacts', async () => {
  const desk = (company) => vcard('Help Desk', `UID:${company}`, `EMAIL:help@${company}.example`);
  const { a, b } = await mirrors([desk('acme')], { held: [desk('birch')] });
  expect([a.names().length, b.names().length]).toEqual([2, 2]);
});

it('a phone changed on one side and an email on the other both stand, with no conflict', async () => {
  const { a, b, sync } = await mirrors([vcard(INES, 'EMAIL:old@x.example', 'TEL:1')]);
  a.edit(INES, /^TEL/, 'TEL:2');
  b.edit(INES, /^EMAIL/, 'EMAIL:new@x.example');
  expect((await sync()).conflicts).toBe(0);
  for (const side of [a, b])
    expect([side.values(INES, 'TEL'), side.values(INES, 'EMAIL')]).toEqual([['2'], ['new@x.example']]);
});

it('a server that reorders lines and sends no ETag gets no second write', async () => {
  const rewrite = (lines) => [lines[0], ...lines.slice(1, -1).reverse(), lines.at(-1)];
  const { b, writesOfSync } = await mirrors([vcard(INES, 'EMAIL:a@x.example', 'TEL:1')], {
    habits: { noEtag: true, rewrite },
  });
  expect([b.writes.length, await writesOfSync()]).toEqual([1, []]);
});

it.each(['ORG:', 'ORG:;', undefined])('an employer cleared on one side (%s) ends everywhere', async (cleared) => {
  const { a, b, sync, tree } = await mirrors([vcard(INES, 'ORG:Acme')]);
  b.edit(INES, /^ORG/, ...(cleared ? [cleared] : []));
  await sync();
  expect([a.values(INES, 'ORG'), spansOf(await recordOf(tree, INES), 'org')]).toEqual([[], ['Acme ..2025-06-15']]);
});

it('categories that a server drops stay elsewhere', async () => {
  const { a, b, sync } = await mirrors([vcard(INES, 'CATEGORIES:Choir,Work')], { habits: dropping(/^CATEGORIES/) });
  b.edit(INES, undefined, 'TEL:1');
  await sync();
  expect([a.values(INES, 'CATEGORIES'), a.values(INES, 'TEL')]).toEqual([['Choir,Work'], ['1']]);
});

it('a 4.0 photo that comes back cut at the comma leaves the good one', async () => {
  const { a, b, sync, writesOfSync } = await mirrors([vcard(INES, 'VERSION:4.0', 'PHOTO:data:image/png;base64,AQID')]);
  b.edit(INES, /^PHOTO/, 'PHOTO:data:image/png;base64', 'TEL:1');
  await sync();
  expect([a.values(INES, 'PHOTO'), a.values(INES, 'TEL'), await writesOfSync()]).toEqual([['AQID'], ['1'], []]);
});

it('an address that returns as item1.ADR with an empty label is no change', async () => {
  const { b, sync, a } = await mirrors([vcard(INES, 'ADR:;;4 Mill Lane;Leeds;;;')]);
  b.edit(INES, /^ADR/, 'item1.ADR:;;4 Mill Lane;Leeds;;;', 'item1.X-ABLabel:');
  expect([(await sync()).run, a.writes, b.writes.length]).toEqual([undefined, [], 1]);
});

it('one refused card is set aside alone, and not sent again at once', async () => {
  const refuse = (card) => card.includes('NOTE:huge') && 'it is too large';
  const { a, b, first, sync, writesOfSync } = await mirrors([vcard(INES, 'NOTE:huge'), ...people(2)], {
    habits: { refuse },
  });
  expect(first.remotes[1].problems).toEqual([
    'Ines Varga was refused, and is set aside for a later sync: it is too large',
  ]);
  expect([b.names().length, await writesOfSync()]).toEqual([2, []]);
  a.edit(INES, /^NOTE/, 'NOTE:small');
  expect([(await sync()).remotes[1].setAside, b.values(INES, 'NOTE')]).toEqual([[], ['small']]);
});
