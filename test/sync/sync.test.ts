import { describe, expect, it } from 'vitest';
import { TempodexError } from '../../src/base/errors.js';
import { changeRecord } from '../../src/books/records/change.js';
import { sync } from '../../src/sync/sync.js';
import { bring } from '../formats/support.js';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { mirrors, people } from '../support/mirrors.js';
import { remoteContract } from '../support/remote-contract.js';
import { load, memoryTree, recordOf, spansOf, vcard } from '../support/trees.js';

const INES = 'Ines Varga';

/** Does something once, just before or after the remote's next write. */
function aroundNextPut(remote, { before = () => {}, after = (answer) => answer }) {
  remote.intercept = async (operation, perform) => {
    if (operation !== 'put') return perform();
    remote.intercept = (_, next) => next();
    before();
    return after(await perform());
  };
}

describe('the in-memory remote', () => {
  remoteContract(() => {
    const remote = new MemoryRemote();
    return { open: () => remote };
  });
});

describe('a sync with no change', () => {
  it('opens no record and writes nothing to the store', async () => {
    const { tree, disk, sync: run } = await mirrors(people(3));
    await tree.store.compact();
    const [read, paths, writes] = [disk.read.bind(disk), [], disk.writes];
    disk.read = (path, offset) => paths.push(path) && read(path, offset);
    await run();
    await tree.store.close();
    expect([paths.filter((path) => /^(records|links|index|hrefs)/.test(path)), disk.writes]).toEqual([[], writes]);
  });

  it('finds, within a week, a deletion that the change reports leave out', async () => {
    const { a, b, clock, sync: run } = await mirrors(people(3), { habits: { omitsDeletions: true } });
    await run();
    b.delete('Person Number0');
    await run();
    expect(a.names().length).toBe(3);
    clock.skipDays(7);
    await run();
    expect(a.names().length).toBe(2);
  });
});

describe('the calendar', () => {
  const dated = vcard(INES, 'EMAIL;X-VALID-UNTIL=20250620:now@x.example', 'EMAIL;X-VALID-FROM=20250620:next@x.example');

  it('is followed by the next sync', async () => {
    const { a, tree, clock, sync: run, writesOfSync } = await mirrors([]);
    await load(tree, dated);
    await run();
    clock.set('2025-06-19');
    expect([await writesOfSync(), a.lines(INES).filter((line) => line.startsWith('EMAIL'))]).toEqual([
      [],
      ['EMAIL:now@x.example'],
    ]);
    clock.set('2025-06-20');
    await run();
    expect(a.values(INES, 'EMAIL')).toEqual(['next@x.example']);
  });

  it('is no edit that would beat a delete', async () => {
    const { a, b, tree, clock, sync: run } = await mirrors(people(2));
    await load(tree, dated);
    await run();
    clock.set('2025-06-21');
    a.delete(INES);
    await run();
    expect(b.names()).not.toContain(INES);
  });
});

describe('an edit and a delete', () => {
  it.each([
    ['a', 'b'],
    ['b', 'a'],
  ])('deleted on %s and edited on %s leaves the contact everywhere', async (deleter, editor) => {
    const world = await mirrors([vcard(INES, 'TEL:1'), ...people(2)]);
    world[deleter].delete(INES);
    world[editor].edit(INES, /^TEL/);
    await world.sync();
    expect(world[deleter].values(INES, 'TEL')).toEqual([]);
  });

  it('a contact that is also in another book only leaves the one it was deleted from', async () => {
    const { a, b, tree, sync: run } = await mirrors([vcard(INES), ...people(2)]);
    const record = await recordOf(tree, INES);
    await tree.write({ kind: 'edit' }, (writer) =>
      changeRecord(writer, record, { ...record, books: ['family', 'shared'] }, 'edit'),
    );
    a.delete(INES);
    await run();
    expect([b.names().length, await recordOf(tree, INES)]).toMatchObject([2, { books: ['family'], effective: {} }]);
  });

  it('a card that a lossy server gives another href and UID is neither', async () => {
    const { a, b, writesOfSync } = await mirrors([vcard(INES, 'BDAY:1984-03-09')], {
      habits: { rewrite: (lines) => lines.filter((line) => !/^BDAY/.test(line)) },
    });
    b.delete(INES);
    b.add(vcard(INES, 'UID:another'));
    expect([await writesOfSync(), a.values(INES, 'BDAY')]).toEqual([[], ['1984-03-09']]);
  });

  it('a card that moves to another href is neither', async () => {
    const { a, writesOfSync } = await mirrors([vcard(INES)]);
    a.delete(INES);
    a.add(vcard(INES));
    expect(await writesOfSync()).toEqual([]);
  });
});

