import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { latestRuns, runsOfContact } from '../../src/books/log/entries.js';
import { amendRecord } from '../../src/books/records/change.js';
import { restoreRecord } from '../../src/books/records/restore.js';
import { findWho } from '../../src/books/search/search.js';
import { undoRun } from '../../src/operations/log/undo.js';
import { firstPeople, mirrors, people } from '../support/mirrors.js';
import { contentsIn, load, memoryTree, recordOf, spansOf, vcard } from '../support/trees.js';
import { workspaceOn } from '../support/workspaces.js';

const INES = 'Ines Varga';

async function world(...lines) {
  const made = await mirrors([vcard(INES, ...lines), ...people(3)]);
  const app = await workspaceOn(made.tree);
  return {
    ...made,
    undo: (request?) => undoRun(app, request),
    spans: async (field) => spansOf(await recordOf(made.tree, INES), field),
    /** Edits the card on `a` a day later, syncs, and gives the run. */
    async edit(drop, ...added) {
      made.clock.skipDays(1);
      made.a.edit(INES, drop, ...added);
      return (await made.sync()).run;
    },
  };
}

describe('undo', () => {
  it('puts values and ranges back, and the next sync carries that to every remote', async () => {
    const w = await world('EMAIL:good@x.example');
    w.a.delete('Person Number0');
    await w.edit(/^EMAIL/, 'EMAIL:bad@x.example');
    await w.undo();
    await w.sync();
    for (const side of [w.a, w.b])
      expect([side.names().length, side.values(INES, 'EMAIL')]).toEqual([4, ['good@x.example']]);
    expect(await w.spans('email')).toEqual(['good@x.example ..']);
    expect(await w.writesOfSync()).toEqual([]);
  });

  it('keeps later edits to other facts', async () => {
    const w = await world('EMAIL:good@x.example');
    const run = await w.edit(/^EMAIL/, 'EMAIL:bad@x.example');
    await w.edit(undefined, 'TEL:+441134960001');
    expect((await w.undo({ run })).left).toEqual([]);
    expect([await w.spans('email'), await w.spans('phone')]).toEqual([
      ['good@x.example ..'],
      ['+441134960001 2025-06-17..'],
    ]);
  });

  it.each(['TITLE', 'NOTE'])('lets a later %s stand alone, and says what it could not put back', async (name) => {
    const w = await world(`${name}:One`);
    const run = await w.edit(new RegExp(`^${name}`), `${name}:Two`);
    await w.edit(new RegExp(`^${name}`), `${name}:Three`);
    const { left } = await w.undo({ run });
    expect(await w.spans(name.toLowerCase())).toEqual(['One ..2025-06-17', 'Three 2025-06-17..']);
    expect(left.map(({ reason, fact }) => [reason, fact.property.value])).toEqual([['replaced', 'One']]);
  });

  it('brings back one of two titles that a card had all along', async () => {
    const w = await world('TITLE:Chair', 'TITLE:Dean');
    await w.edit(/^TITLE:Dean/);
    await w.undo();
    expect(await w.spans('title')).toEqual(['Chair ..', 'Dean ..']);
  });

  it('does not double a value that came back by itself', async () => {
    const w = await world('EMAIL:a@x.example');
    const run = await w.edit(/^EMAIL/);
    await w.edit(undefined, 'EMAIL:a@x.example');
    expect((await w.undo({ run })).left).toEqual([]);
    expect(await w.spans('email')).toEqual(['a@x.example ..2025-06-17', 'a@x.example 2025-06-17..']);
  });

  it('keeps a label that was given since to a value that it reopens', async () => {
    const w = await world('TEL;TYPE=home:+441134960001');
    const run = await w.edit(/^TEL/, 'TEL;TYPE=work:+441134960001');
    await w.edit(/^TEL/, 'TEL;TYPE=work,fax:+441134960001');
    await w.undo({ run });
    await w.sync();
    expect(w.b.lines(INES).find((line) => line.startsWith('TEL'))).toMatch(/^TEL;TYPE=fax,home:/i);
  });

  it('gives a value that comes back a group of its own if a later one took its name', async () => {
    const w = await world();
    await w.edit(undefined, 'item1.TEL:+441134960001', 'item1.X-ABLabel:boat');
    w.a.edit(INES, /^item1/);
    const { run } = await w.sync();
    await w.edit(undefined, 'item1.URL:https://x.example', 'item1.X-ABLabel:blog');
    await w.undo({ run });
    const groups = (await recordOf(w.tree, INES)).facts.flatMap(({ property }) => property.group ?? []);
    expect(groups.sort()).toEqual(['item1', 'item2']);
  });

  it('walks back when repeated, and redoes when an undo is named', async () => {
    const w = await world('TITLE:One');
    await w.edit(/^TITLE/, 'TITLE:Two');
    await w.edit(/^TITLE/, 'TITLE:Three');
    await w.undo();
    const second = await w.undo();
    expect(await w.spans('title')).toEqual(['One ..']);
    await w.undo({ run: second.run.id });
    expect(await w.spans('title')).toEqual(['One ..2025-06-16', 'Two 2025-06-16..']);
    expect((await w.undo()).target.id).toBe(second.target.id);
  });

  it('goes past a run of which nothing is left to put back', async () => {
    const w = await world();
    const first = await w.edit(undefined, 'EMAIL:a@x.example');
    w.a.edit(INES, /^EMAIL/);
    const { run: second } = await w.sync();
    expect((await w.undo({ run: first })).run.contacts).toBe(0);
    expect([(await w.undo()).target.id, (await w.undo()).target.id]).toEqual([second, w.first.run]);
  });

  it('takes back a creation unless the contact was edited since, and a second import brings it again', async () => {
    const { tree } = memoryTree();
    const app = await workspaceOn(tree);
    await load(tree, vcard(INES) + vcard('Omar Lind'));
    await load(tree, vcard('Omar Lind', 'EMAIL:o@x.example'));
    const { left } = await undoRun(app, { run: 1 });
    expect(left.map(({ record, reason }) => [record.handle, reason])).toEqual([['omar-lind', 'edited']]);
    expect((await recordOf(tree, INES)).effective).toEqual({ from: '2025-06-15', until: '2025-06-15' });
    await load(tree, vcard(INES));
    expect((await recordOf(tree, INES)).effective).toEqual({});
  });

  it('leaves the servers to the guard when a first sync is undone', async () => {
    const w = await world();
    await w.undo();
    const { remotes } = await w.sync();
    expect([remotes[0].held.length, w.a.names()]).toEqual([4, [INES, ...firstPeople(3)]]);
  });

  it('lets a dated backup be imported again once its import is undone', async () => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES, 'TITLE:One'), { date: '2020-01-01' });
    await load(tree, vcard(INES, 'TITLE:Two'), { date: '2022-01-01' });
    await undoRun(await workspaceOn(tree));
    await load(tree, vcard(INES, 'TITLE:Two'), { date: '2022-01-01' });
    expect(spansOf(await recordOf(tree, INES), 'title')).toEqual(['One ..2022-01-01', 'Two 2022-01-01..']);
  });

  it('takes back a run too large to be read by the feed', async () => {
    const { tree } = memoryTree();
    await load(tree, people(2001).join(''));
    await load(tree, vcard(INES));
    expect((await undoRun(await workspaceOn(tree), { run: 1 })).run.contacts).toBe(2001);
    expect((await recordOf(tree, INES)).effective).toEqual({});
  });

  it('changes nothing in a dry run, and moves REV forward in a real one', async () => {
    const w = await world('TITLE:One');
    await w.edit(/^TITLE/, 'TITLE:Two');
    const before = await recordOf(w.tree, INES);
    expect((await w.undo({ dryRun: true })).run.contacts).toBe(1);
    expect(await recordOf(w.tree, INES)).toEqual(before);
    await w.undo();
    expect((await recordOf(w.tree, INES)).rev > before.rev).toBe(true);
  });

  it('retraces any series of edits, and in any order never leaves two titles', async () => {
    const lines = [
      'TITLE:A',
      'TITLE:B',
      'TITLE:C',
      'EMAIL:a@x.example',
      'EMAIL;TYPE=work:a@x.example',
      'TEL:+441134960001',
    ];
    const step = fc.record({ line: fc.constantFrom(...lines), adds: fc.boolean(), days: fc.nat(1) });
    const app = await workspaceOn(undefined);
    const check = async (steps, order) => {
      const { tree, clock } = memoryTree();
      await load(tree, vcard(INES, 'TITLE:A'));
      const states = new Map();
      for (const { line, adds, days } of steps) {
        clock.skipDays(days);
        const items = contentsIn(vcard(INES, line))[0].items.slice(2);
        const [run, { facts }] = [{ kind: 'edit', id: undefined }, await recordOf(tree, INES)];
        await tree.write(run, async (writer) =>
          amendRecord(writer, await findWho(writer, INES), adds ? { add: items } : { remove: items }, 'edit'),
        );
        if (run.id) states.set(run.id, facts);
      }
      const scratch = tree.scratch();
      for (const facts of [...states.values()].reverse()) {
        await undoRun({ ...app, tree: scratch });
        expect((await recordOf(scratch, INES)).facts).toEqual(facts);
      }
      for (const pick of order) {
        await undoRun({ ...app, tree }, { run: 1 + (pick % (await tree.read(async ({ head }) => head.lastRun))) });
        expect(spansOf(await recordOf(tree, INES), 'title').filter((span) => span.endsWith('..')).length).toBeLessThan(
          2,
        );
      }
    };
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 8 }), fc.array(fc.nat(30), { maxLength: 5 }), check),
      {
        seed: 6,
        numRuns: 80,
      },
    );
  });
});

