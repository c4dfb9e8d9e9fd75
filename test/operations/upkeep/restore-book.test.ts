import { expect, it } from 'vitest';
import { assignBook } from '../../../src/operations/books/books.js';
import { restoreBook } from '../../../src/operations/books/restore-book.js';
import { deleteContacts, restoreContact } from '../../../src/operations/contacts/delete.js';
import { mergeContacts } from '../../../src/operations/contacts/merge.js';
import { undo } from '../../../src/operations/log/undo.js';
import { load, recordOf, vcard } from '../../support/trees.js';
import { livedIn } from './lived-in.js';

it('takes one book back to a day as one run, which a dry run shows and undo reverts', async () => {
  let then;
  const world = await livedIn(undefined, async ({ contacts }) => {
    then ??= await contacts();
  });
  const now = await world.contacts();
  const input = { book: 'shared', at: '2025-01-31' };
  const planned = await restoreBook(world.workspace, { ...input, dryRun: true });
  expect(await world.contacts()).toEqual(now);

  const { run } = await restoreBook(world.workspace, input);
  expect(run).toEqual(planned.run);
  expect(await world.contacts()).toEqual({ ...then, 'Lone Larsen': now['Lone Larsen'] });
  expect((await restoreBook(world.workspace, input)).run).toBeNull();
  await undo(world.workspace, {});
  expect(await world.contacts()).toEqual(now);
});

it('has the guard hold what it takes from the servers', async () => {
  const world = await livedIn();
  await load(world.workspace.tree, Array.from({ length: 8 }, (_, n) => vcard(`Junk Number${n}`)).join(''));
  await world.sync();
  await restoreBook(world.workspace, { book: '/', at: '2025-03-01' });
  const { remotes } = await world.sync();
  expect(remotes.map(({ held }) => held.filter(({ action }) => action === 'delete').length)).toEqual([8, 8]);
  expect(world.remotes.home.names()).toContain('Junk Number0');
});

it('deletes nobody whom the first sync or import brought, however early the day', async () => {
  const world = await livedIn();
  await restoreBook(world.workspace, { book: '/', at: '2020' });
  expect(Object.keys(await world.contacts())).toEqual(
    expect.arrayContaining(['Ines Varga', 'Gone Soon', 'Lone Larsen']),
  );
});

it('takes back moves between books and a return from deletion, and names a merge that it leaves', async () => {
  const world = await livedIn();
  const { workspace } = world;
  await deleteContacts(workspace, { who: ['Person Number3'] });
  world.day = '2025-04-01';
  await restoreContact(workspace, { who: 'Person Number3' });
  await assignBook(workspace, { who: ['Omar Lind'], book: 'private', only: true });
  await assignBook(workspace, { who: ['Lone Larsen'], book: 'shared', only: true });
  await mergeContacts(workspace, { who: 'Person Number1', other: 'Person Number2' });
  const { left } = await restoreBook(workspace, { book: 'shared', at: '2025-03-20' });
  expect((await recordOf(workspace.tree, 'Omar Lind')).books).toEqual(['shared']);
  expect((await recordOf(workspace.tree, 'Lone Larsen')).books).toEqual(['private']);
  expect(await world.contacts()).not.toHaveProperty('Person Number3');
  expect(left).toMatchObject([{ contact: { name: 'Person Number2' }, reason: 'merged' }]);
});

it.each([
  [{ book: 'shraed', at: '2025' }, 'There is no book'],
  [{ book: 'shared', at: '2031' }, 'in the future'],
])('refuses %o', async (input, message) => {
  await expect(restoreBook((await livedIn()).workspace, input)).rejects.toThrow(message);
});
