import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { card, fileName, writeVdir } from './cards.js';
import { expectOutput, figures, folder, heading, median, row } from './measure.js';
import { tempodex } from './programs.js';

export async function syncingFolder(count) {
  const [app, vdir] = [tempodex(), folder()];
  writeVdir(vdir, count);
  await app.run('remote', 'add', 'local', vdir);
  const sync = async (output) => expectOutput(await app.run('sync'), output);
  heading(`Syncing a folder of ${count} cards`, 'Work', 'tempodex');
  row('First pull', figures(await sync(new RegExp(`pulled ${count.toLocaleString('en')} new`))));
  row('No change', figures(await median(5, () => sync(/no changes/))));
  const one = await median(3, (run) => {
    writeFileSync(join(vdir, fileName(7)), card(7, `Edit ${run}`));
    return sync(/pulled 1 changed/);
  });
  row('One change', figures(one));
}