describe('the log', () => {
  const values = ({ facts }) => facts.map((pair) => pair.map((fact) => fact?.property.value ?? null));

  it('shows the first values of a contact, and a same-day correction that the ranges leave out', async () => {
    const w = await world('EMAIL:first@x.example');
    await w.edit(/^EMAIL/, 'EMAIL:typo@x.example');
    w.b.edit(INES, /^EMAIL/, 'EMAIL:right@x.example');
    await w.sync();
    const runs = await w.tree.read(async (reader) => runsOfContact(reader, await findWho(reader, INES)));
    const [correction, , creation] = runs.map(({ entries }) => entries[0]);
    expect([correction.source, values(correction).sort()]).toEqual([
      'remote:b',
      [
        [null, 'right@x.example'],
        ['typo@x.example', null],
      ],
    ]);
    expect(values(creation).map(([, value]) => value)).toEqual([INES, 'Varga;Ines;;;', 'first@x.example']);
  });

  it('gives the latest runs with a few contacts each, and says which are undone', async () => {
    const w = await world();
    await w.undo();
    const runs = await w.tree.read((reader) => latestRuns(reader, { limit: 5, mostContacts: 2 }));
    expect(runs.map(({ id, contacts, entries, undoneBy }) => [id, contacts, entries.length, undoneBy])).toEqual([
      [2, 4, 2, undefined],
      [1, 4, 2, 2],
    ]);
  });
});

