import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { LAUNCHERS } from '../support/peer-launchers.js';
import { askingTheApi } from './api.js';
import { finding, pulling, pushing } from './clients.js';
import { syncingFolder } from './folder.js';
import { failing, hosting, remembering } from './hosting.js';
import { browsing } from './page.js';
import { replaying } from './replay.js';
import { ageing, growing, outgrowing, readingBeside, serving } from './serving.js';
import { backingUp } from './upkeep.js';

const CARDS = Number(process.env.CARDS ?? 10_000);

const PARTS = {
  cyrus: () => pulling('cyrus', CARDS),
  radicale: () => pulling('radicale', CARDS),
  xandikos: () => pulling('xandikos', CARDS),
  folder: () => syncingFolder(CARDS),
  push: () => pushing(CARDS / 10),
  find: () => finding(CARDS),
  serve: () => serving('radicale', CARDS),
  'serve-cyrus': () => serving('cyrus', CARDS),
  beside: () => readingBeside(CARDS),
  grow: () => growing([CARDS / 10, CARDS, CARDS * 10]),
  million: () => outgrowing([CARDS, CARDS * 100]),
  api: () => askingTheApi([CARDS, CARDS * 10]),
  age: () => ageing(CARDS),
  page: () => browsing([CARDS, CARDS * 10]),
  replay: () => replaying([CARDS / 10, CARDS]),
  hosting: () => hosting(CARDS / 10),
  memory: () => remembering(CARDS / 10),
  faults: () => failing(CARDS / 10),
  backup: () => backingUp(CARDS * 10),
};

const asked = process.argv.slice(2);
const lacking = [
  ...['radicale', 'cyrus', 'xandikos'].flatMap((kind) => LAUNCHERS[kind].lacks()),
  ...['time', 'vdirsyncer', 'khard'].filter((program) => !existsSync(`/usr/bin/${program}`)),
];
if (asked.some((part) => !Object.hasOwn(PARTS, part))) {
  console.error(`Usage: [CARDS=10000] npm run bench -- [${Object.keys(PARTS).join(' | ')}]...`);
  process.exit(2);
}
if (lacking.length > 0) {
  console.error(`The benchmark needs ${lacking.join(', ')}. docs/reference/performance.md lists the Debian packages.`);
  process.exit(2);
}

// With this set, Node reads every certificate in that file at each start, whatever the program.
delete process.env.NODE_EXTRA_CA_CERTS;
// It must not reach the database of whoever runs it.
delete process.env.TEMPODEX_DATABASE_URL;
delete process.env.TEMPODEX_WORKSPACE;

console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const part of asked.length > 0 ? asked : Object.keys(PARTS).filter((name) => name !== 'million'))
  await PARTS[part]();