describe('an edit made around our write', () => {
  it.each(['before', 'after'])('survives, %s it, and is everywhere after one sync', async (when) => {
    const { a, b, sync: run } = await mirrors([vcard(INES, 'TEL:1')]);
    aroundNextPut(b, { [when]: (answer) => b.edit(INES, /^TEL/, 'TEL:2') ?? answer });
    a.edit(INES, undefined, 'EMAIL:new@x.example');
    await run();
    for (const side of [a, b])
      expect([side.values(INES, 'TEL'), side.values(INES, 'EMAIL')]).toEqual([['2'], ['new@x.example']]);
  });

  it.each([true, 'silent'])('a lost reply makes no second card where the server moves it (%s)', async (ownUid) => {
    const { a, b, sync: run } = await mirrors([], { habits: { ownUid } });
    aroundNextPut(b, { after: () => ({ status: 'unknown', reason: 'the connection broke' }) });
    a.add(vcard(INES));
    expect([(await run()).remotes[1].problems, b.names()]).toEqual([[], [INES]]);
  });

  it('a write that is acknowledged and not kept is sent once more', async () => {
    const { a, b, sync: run } = await mirrors([vcard(INES, 'TITLE:Cook')]);
    let puts = 0;
    b.intercept = (operation, perform) => (operation === 'put' && ++puts === 1 ? { status: 'done' } : perform());
    a.edit(INES, /^TITLE/, 'TITLE:Chef');
    await run();
    expect(b.values(INES, 'TITLE')).toEqual(['Chef']);
  });

  it('a server that calls every write stale is reported, not hammered', async () => {
    const { a, b, sync: run } = await mirrors([]);
    let attempts = 0;
    b.intercept = (operation, perform) => (operation === 'put' ? ++attempts && { status: 'stale' } : perform());
    a.add(vcard(INES));
    expect([(await run()).remotes[1].problems, attempts]).toEqual([
      [expect.stringContaining('Ines Varga was not written')],
      3,
    ]);
  });
});

describe('a server that keeps only part of a value', () => {
  it.each([
    ['ORG:Acme;Pumps', (line) => line.replace(/^(ORG:[^;]*).*/, '$1'), /^$/, 'TEL:1', 'ORG', 'Acme;Pumps'],
    [
      'ADR:;Flat 2;Mill Lane;Leeds',
      (line) => line.replace('Flat 2', ''),
      /^ADR/,
      'ADR:;;Mill Lane;York',
      'ADR',
      ';Flat 2;Mill Lane;York',
    ],
    ['NOTE:one\\ntwo', (line) => line.replace('\\ntwo', ''), /^NOTE/, 'NOTE:zero\\none', 'NOTE', 'zero\\none\\ntwo'],
    ['TEL;TYPE=CELL,WORK:1', (line) => line.replace(',WORK', ''), /^TEL/, 'TEL;TYPE=FAX:1', 'TEL;TYPE=WORK,FAX', '1'],
  ])('leaves the rest of %s alone when a person edits there', async (line, cut, drop, edited, property, whole) => {
    const {
      a,
      b,
      sync: run,
      writesOfSync,
    } = await mirrors([vcard(INES, line)], { habits: { rewrite: (lines) => lines.map(cut) } });
    b.edit(INES, drop, edited);
    await run();
    expect([a.values(INES, property), await writesOfSync()]).toEqual([[whole], []]);
  });
});

describe('two values that a server makes look the same', () => {
  it.each([
    [['TEL:+441134960001', 'TEL:+441134960001\\,123'], (line) => line.replace(/^(TEL.*)\\,.*/, '$1'), 'TEL'],
    [['URL:https://x.example/1,2', 'URL:https://x.example/1,3'], (line) => line.replace(/^(URL.*),.*/, '$1'), 'URL'],
    [['TEL;TYPE=HOME:1', 'TEL;TYPE=FAX:1'], (line) => line.replace(/^TEL[^:]*/, 'TEL'), 'TEL'],
  ])('%j both stay until a person removes them', async (lines, cut, property) => {
    const {
      a,
      b,
      sync: run,
    } = await mirrors([vcard(INES, ...lines)], { habits: { rewrite: (sent) => sent.map(cut) } });
    b.edit(INES, undefined, 'NOTE:edited');
    await run();
    expect(a.lines(INES)).toEqual(expect.arrayContaining([...lines, 'NOTE:edited']));
    b.edit(INES, new RegExp(`^${property}`));
    await run();
    expect(a.values(INES, property)).toEqual([]);
  });
});

