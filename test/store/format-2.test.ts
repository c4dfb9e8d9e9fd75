import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { verifyTree } from '../../src/books/tree/verify.js';
import { undo } from '../../src/operations/log/undo.js';
import { readHeader } from '../../src/operations/upkeep/backup/read.js';
import { restoreBackup } from '../../src/operations/upkeep/backup/restore.js';
import { worldOn } from '../operations/upkeep/lived-in.js';
import { MemoryDisk } from '../support/memory-disk.js';
import { recordOf, spansOf } from '../support/trees.js';
import { etagsOf, filesOfFormat } from './fixtures.js';

// The fixture is never made again. Its journal was left unfolded, as by a kill, and the backup is of the same moment.
// sides.json holds what its two remotes had then, and its device's ETags.
const BACKUP = 'test/fixtures/store-2/version-1.backup';
const { cards, etags } = JSON.parse(readFileSync('test/fixtures/store-2/sides.json', 'utf8'));
const THEN = { day: '2025-03-10', cards };

async function fromStore() {
  const world = await worldOn(Object.assign(new MemoryDisk(), { files: filesOfFormat(2) }), THEN);
  writeFileSync(join(world.home, 'config.yaml'), (await readHeader(BACKUP)).settings);
  await world.open();
  return world;
}

async function fromBackup() {
  const world = await worldOn(undefined, THEN);
  await restoreBackup(world.workspace, { file: BACKUP });
  await world.open();
  return world;
}

describe.each([
  ['a store of format 2', fromStore],
  ['a backup of version 1', fromBackup],
])('%s', (_, opened) => {
  it('opens whole: contacts, ranges, photos and the log', async () => {
    const world = await opened();
    const { tree } = world.workspace;
    await verifyTree(tree);
    expect(spansOf(await recordOf(tree, 'Pia Holt'), 'phone')).toEqual(
      expect.arrayContaining(['+441134960003 ..2025-03-10', '+441134960013 2025-03-10..']),
    );
    const contacts = await world.contacts();
    expect(contacts['Ines Varga']).toContain('PHOTO:49277edab5b6b13a7035e7cfd4c344dd18c0d990.png');
    expect(contacts['Lone Larsen']).toContain('NOTE:Only in the journal');
    await undo(world.workspace, {});
    expect((await world.contacts())['Lone Larsen']).not.toContain('NOTE:Only in the journal');
  });

  it('still knows what each remote has and drops', async () => {
    const world = await opened();
    const { home, work } = world.remotes;
    await world.sync();
    expect(world.takeWrites()).toEqual([]);
    work.edit('Ines Varga', /^TEL/);
    await world.sync();
    expect(home.values('Ines Varga', 'TEL')).toEqual([]);
    expect(home.values('Ines Varga', 'NICKNAME')).toEqual(['Nes']);
  });

  it('gives its device the ETags that it had', async () => {
    expect(await etagsOf((await opened()).workspace.tree)).toEqual(etags);
  });
});
