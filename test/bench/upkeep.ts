import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expectOutput, figures, folder, heading, row } from './measure.js';
import { tempodex } from './programs.js';

const MOST_MEGABYTES = 300;

function rowWithTarget(work, result) {
  const isMet = !result.isOver && result.megabytes < MOST_MEGABYTES;
  row(work, figures(result), `under ${MOST_MEGABYTES} MB: ${isMet ? 'met' : 'MISSED'}`);
}

function cutOneDocument({ home }) {
  const records = join(home, 'store', 'records');
  const file = join(records, readdirSync(records)[0]);
  truncateSync(file, statSync(file).size >> 1);
}

export async function backingUp(count) {
  const [app, other, file] = [tempodex(), tempodex(), join(folder(), 'contacts.backup')];
  await app.load(count);
  const all = new RegExp(`${count.toLocaleString('en')} contacts`);
  const created = expectOutput(await app.run('backup', 'create', file), all);
  heading(
    `A backup of ${count} contacts, of ${Math.round(statSync(file).size / 2 ** 20)} MB`,
    'Work',
    'tempodex',
    'Target',
  );
  rowWithTarget('`backup create`', created);
  rowWithTarget('`backup verify`', expectOutput(await app.run('backup', 'verify', file), all));
  rowWithTarget('`backup restore`', expectOutput(await other.run('backup', 'restore', file), all));
  cutOneDocument(app);
  row('`repair` of one cut file', figures(expectOutput(await app.run('repair'), /whole again/)), '');
}
