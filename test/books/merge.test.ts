import { describe, expect, it } from 'vitest';
import { mergeRecords, splitRecord } from '../../src/books/records/merge.js';
import { findWho } from '../../src/books/search/search.js';
import { undoRun } from '../../src/operations/log/undo.js';
import { sync } from '../../src/sync/sync.js';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { mirrors, people } from '../support/mirrors.js';
import { load, memoryTree, recordOf, spansOf, vcard } from '../support/trees.js';
import { workspaceOn } from '../support/workspaces.js';

const [INES, OTHER] = ['Ines Varga', 'I. Varga'];
const other = (...lines) => vcard(OTHER, 'UID:second', ...lines);

const merge = (tree, first = 'ines-varga', second = 'i-varga') =>
  tree.write({ kind: 'edit' }, async (writer) =>
    mergeRecords(writer, await findWho(writer, first), await findWho(writer, second)),
  );
const split = (tree, who = 'ines-varga') =>
  tree.write({ kind: 'edit' }, async (writer) => splitRecord(writer, await findWho(writer, who)));

async function merged(ours, theirs) {
  const { tree } = memoryTree();
  await load(tree, vcard(INES, ...ours) + other(...theirs));
  const overruled = await merge(tree);
  return { tree, record: await recordOf(tree, INES), overruled: overruled.map(({ property }) => property.value) };
}

describe('merge', () => {
  it('makes one fact of a value that both have, and keeps the ranges of the rest', async () => {
    const { record } = await merged(
      ['EMAIL;X-VALID-FROM=2020:ines@x.example'],
      ['EMAIL;X-VALID-FROM=2018;X-VALID-UNTIL=2021:INES@x.example', 'EMAIL;X-VALID-UNTIL=2015:old@x.example'],
    );
    expect(spansOf(record, 'email')).toEqual(['ines@x.example 2018-01-01..', 'old@x.example ..2015-01-01']);
  });

  it('keeps the first name and birthday on every day, and a title with its organisation', async () => {
    const { record, overruled } = await merged(
      ['ORG:Acme', 'BDAY:1984-03-08'],
      ['ORG:Initech', 'TITLE:Boss', 'BDAY:1984-03-09'],
    );
    expect(spansOf(record, 'name')).toEqual(['I. Varga 2025-06-15..2025-06-15', 'Ines Varga ..']);
    expect(spansOf(record, 'title')).toEqual(['Boss ..2025-06-15']);
    expect(overruled.sort()).toEqual(['1984-03-09', 'Boss', OTHER, 'Initech']);
  });

  it('takes a job from the second where the first has left its own', async () => {
    const { record } = await merged(['ORG;X-VALID-UNTIL=2020:Acme'], ['ORG:Initech', 'TITLE:Boss']);
    expect([spansOf(record, 'org'), spansOf(record, 'title')]).toEqual([
      ['Acme ..2020-01-01', 'Initech ..'],
      ['Boss ..'],
    ]);
  });

  it('keeps two employments apart although their titles are the same', async () => {
    const { record } = await merged(
      ['org1.ORG:Acme', 'org1.TITLE:Engineer'],
      ['org1.ORG:Initech', 'org1.TITLE:Engineer'],
    );
    expect(record.contact.organizations.map(({ name, title }) => [name, title])).toEqual([
      ['Acme', 'Engineer'],
      ['Initech', 'Engineer'],
    ]);
  });

  it('answers to the id, UID and handle of the second', async () => {
    const { tree, record } = await merged([], []);
    expect(record.aliases).toEqual([expect.stringMatching(/^[\da-f]{15}$/), 'second', 'i-varga']);
    for (const alias of record.aliases) expect((await recordOf(tree, alias)).id).toBe(record.id);
  });

  it('refuses one contact twice, and a group with a person', async () => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES) + vcard('Choir', 'X-ADDRESSBOOKSERVER-KIND:group'));
    await expect(merge(tree, INES, 'ines-varga')).rejects.toThrow(/same contact/);
    await expect(merge(tree, INES, 'choir')).rejects.toThrow(/group/);
    await expect(split(tree)).rejects.toThrow(/No contact is merged into Ines Varga/);
  });
});

