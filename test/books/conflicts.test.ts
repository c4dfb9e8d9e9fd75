import { describe, expect, it } from 'vitest';
import { chooseLost, conflictNumbered, dismissConflicts, listConflicts } from '../../src/books/log/conflicts.js';
import { mirrors } from '../support/mirrors.js';
import { recordOf, spansOf, vcard } from '../support/trees.js';

const INES = 'Ines Varga';

async function clashed() {
  const w = await mirrors([vcard(INES, 'TITLE:Engineer')]);
  w.clock.set('2025-06-20');
  w.a.edit(INES, /^TITLE/, 'TITLE:Manager', 'REV:2025-06-20T08:00:00Z');
  w.b.edit(INES, /^TITLE/, 'TITLE:Director', 'REV:2025-06-20T09:00:00Z');
  await w.sync();
  return w;
}

const choose = ({ tree }, force = false) =>
  tree.write({ kind: 'edit' }, async (writer) => chooseLost(writer, await conflictNumbered(writer, 1), force));

describe('a conflict', () => {
  it('has the other value chosen everywhere, and the first kept in the history', async () => {
    const w = await clashed();
    await choose(w);
    await w.sync();
    expect([w.a.values(INES, 'TITLE'), w.b.values(INES, 'TITLE'), await w.conflicts()]).toEqual([
      ['Manager'],
      ['Manager'],
      [],
    ]);
    expect(spansOf(await recordOf(w.tree, INES), 'title')).toEqual([
      'Director 2025-06-20..2025-06-20',
      'Engineer ..2025-06-20',
      'Manager 2025-06-20..',
    ]);
  });

  it('replaces a newer value only by force', async () => {
    const w = await clashed();
    w.clock.skipDays(1);
    w.a.edit(INES, /^TITLE/, 'TITLE:Chair');
    await w.sync();
    await expect(choose(w)).rejects.toMatchObject({ details: ['title Chair'] });
    await choose(w, true);
    await w.sync();
    expect(w.b.values(INES, 'TITLE')).toEqual(['Manager']);
  });

  it('is dismissed with no change to the contact', async () => {
    const w = await clashed();
    await w.tree.write({ kind: 'edit' }, async (writer) => dismissConflicts(writer, await listConflicts(writer)));
    expect([await w.conflicts(), await w.writesOfSync()]).toEqual([[], []]);
  });

  it('brings in the edit that a push-only remote lost', async () => {
    const w = await mirrors([vcard(INES, 'TEL:+441134960001')], { settings: { mode: 'push' } });
    w.b.edit(INES, /^TEL/, 'TEL:+441134960002');
    await w.sync();
    await choose(w);
    await w.sync();
    expect(w.a.values(INES, 'TEL')).toEqual(['+441134960002']);
  });
});
