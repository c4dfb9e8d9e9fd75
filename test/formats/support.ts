import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { exportContacts } from '../../src/formats/export/export.js';
import { importFiles } from '../../src/formats/import/import.js';
import { temporaryFolder } from '../support/folders.js';

/** Imports one file's content. */
export function bring(tree, content, options = {}) {
  return importFiles(tree, [{ name: 'contacts', bytes: Buffer.from(content) }], options);
}

export const outcomesOf = ({ contacts }) => contacts.map(({ name, outcome }) => `${name} ${outcome}`).sort();

export async function exported(tree, options = {}) {
  const pieces = [];
  await exportContacts(tree, { ...options, output: (text) => pieces.push(text) });
  return pieces.join('');
}

export function folderOf(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const PICTURE = Buffer.from('\x89PNG a picture', 'latin1');
export const PHOTO = `PHOTO;ENCODING=b;TYPE=PNG:${PICTURE.toString('base64')}`;

/** A git repository in a temporary folder. */
export function repository() {
  const folder: string = temporaryFolder();
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_'));
  const env = { ...Object.fromEntries(inherited), GIT_CONFIG_GLOBAL: join(folder, 'none'), GIT_CONFIG_NOSYSTEM: '1' };
  const git = (...parameters: string[]) =>
    execFileSync('git', ['-C', folder, '-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...parameters], {
      env,
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim();
  /** `null` deletes a file. */
  const commit = (files: Record<string, string | Uint8Array | null>, date = '2020-01-01T00:00:00Z') => {
    for (const [name, content] of Object.entries(files)) {
      const path = join(folder, name);
      mkdirSync(dirname(path), { recursive: true });
      if (content === null) rmSync(path);
      else writeFileSync(path, content);
    }
    git('add', '--all');
    git('commit', '--allow-empty', '--message=Change', `--date=${date}`);
    return git('rev-parse', 'HEAD');
  };
  git('init', '--initial-branch=main');
  return { folder, git, commit };
}