describe('restore', () => {
  const restore = (w, past) =>
    w.tree.write({ kind: 'edit' }, async (writer) => restoreRecord(writer, await findWho(writer, INES), past));

  it('brings one field back from today on, and keeps the time between', async () => {
    const w = await world('TEL:+441134960001', 'TITLE:One');
    await w.edit(/^(TEL|TITLE)/, 'TEL:+441134960002', 'TITLE:Two');
    w.clock.set('2025-07-01');
    await restore(w, { day: '2025-06-15', fields: ['phone'] });
    await w.sync();
    expect(await w.spans('phone')).toEqual([
      '+441134960001 ..2025-06-16',
      '+441134960001 2025-07-01..',
      '+441134960002 2025-06-16..2025-07-01',
    ]);
    expect([w.b.values(INES, 'TEL'), w.b.values(INES, 'TITLE')]).toEqual([['+441134960001'], ['Two']]);
  });

  it('brings a deleted contact back as it was on a day', async () => {
    const w = await world('TITLE:One');
    await w.edit(/^TITLE/, 'TITLE:Two', 'EMAIL:late@x.example');
    w.a.delete(INES);
    await w.sync();
    await restore(w, { day: '2025-06-15', fields: [] });
    await w.sync();
    expect([w.a.values(INES, 'TITLE'), w.a.values(INES, 'EMAIL')]).toEqual([['One'], []]);
  });

  it('takes the parts of a name back with the name', async () => {
    const w = await world();
    await w.edit(/^F?N:/, 'FN:Ines Holt', 'N:Holt;Ines;;;');
    await restore(w, { day: '2025-06-15', fields: ['name'] });
    await w.sync();
    expect(w.b.values(INES, 'N')).toEqual(['Varga;Ines;;;']);
  });

  it.each([
    [{ day: '2030-01-01', fields: [] }, /future/],
    [{ day: '2025-01-01', fields: ['fone'] }, /never had a field "fone"/],
  ])('refuses %j', async (past, message) => {
    await expect(restore(await world(), past)).rejects.toThrow(message);
  });
});

