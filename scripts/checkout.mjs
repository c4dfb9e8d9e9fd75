// Gets a checkout ready to run. It uses only Node, and prints to standard error, and only when it has work to do.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = resolve(dirname(fileURLToPath(import.meta.url)), '..');
export const TSC = join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
const DIST = join(ROOT, 'dist');
const STAMP = '.source-hash';

function fail(message) {
  process.stderr.write(`error: ${message}\n`);
  process.exit(1);
}

const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => fs.statSync(path, { throwIfNoEntry: false })?.isFile())
    .sort();

/** Runs the npm that started this script, or else the one on the path. */
export function npm(args, options) {
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) return spawnSync(process.execPath, [script, ...args], options);
  return spawnSync('npm', args, { ...options, shell: process.platform === 'win32' });
}

function isInstalled() {
  const packagesIn = (file) => JSON.parse(fs.readFileSync(join(ROOT, file), 'utf8')).packages;
  // npm writes this last, so an install that was cut off has none.
  const record = join('node_modules', '.package-lock.json');
  if (!fs.existsSync(join(ROOT, record))) return false;
  const installed = packagesIn(record);
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

/** Installs what package-lock.json names, the development tools too, unless it is all there. */
export function install() {
  if (Number.parseInt(process.versions.node, 10) < 20) fail(`tempodex needs Node 20 or later, not ${process.version}.`);
  if (isInstalled()) return;
  process.stderr.write('Installing dependencies…\n');
  // The npm that started us hands down its settings, such as those of `npm install --global` and `npm pack --dry-run`.
  const settings = ['--include=dev', '--include=optional', '--global=false', '--location=project', '--dry-run=false'];
  const quietly = ['--no-save', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  const { status } = npm(['install', ...settings, ...quietly], { cwd: ROOT, stdio: ['ignore', 'ignore', 'inherit'] });
  if (status !== 0) fail('npm could not install the dependencies. Check your network, and run this again.');
}

function sourceHash() {
  const hash = createHash('sha256');
  for (const path of [
    ...filesIn(join(ROOT, 'src')),
    ...filesIn(join(ROOT, 'scripts')),
    join(ROOT, 'tsconfig.json'),
    join(ROOT, 'package-lock.json'),
  ]) {
    hash.update(`${path.slice(ROOT.length)}\0`).update(fs.readFileSync(path));
  }
  return hash.digest('hex');
}

/** Removes the declarations that the library's root does not lead to. It exports all that the subpaths do. */
function pruneDeclarations(folder) {
  const needed = new Set([join(folder, 'index.d.ts')].filter(fs.existsSync));
  for (const path of needed) {
    for (const [, target] of fs.readFileSync(path, 'utf8').matchAll(/(?:from |import[ (])['"](\.[^'"]*)\.js['"]/g)) {
      needed.add(resolve(dirname(path), `${target}.d.ts`));
    }
  }
  for (const path of filesIn(folder)) if (path.endsWith('.d.ts') && !needed.has(path)) fs.rmSync(path);
}

/** The library as one module a source file, and the command and the page as bundles. */
export function compile(folder) {
  const options = { cwd: ROOT, stdio: ['ignore', 2, 2] };
  for (const step of [
    [TSC, '--noCheck', '--outDir', folder],
    [join(ROOT, 'scripts', 'bundle.mjs'), folder],
    [join(ROOT, 'scripts', 'bundle-page.mjs'), folder],
  ]) {
    if (spawnSync(process.execPath, step, options).status !== 0) fail('The source does not compile.');
  }
  // Only the command uses it.
  fs.rmSync(join(folder, 'daemon'), { recursive: true, force: true });
}

/** Compiles src into a fresh dist, unless dist was made from this very source. `npm run typecheck` checks the types. */
export function build() {
  const hash = sourceHash();
  if (fs.existsSync(join(DIST, STAMP)) && fs.readFileSync(join(DIST, STAMP), 'utf8') === hash) return;
  if (process.stderr.isTTY) process.stderr.write('Building…\n');
  // Made aside and swapped in, as a daemon may be running from dist.
  const draft = join(ROOT, '.build', `dist-${process.pid}`);
  process.once('exit', () => fs.rmSync(draft, { recursive: true, force: true }));
  compile(draft);
  pruneDeclarations(draft);
  fs.chmodSync(join(draft, 'cli', 'main.cjs'), 0o755);
  fs.writeFileSync(join(draft, STAMP), hash);
  fs.rmSync(DIST, { recursive: true, force: true });
  fs.renameSync(draft, DIST);
}