describe('values cut at their first comma', () => {
  const whole = ['TITLE:VP\\, Sales', 'NOTE:tea\\, coffee', 'URL:https://x.example/1,2'];
  const cut = ['TITLE:VP', 'NOTE:tea', 'URL:https://x.example/1'];

  it.each([
    [whole, cut],
    [cut, whole],
  ])('give way to the whole ones when two sides first meet (%#)', async (ours, theirs) => {
    const { a, b, first } = await mirrors([vcard(INES, ...ours)], { held: [vcard(INES, ...theirs)] });
    for (const side of [a, b]) expect(side.lines(INES).filter((line) => /^(TITLE|NOTE|URL)/.test(line))).toEqual(whole);
    expect(first.conflicts).toBe(0);
  });

  it('are damage in a position, and an edit in a title', async () => {
    const {
      a,
      b,
      sync: run,
    } = await mirrors([vcard(INES, 'VERSION:4.0', 'GEO:geo:1.5,2.5', whole[0])], {
      held: [vcard(INES, 'VERSION:4.0')],
    });
    b.edit(INES, /^(GEO|TITLE)/, 'GEO:geo:1.5', 'TITLE:VP');
    await run();
    expect([a.values(INES, 'GEO'), a.values(INES, 'TITLE')]).toEqual([['geo:1.5,2.5'], ['VP']]);
  });
});

describe('one failure', () => {
  it('to find a card that the listing shows deletes nothing, however often it happens', async () => {
    const { a, b, sync: run } = await mirrors([vcard(INES), ...people(2)]);
    b.edit(INES, undefined, 'TEL:1');
    b.intercept = async (operation, perform) =>
      operation === 'fetch' ? (await perform()).map(({ href }) => ({ status: 'missing', href })) : perform();
    for (const _ of [1, 2]) expect([(await run()).remotes[1].problems.length, a.names().length]).toEqual([1, 3]);
    b.intercept = (_, perform) => perform();
    await run();
    expect(a.values(INES, 'TEL')).toEqual(['1']);
  });

  it('of a remote stops no other', async () => {
    const { a, b, tree, sync: run } = await mirrors(people(2));
    a.intercept = () => Promise.reject(new TempodexError('network', 'It is down.'));
    b.add(vcard(INES));
    expect((await run()).remotes.map(({ error }) => error?.message)).toEqual(['It is down.', undefined]);
    expect((await recordOf(tree, INES)).handle).toBe('ines-varga');
  });

  it('to read a card sets it aside by name, deletes nothing and overwrites nothing', async () => {
    const { a, b, sync: run } = await mirrors([vcard(INES, 'TEL:1')]);
    const href = a.hrefOf(INES);
    a.cards.set(href, 'BEGIN:VCARD\r\nFN:Ines Va');
    b.edit(INES, undefined, 'TEL:2');
    expect((await run()).remotes[0].setAside).toMatchObject([{ name: INES, direction: 'pull' }]);
    expect([(await run()).remotes[0].problems, a.writes, b.values(INES, 'TEL')]).toEqual([[], [], ['1', '2']]);
    a.cards.set(href, vcard(INES, 'TEL:1'));
    expect([(await run()).remotes[0].setAside, a.values(INES, 'TEL')]).toEqual([[], ['1', '2']]);
  });
});

it.each([
  ['a', 'b'],
  ['b', 'a'],
])('a later REV on %s wins though neither REV can date its revision', async (later, earlier) => {
  const world = await mirrors([vcard(INES, 'TITLE:Cook')]);
  world[earlier].edit(INES, /^TITLE/, 'TITLE:Manager', 'REV:2024-01-01T00:00:00Z');
  world[later].edit(INES, /^TITLE/, 'TITLE:Director', 'REV:2024-02-01T00:00:00Z');
  await world.sync();
  expect([world[earlier].values(INES, 'TITLE'), await world.conflicts()]).toEqual([['Director'], ['Manager']]);
});

it('bare commas in plain text are escaped for a server', async () => {
  const { b } = await mirrors([vcard(INES, 'NOTE:tea, coffee\\, milk', 'URL:https://x.example/1,2')]);
  expect([b.values(INES, 'NOTE'), b.values(INES, 'URL')]).toEqual([
    ['tea\\, coffee\\, milk'],
    ['https://x.example/1,2'],
  ]);
});

