import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../support/folders.js';

/** A checkout with the real scripts and dependencies, and a command that only says how it was called. */
function checkout() {
  const root = realpathSync(temporaryFolder());
  for (const name of ['package.json', 'tsconfig.json', '.npmrc', 'scripts']) {
    cpSync(name, join(root, name), { recursive: true });
  }
  // With nothing locked, nothing is ever installed into the borrowed folder.
  writeFileSync(join(root, 'package-lock.json'), '{"packages":{}}');
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'), 'junction');
  mkdirSync(join(root, 'src', 'cli'), { recursive: true });
  const write = (name, text) => writeFileSync(join(root, 'src', name), text);
  cpSync('src/cli/launch.cts', join(root, 'src', 'cli', 'launch.cts'));
  write('cli/main.ts', 'console.log(process.cwd(), ...process.argv.slice(2));');
  mkdirSync(join(root, 'src', 'web', 'styles'), { recursive: true });
  for (const name of ['main.tsx', 'styles/page.css', 'icon.svg', 'index.html']) write(`web/${name}`, '');
  write('web/tsconfig.json', '{}');
  // The npm that runs the tests hands down its own settings.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name)));
  const npm = (...args) => {
    const options = { cwd: join(root, 'src'), env, encoding: 'utf8', shell: process.platform === 'win32' };
    const { status, stdout, stderr } = spawnSync('npm', args, options);
    return { status, stdout, stderr };
  };
  const start = (...args) => npm('start', '--', ...args);
  return { root, write, npm, start };
}

/** Makes the checkout depend on a tarball that is not there, so that an install fails without a registry. */
function breakInstall(root) {
  rmSync(join(root, 'node_modules'));
  const manifest = { scripts: { start: 'node scripts/start.mjs' }, dependencies: { absent: 'file:absent.tgz' } };
  writeFileSync(join(root, 'package.json'), JSON.stringify(manifest));
}

describe('npm install', () => {
  it('says why it fails', () => {
    const { root, npm } = checkout();
    breakInstall(root);
    const { status, stderr } = npm('install', '--offline');
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/ENOENT.*absent\.tgz/s);
  });
});

describe('npm start', () => {
  it("runs the demo, or a command in the caller's folder, and adds nothing to its standard output", () => {
    const { root, start } = checkout();
    expect(start()).toMatchObject({ status: 0, stdout: `${join(root, 'src')} demo\n` });
    expect(start('list', '--json').stdout).toBe(`${join(root, 'src')} list --json\n`);
  });

  it('keeps the exit code of a command that fails, whose output only npm adds to', () => {
    const { root, write, start } = checkout();
    write('cli/main.ts', 'console.log("[]"); process.exitCode = 3;');
    expect(start('sync', '--json')).toMatchObject({ status: 3, stdout: expect.stringMatching(/^\[\]\n/) });
    const direct = spawnSync(process.execPath, [join(root, 'scripts', 'start.mjs'), 'sync'], { encoding: 'utf8' });
    expect(direct).toMatchObject({ status: 3, stdout: '[]\n', stderr: '' });
  });

  it('says why an install fails', () => {
    const { root, start } = checkout();
    breakInstall(root);
    const { status, stderr } = start('export');
    expect(status).toBe(1);
    expect(stderr).toMatch(/absent\.tgz.*npm could not install/s);
  });

  it('runs the same from compiled code that was kept, and from kept code that is spoiled', () => {
    const { root, write, start } = checkout();
    write('cli/main.ts', 'console.log("ran");');
    const kept = () => readdirSync(join(root, 'dist', 'cli')).filter((name) => name.endsWith('.cache'));
    expect([start('list').stdout, start('list').stdout, kept().length]).toEqual(['ran\n', 'ran\n', 1]);
    writeFileSync(join(root, 'dist', 'cli', kept()[0]), 'spoiled');
    expect(start('list').stdout).toBe('ran\n');
  });

  it('builds again only when the source has changed, and keeps only the declarations that the library needs', () => {
    const { root, write, start } = checkout();
    const built = () => statSync(join(root, 'dist', 'cli', 'main.cjs')).mtimeMs;
    start();
    const first = built();
    start();
    expect(built()).toBe(first);
    write('index.ts', "export * from './public.js';");
    write('public.ts', 'export const answer = 42;');
    start();
    expect(['public.d.ts', 'cli/main.d.ts'].map((name) => existsSync(join(root, 'dist', name)))).toEqual([true, false]);
  });
});
