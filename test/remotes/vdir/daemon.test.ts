import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { daemonWith, eventually } from '../../daemon/stage.js';
import { folderOf } from '../../formats/support.js';
import { filesIn, temporaryFolder } from '../../support/folders.js';
import { vcard } from '../../support/trees.js';
import { folderRemote } from './stage.js';

const ines = (phone) => vcard('Ines Varga', `TEL:${phone}`);

async function watched() {
  const [folder, mirror] = [folderOf({ 'a.vcf': ines(1001) }), temporaryFolder()];
  const daemon = await daemonWith({ local: folderRemote(folder), mirror: folderRemote(mirror) });
  await daemon.seen('sync');
  const arrival = (text) => eventually(() => expect(Object.values(filesIn(mirror)).join('')).toContain(text));
  return { daemon, folder, arrival };
}

it('starts no sync for its own writes, and one for an edit or a new subfolder, with no schedule', async () => {
  const { daemon, folder, arrival } = await watched();
  await daemon.settle();
  expect(daemon.of('sync')).toHaveLength(1);
  writeFileSync(join(folder, 'a.vcf'), ines(1002));
  await arrival('TEL:1002');
  mkdirSync(join(folder, 'work'));
  writeFileSync(join(folder, 'work', 'b.vcf'), vcard('Omar Lind'));
  await arrival('Omar Lind');
});

it('reports a folder that goes, and does not sit out its pause when the folder is back', async () => {
  const { daemon, folder, arrival } = await watched();
  const away = join(temporaryFolder(), 'away');
  renameSync(folder, away);
  const [, { report }] = await daemon.seen('sync', 2);
  expect(report.remotes[0].error.message).toContain('does not exist');
  writeFileSync(join(away, 'a.vcf'), ines(1002));
  renameSync(away, folder);
  await arrival('TEL:1002');
});
