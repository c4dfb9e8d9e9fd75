// Installs the package outside the checkout, as a user would, and tries it: node scripts/check-install.mjs [tarball] [git]
// The git check installs the last commit, not the working files.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { install, npm, ROOT, TSC } from './checkout.mjs';

const PACKAGED =
  /^(?:package\.json|README\.md|LICENSE|dist\/.+\.(?:c?js|d\.ts|txt|cache)|dist\/web\/.+|docs\/.+\.md|config\/.+)$/;
const CONSUMER = `import * as tempodex from 'tempodex';
import { type ContactPoint, OsidError } from 'tempodex/osid';
import { type Contact, makeContact } from 'tempodex/v1';
import { toE164 } from 'tempodex/values';
// @ts-expect-error This would pass if the library had no types.
tempodex.noSuchExport;
if (Object.keys(tempodex).length === 0) throw new Error('The library exports nothing.');
if (OsidError !== tempodex.OsidError) throw new Error('A subpath has a copy of its own.');

const ada: Contact = makeContact({ handle: 'ada', names: ['Ada Lovelace'] });
const store = await tempodex.openTempodex({ home: 'home' });
await store.addContact({ name: tempodex.name(ada), values: [{ field: 'phone', value: '+44 113 496 0001' }] });
const points: ContactPoint[] = await (await store.lookupSession()).getContacts();
const { phones }: tempodex.Person = await store.person('ada');
if (points.length !== 1 || phones[0] !== toE164('0113 496 0001', 'GB')) throw new Error('The number is lost.');
// @ts-expect-error This would pass if the inputs had no types.
await store.undo({ run: 'last' }).catch(() => {});
await store.close();
`;
const COMPILER_OPTIONS = { strict: true, module: 'NodeNext', target: 'ES2023', types: [], skipLibCheck: false };

function outputOf({ status, stdout, stderr, error }) {
  assert.equal(status, 0, error ?? `${stdout}${stderr}`);
  return String(stdout);
}

const runNpm = (cwd, ...args) => outputOf(npm([...args, '--loglevel=error', '--no-audit', '--no-fund'], { cwd }));
const runNode = (cwd, ...args) => outputOf(spawnSync(process.execPath, args, { cwd }));

function expectDemo(cwd, binFolder) {
  const shell = process.platform === 'win32';
  const command = shell ? `"${join(binFolder, 'tempodex.cmd')}"` : join(binFolder, 'tempodex');
  assert.match(outputOf(spawnSync(command, ['demo'], { cwd, shell })), /tempodex remote add/);
}

/** Has the installed command serve the page on loopback, and fetches the page and all that it names. */
async function expectPage(installed, home) {
  const server = spawn(process.execPath, [join(installed, 'dist', 'cli', 'main.cjs'), 'web', '--no-browser'], {
    env: { ...process.env, TEMPODEX_HOME: home },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(server, 'close');
  try {
    const [printed] = await Promise.race([once(server.stdout, 'data'), ended]);
    const link = String(printed).trim();
    assert.match(link, /^http:\/\/127\.0\.0\.1:/, '`tempodex web` printed no link.');
    const html = await (await fetch(link)).text();
    const assets = Array.from(html.matchAll(/"([^"]*assets\/[^"]+)"/g), ([, path]) => new URL(path, link));
    assert.ok(assets.length > 0, 'The page names no script.');
    for (const asset of assets) assert.equal((await fetch(asset)).status, 200, `${asset.pathname} is not served.`);
  } finally {
    server.kill();
    await ended;
  }
}

async function checkAsDependency(folder, source) {
  const project = join(folder, 'project');
  fs.mkdirSync(project);
  fs.writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  runNpm(project, 'install', source);
  expectDemo(project, join(project, 'node_modules', '.bin'));

  const installed = join(project, 'node_modules', 'tempodex');
  await expectPage(installed, join(folder, 'page-home'));
  const strays = fs
    .readdirSync(installed, { recursive: true })
    .filter((path) => !path.startsWith('node_modules') && fs.statSync(join(installed, path)).isFile())
    .filter((path) => !PACKAGED.test(path.replaceAll('\\', '/')));
  assert.deepEqual(strays, [], 'The package holds files that it does not need.');

  fs.writeFileSync(join(project, 'consumer.ts'), CONSUMER);
  fs.writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions: COMPILER_OPTIONS }));
  runNode(project, TSC);
  runNode(project, 'consumer.js');
}

function checkAsCommand(folder, source) {
  const prefix = join(folder, 'global');
  runNpm(folder, 'install', '--global', '--install-links', '--prefix', prefix, source);
  expectDemo(folder, process.platform === 'win32' ? prefix : join(prefix, 'bin'));
}

const SOURCES = {
  tarball(folder) {
    runNpm(ROOT, 'pack', '--pack-destination', folder);
    return join(folder, ...fs.readdirSync(folder));
  },
  git: () => `git+${pathToFileURL(ROOT)}`,
};

// It must not reach the database of whoever runs it.
delete process.env.TEMPODEX_DATABASE_URL;
delete process.env.TEMPODEX_WORKSPACE;
install();
for (const kind of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
  assert.ok(Object.hasOwn(SOURCES, kind), `The checks are ${Object.keys(SOURCES).join(' and ')}, not ${kind}.`);
  const folder = fs.mkdtempSync(join(tmpdir(), 'tempodex-install-'));
  try {
    const source = SOURCES[kind](folder);
    checkAsCommand(folder, source);
    await checkAsDependency(folder, source);
    process.stdout.write(`ok  ${kind}: installs as a command and as a dependency, and has its demo, page and types\n`);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
