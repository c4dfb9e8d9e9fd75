import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { readGitHistory } from '../../src/formats/git/history.js';
import { temporaryFolder } from '../support/folders.js';
import { hasProgram } from '../support/programs.js';
import { repository } from './support.js';

const hasGit = hasProgram('git');

async function history(folder: string) {
  const commits = [];
  for await (const commit of readGitHistory(folder, (path) => path.endsWith('.vcf'))) commits.push(commit);
  return commits;
}

const changesIn = async (folder: string) => (await history(folder)).map(({ changes }) => changes);
const file = (path: string, content: string | Uint8Array) => ({ path, body: Buffer.from(content) });

afterEach(() => vi.unstubAllEnvs());

describe.skipIf(!hasGit)('readGitHistory', () => {
  it('gives each commit that changed a wanted file, oldest first, with its date', async () => {
    const { folder, commit } = repository();
    const first = commit({ 'a.vcf': 'one', README: 'x' }, '2019-02-01T12:00:00+02:00');
    commit({ README: 'y' });
    commit({});
    const last = commit({ 'a.vcf': null, 'b.vcf': '' }, '2021-06-15T12:00:00Z');
    expect(await history(folder)).toEqual([
      { commit: first, at: '2019-02-01T10:00:00.000Z', changes: [file('a.vcf', 'one')] },
      { commit: last, at: '2021-06-15T12:00:00.000Z', changes: [{ path: 'a.vcf', deleted: true }, file('b.vcf', '')] },
    ]);
  });

  it('follows renames, and takes one to or from an unwanted name as a deletion or an addition', async () => {
    const { folder, commit } = repository();
    const card = 'a line that stays\n'.repeat(9);
    commit({ 'a.vcf': card });
    commit({ 'a.vcf': null, 'b.vcf': `${card}new` });
    commit({ 'b.vcf': null, 'b.bak': card });
    commit({ 'b.bak': null, 'c.vcf': card });
    expect((await changesIn(folder)).slice(1)).toEqual([
      [{ ...file('b.vcf', `${card}new`), renamedFrom: 'a.vcf' }],
      [{ path: 'b.vcf', deleted: true }],
      [file('c.vcf', card)],
    ]);
  });

  it('shows a merge as one commit, whatever the configuration says', async () => {
    const { folder, git, commit } = repository();
    commit({ 'a.vcf': '1' });
    git('switch', '--create', 'side');
    commit({ 'b.vcf': 'draft' });
    commit({ 'b.vcf': 'final' });
    git('switch', 'main');
    commit({ 'a.vcf': '2' });
    git('merge', '--no-edit', 'side');
    git('config', 'log.diffMerges', 'combined');
    git('config', 'log.showRoot', 'false');
    git('config', 'color.ui', 'always');
    expect(await changesIn(folder)).toEqual([[file('a.vcf', '1')], [file('a.vcf', '2')], [file('b.vcf', 'final')]]);
  });

  it('reads a bare repository, even when called from the hook of another', async () => {
    const { folder, git, commit } = repository();
    commit({ 'a.vcf': '1' });
    git('clone', '--bare', '.', 'bare.git');
    commit({ 'a.vcf': '2' });
    vi.stubEnv('GIT_DIR', join(folder, '.git'));
    expect(await changesIn(join(folder, 'bare.git'))).toEqual([[file('a.vcf', '1')]]);
  });

  it('keeps to a subfolder, and names files from there', async () => {
    const { folder, commit } = repository();
    commit({ 'ada/a.vcf': 'a', 'adam/b.vcf': 'b' });
    commit({ 'ada/a.vcf': null, 'adam/a.vcf': 'a' });
    expect(await changesIn(join(folder, 'ada'))).toEqual([[file('a.vcf', 'a')], [{ path: 'a.vcf', deleted: true }]]);
  });

  it.skipIf(process.platform === 'win32')('takes any name and any bytes, and passes over links', async () => {
    const { folder, commit } = repository();
    const name = ':李 "x"\n\t\\.vcf';
    const bytes = Uint8Array.from({ length: 100_000 }, (_, index) => index);
    symlinkSync('elsewhere', join(folder, 'link.vcf'));
    commit({ [name]: bytes });
    expect(await changesIn(folder)).toEqual([[file(name, bytes)]]);
  });

  it('can be left before the end', async () => {
    const { folder, commit } = repository();
    commit({ 'a.vcf': '1' });
    commit({ 'a.vcf': '2' });
    const commits = readGitHistory(folder, () => true);
    await commits.next();
    expect(await commits.return(undefined)).toEqual({ done: true, value: undefined });
  });

  it('never takes a missing content for an empty or deleted file', async () => {
    const { folder, git, commit } = repository();
    commit({ 'a.vcf': '1' });
    const blob = git('rev-parse', 'HEAD:a.vcf');
    rmSync(join(folder, '.git', 'objects', blob.slice(0, 2), blob.slice(2)));
    await expect(history(folder)).rejects.toThrow('lacks the content of a.vcf');
  });

  it('says when there are no commits, in the repository or for the folder', async () => {
    const { folder, commit } = repository();
    await expect(history(folder)).rejects.toThrow('no commits');
    commit({ 'a.vcf': '1' });
    mkdirSync(join(folder, 'untracked'));
    await expect(history(join(folder, 'untracked'))).rejects.toThrow('no commits');
  });

  it('says when the folder is no repository, or is not there', async () => {
    const folder = temporaryFolder();
    vi.stubEnv('GIT_CEILING_DIRECTORIES', dirname(folder));
    await expect(history(folder)).rejects.toThrow('not in a git repository');
    await expect(history(join(folder, 'gone'))).rejects.toMatchObject({ code: 'not-found' });
  });

  it('says when git is not installed', async () => {
    const folder = temporaryFolder();
    vi.stubEnv('PATH', folder);
    await expect(history(folder)).rejects.toThrow('Git is not installed');
  });
});