describe('modes', () => {
  it.each([
    ['an earlier', true, false],
    ['a concurrent', false, true],
  ])('a deletion on a pull-only remote meets %s edit', async (_, syncsBetween, stays) => {
    const { a, b, sync: run } = await mirrors([], { settings: { mode: 'pull' }, held: [vcard(INES), ...people(2)] });
    a.edit(INES, undefined, 'TEL:1');
    if (syncsBetween) await run();
    b.delete(INES);
    await run();
    expect(a.names().includes(INES)).toBe(stays);
  });

  it('pull never writes', async () => {
    const { a, b } = await mirrors([vcard(INES)], { settings: { mode: 'pull' }, held: people(1) });
    expect([a.names().length, b.writes]).toEqual([2, []]);
  });

  it('push takes nothing in, leaves other cards alone, and keeps what it overwrites as a conflict', async () => {
    const {
      a,
      b,
      sync: run,
      conflicts,
    } = await mirrors([vcard(INES, 'TEL:1'), vcard('Omar Lind')], { settings: { mode: 'push' }, held: people(1) });
    b.edit(INES, /^TEL/, 'TEL:2');
    b.delete('Omar Lind');
    await run();
    expect([a.writes, b.names().length, b.values(INES, 'TEL'), await conflicts()]).toEqual([[], 3, ['1'], ['2']]);
  });
});

it('a dry run gives the steps of the real one and changes nothing', async () => {
  const { a, b, disk, sync: run } = await mirrors([vcard(INES, 'TEL:1'), ...people(2)]);
  a.edit(INES, /^TEL/, 'TEL:2');
  a.add(vcard('Omar Lind'));
  b.delete('Person Number0');
  const [planned, done, writes] = [[], [], [disk.writes, a.writes.length, b.writes.length]];
  await run({ dryRun: true, onStep: (step) => planned.push(step) });
  expect([disk.writes, a.writes.length, b.writes.length]).toEqual(writes);
  await run({ onStep: (step) => done.push(step) });
  expect(planned.length).toBe(6);
  expect(done).toEqual(expect.arrayContaining(planned));
});

describe('imported history and a later sync', () => {
  it.each([
    ['with its UID', 'UID:ines-varga'],
    ['with no UID', 'UID:'],
  ])('join into one contact, from a backup %s, and write nothing to the server', async (_, uid) => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES, uid, 'TEL:+441134960001', 'EMAIL:a@x.example'), { date: '2019-01-01' });
    const home = new MemoryRemote().add(
      vcard(INES, 'TEL:+441134960001', 'EMAIL:b@x.example', 'REV:2023-01-01T00:00:00Z'),
    );
    await sync(tree, mounted({ home }));
    expect([spansOf(await recordOf(tree, INES), 'email'), home.writes]).toEqual([
      ['a@x.example ..2023-01-01', 'b@x.example 2023-01-01..'],
      [],
    ]);
  });

  it('a backup leaves alone what a remote holds today', async () => {
    const { tree, writesOfSync } = await mirrors([vcard(INES, 'EMAIL:b@x.example', 'REV:2020-01-01T00:00:00Z')]);
    await load(tree, vcard(INES, 'EMAIL:a@x.example'), { date: '2022-01-01' });
    expect(await writesOfSync()).toEqual([]);
    expect(spansOf(await recordOf(tree, INES), 'email')).toContain('a@x.example 2022-01-01..2025-06-15');
  });
});

it("changes nothing for an import of a lossy remote's own cards", async () => {
  const rewrite = (lines) => lines.filter((line) => !line.startsWith('BDAY')).map((line) => line.split(',')[0]);
  const cards = [vcard(INES, 'NICKNAME:Al,Bo', 'BDAY:1984-03-29', 'URL:https://maps.example/1,2')];
  const { tree, b, writesOfSync } = await mirrors(cards, { habits: { rewrite } });
  expect((await bring(tree, [...b.cards.values()].join(''))).run).toBeNull();
  expect(await writesOfSync()).toEqual([]);
});

it('escapes the pauses in a number and the commas in a label, at which Radicale would cut them', async () => {
  const { b } = await mirrors([vcard(INES, 'item1.TEL:+15550100001,,55', 'item1.X-ABLabel:Boat, big')]);
  expect([b.values(INES, 'TEL'), b.values(INES, 'X-ABLabel')]).toEqual([['+15550100001\\,\\,55'], ['Boat\\, big']]);
});

it('sends a card that the server fails on again at once, then after a wait, until it is taken', async () => {
  const { a, b, sync, clock } = await mirrors([vcard(INES)]);
  const healthy = b.intercept;
  let tries = 0;
  b.intercept = async (operation, perform) =>
    operation === 'put' && ++tries ? { status: 'refused', reason: 'HTTP 500', mayPass: true } : perform();
  a.edit(INES, undefined, 'TEL:+441134960001');
  for (let count = 0; count < 6; count++) await sync();
  expect(tries).toBe(4);
  b.intercept = healthy;
  clock.skipDays(10 / 24 / 60);
  expect((await sync()).remotes[1].setAside).toEqual([]);
  expect(b.values(INES, 'TEL')).toEqual(['+441134960001']);
});