describe('an import after an undo', () => {
  const card = (name, rev) => vcard(INES, `EMAIL:${name}@x.example`, ...(rev ? [`REV:${rev}`] : []));
  async function place() {
    const { tree } = memoryTree();
    const app = await workspaceOn(tree);
    return { tree, undo: () => undoRun(app), emails: async () => spansOf(await recordOf(tree, INES), 'email') };
  }

  it.each([
    ['years', '2020-01-01T08:00:00Z', ['a@x.example ..2022-01-01', 'b@x.example 2022-01-01..']],
    ['hours', '2022-01-01T08:00:00Z', ['a@x.example ..2022-01-01', 'b@x.example 2022-01-01..']],
  ])('brings back a card whose REV is %s after the one before', async (_, rev, spans) => {
    const { tree, undo, emails } = await place();
    await load(tree, card('a', rev));
    await load(tree, card('b', '2022-01-01T10:00:00Z'));
    await undo();
    expect(await load(tree, card('b', '2022-01-01T10:00:00Z'))).toEqual(['updated']);
    expect(await emails()).toEqual(spans);
  });

  it('joins a contact that the right book has already', async () => {
    const { tree, undo } = await place();
    await load(tree, vcard(INES, 'UID:other', 'EMAIL:a@x.example'));
    await load(tree, card('a'), { book: 'wrong' });
    await undo();
    expect(await load(tree, card('a'))).toEqual(['unchanged']);
  });

  it('keeps nothing of the undone import but the handle, and can be undone in turn', async () => {
    const { tree, undo, emails } = await place();
    await load(tree, card('wrong'), { book: 'wrong', date: '2024-01-01' });
    await undo();
    expect(await load(tree, card('a'), { date: '2019-01-01' })).toEqual(['created']);
    await load(tree, card('b'), { date: '2021-01-01' });
    expect(await emails()).toEqual(['a@x.example ..2021-01-01', 'b@x.example 2021-01-01..']);
    expect(await recordOf(tree, INES)).toMatchObject({ handle: 'ines-varga', books: ['shared'], effective: {} });
    await undo();
    await undo();
    expect((await recordOf(tree, 'ines-varga')).effective).toEqual({ from: '2025-06-15', until: '2025-06-15' });
  });
});