describe('merge and split on the servers', () => {
  it('turns two cards of one remote into one and back, keeping an edit made between', async () => {
    const w = await mirrors([
      vcard(INES, 'item1.TEL:+441134960001', 'item1.X-ABLabel:boat', 'NOTE:tea'),
      other('item1.URL:https://v.example', 'item1.X-ABLabel:blog', 'NOTE:cats'),
      ...people(2),
    ]);
    await merge(w.tree);
    await w.sync();
    expect([w.b.names().length, w.b.values(INES, 'NOTE')]).toEqual([3, ['tea\\ncats']]);
    expect(w.b.lines(INES)).toEqual(expect.arrayContaining(['item1.X-ABLabel:boat', 'item2.X-ABLabel:blog']));
    w.clock.skipDays(3);
    w.a.edit(INES, undefined, 'EMAIL:new@x.example');
    await w.sync();
    await split(w.tree);
    await w.sync();
    const shown = (name) => ['EMAIL', 'URL', 'NOTE'].flatMap((property) => w.b.values(name, property));
    expect([shown(INES), shown(OTHER)]).toEqual([
      ['new@x.example', 'tea'],
      ['https://v.example', 'cats'],
    ]);
    expect(await w.writesOfSync()).toEqual([]);
  });

  it.each(['second', 'ines-varga'])(
    'reaches two remotes on their own books, the other card having UID %s',
    async (uid) => {
      const { tree } = memoryTree();
      const home = new MemoryRemote().add(vcard(INES, 'TEL:+441134960001'));
      const work = new MemoryRemote().add(vcard(OTHER, `UID:${uid}`, 'EMAIL:i@x.example'));
      const mounts = mounted({ home: [home, { book: 'home' }], work: [work, { book: 'work' }] });
      await sync(tree, mounts);
      await merge(tree);
      await sync(tree, mounts);
      for (const side of [home, work])
        expect([side.names(), side.values(INES, 'EMAIL')]).toEqual([[INES], ['i@x.example']]);
      await split(tree);
      await sync(tree, mounts);
      expect([home.names(), home.values(INES, 'EMAIL'), work.names(), work.values(OTHER, 'TEL')]).toEqual([
        [INES],
        [],
        [OTHER],
        [],
      ]);
    },
  );

  it("hands over the second's place in a group, and gives it back", async () => {
    const choir = vcard('Choir', 'X-ADDRESSBOOKSERVER-KIND:group', 'X-ADDRESSBOOKSERVER-MEMBER:urn:uuid:second');
    const w = await mirrors([vcard(INES), other(), choir]);
    const members = async () => {
      await w.sync();
      return w.b.values('Choir', 'X-ADDRESSBOOKSERVER-MEMBER');
    };
    await merge(w.tree);
    expect(await members()).toEqual(['urn:uuid:ines-varga']);
    await split(w.tree);
    expect(await members()).toEqual(['urn:uuid:second']);
  });

  it('gives the merged contact an edit that the second card had before the merge reached it', async () => {
    const w = await mirrors([vcard(INES), other(), ...people(2)]);
    await merge(w.tree);
    w.a.edit(OTHER, undefined, 'TEL:+441134960009');
    await w.sync();
    for (const remote of [w.a, w.b])
      expect([remote.names().includes(OTHER), remote.values(INES, 'TEL')]).toEqual([false, ['+441134960009']]);
  });
});

describe('split', () => {
  it('takes merges back one at a time, the latest first', async () => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES) + other('TEL:+441134960001') + vcard('Third', 'EMAIL:t@x.example'));
    await merge(tree);
    await merge(tree, INES, 'third');
    const values = async () =>
      (await recordOf(tree, INES)).facts.filter(({ until }) => !until).map(({ property }) => property.name);
    await split(tree);
    expect(await values()).toEqual(['FN', 'N', 'TEL']);
    await split(tree);
    expect(await values()).toEqual(['FN', 'N']);
  });

  it('follows the aliases of a merge that added no value, through undo too', async () => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES) + vcard(INES, 'UID:twin'));
    await merge(tree, 'ines-varga', 'twin');
    await split(tree);
    expect((await recordOf(tree, 'ines-varga')).aliases).toEqual([]);
    await undoRun(await workspaceOn(tree));
    expect((await recordOf(tree, 'ines-varga')).aliases).toContain('twin');
    await split(tree);
    expect((await recordOf(tree, 'twin')).handle).toBe('ines-varga-2');
  });

  it('is asked for when a later merge stands in the way of an undo', async () => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES) + other() + vcard('Third'));
    await merge(tree);
    await merge(tree, 'third', INES);
    const { run, left } = await undoRun(await workspaceOn(tree), { run: 2 });
    expect([run.contacts, left.map(({ reason }) => reason)]).toEqual([0, ['merged', 'merged']]);
  });
});

it.each([
  [['REV:2022-01-01T08:00:00Z'], undefined],
  [[], '2022-01-01'],
])('a card from before a merge leaves what the other contact brought (%j, %s)', async (lines, date) => {
  const { tree } = memoryTree();
  await load(tree, vcard('Pia Holt') + vcard('P. Holt', 'EMAIL:pia@x.example'), { date: '2020-01-01' });
  const [first, second] = [await recordOf(tree, 'pia-holt'), await recordOf(tree, 'p-holt')];
  await tree.write({ kind: 'edit' }, (writer) => mergeRecords(writer, first, second));
  await load(tree, vcard('Pia Holt', 'TITLE:Cook', ...lines), { date });
  expect(spansOf(await recordOf(tree, 'pia-holt'), 'email')).toContainEqual(expect.stringMatching(/\.\.$/));
});

it('many merges are no mass deletion', async () => {
  const w = await mirrors(people(16));
  for (let n = 0; n < 16; n += 2) await merge(w.tree, `person-number${n}`, `person-number${n + 1}`);
  await w.sync();
  expect([w.a.cards.size, w.b.cards.size]).toEqual([8, 8]);
});
