import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { forgetContact } from '../../../src/operations/forget/forget.js';
import { bring, folderOf } from '../../formats/support.js';
import { filesIn, temporaryFolder } from '../../support/folders.js';
import { people } from '../../support/mirrors.js';
import { vcard } from '../../support/trees.js';
import { ALL_WELL, mirroredFolder, namesIn } from './stage.js';

const INES = vcard('Ines Varga', 'TEL:+441134960001');
const OMAR = vcard('Omar Lind', 'TEL:+441134960002');
const crowd = (count) => Object.fromEntries(people(count).map((card, number) => [`${number}.vcf`, card]));
const addEmail = (tree, book = 'shared') => bring(tree, vcard('Ines Varga', 'EMAIL:new@x.example'), { book });

/** Leaves an empty folder in its place, as unmounting does, and returns the function that mounts it again. */
function unmount(folder) {
  const disk = join(temporaryFolder(), 'disk');
  fs.renameSync(folder, disk);
  fs.mkdirSync(folder);
  return () => {
    fs.rmdirSync(folder);
    fs.renameSync(disk, folder);
  };
}

describe('a folder as a remote', () => {
  it('is pulled without a write, and a sync after a sync changes no file anywhere', async () => {
    const { home, folder, sync, first, mirrored } = await mirroredFolder({ 'a.vcf': INES, 'b.vcf': OMAR });
    expect(first).toEqual(ALL_WELL);
    expect(filesIn(folder)).toEqual({ 'a.vcf': INES, 'b.vcf': OMAR });
    expect(namesIn(mirrored())).toEqual(['Ines Varga', 'Omar Lind']);
    const state = () => [filesIn(join(home, 'store')), filesIn(folder), mirrored()];
    const before = state();
    await sync();
    expect(state()).toEqual(before);
  });

  it('takes a renamed file for the same contact, and a removed one for a deletion', async () => {
    const { folder, sync, mirrored } = await mirroredFolder({ 'a.vcf': INES, 'b.vcf': OMAR });
    fs.renameSync(join(folder, 'a.vcf'), join(folder, 'ines.vcf'));
    fs.rmSync(join(folder, 'b.vcf'));
    expect(await sync()).toEqual(ALL_WELL);
    expect(namesIn(mirrored())).toEqual(['Ines Varga']);
    expect(filesIn(folder)).toEqual({ 'ines.vcf': INES });
  });

  it.each([
    ['empty', ''],
    ['cut off', INES.slice(0, -20)],
    ['all zeros', '\0'.repeat(100)],
    [
      'in an undeclared Cyrillic code page',
      Buffer.from(INES.replace(/Ines/g, '\xc8\xed\xe5\xf1').replace(/Varga/g, '\xc2\xe0\xf0\xe3\xe0'), 'latin1'),
    ],
    ['several cards', INES + OMAR],
    ['in a merge conflict', INES.replace(/TEL.*/, '<<<<<<< HEAD\r\nTEL:1\r\n=======\r\nTEL:2\r\n>>>>>>> other')],
  ])('neither takes in nor overwrites a file that is %s, and goes on once it is mended', async (_, content) => {
    const { folder, tree, sync, mirrored } = await mirroredFolder({ 'a.vcf': INES });
    fs.writeFileSync(join(folder, 'a.vcf'), content);
    await addEmail(tree);
    expect((await sync()).problems).toEqual([expect.stringContaining('Ines Varga')]);
    expect(filesIn(folder)).toEqual({ 'a.vcf': content.toString() });
    expect(mirrored().match(/TEL.*/g)).toEqual(['TEL:+441134960001']);
    fs.writeFileSync(join(folder, 'a.vcf'), INES.replace('0001', '0009'));
    expect(await sync()).toEqual(ALL_WELL);
    for (const text of [filesIn(folder)['a.vcf'], mirrored()])
      expect(text.match(/(TEL|EMAIL).*/g).sort()).toEqual(['EMAIL:new@x.example', 'TEL:+441134960009']);
  });

  it.each([
    ['UTF-16', Buffer.from(`\ufeff${vcard('Ines Varga', 'NOTE:Köln')}`, 'utf16le')],
    ['Latin-1', Buffer.from(vcard('Ines Varga', 'NOTE:Köln'), 'latin1')],
    ['vCard 2.1', vcard('Ines Varga', 'VERSION:2.1', 'NOTE;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:K=C3=B6ln')],
  ])('reads %s, and writes UTF-8 once the contact changes', async (_, content) => {
    const { folder, tree, sync, mirrored } = await mirroredFolder({ 'a.vcf': content });
    expect(mirrored()).toContain('NOTE:Köln');
    expect(fs.readFileSync(join(folder, 'a.vcf'))).toEqual(Buffer.from(content));
    await addEmail(tree);
    await sync();
    expect(filesIn(folder)['a.vcf']).toContain('NOTE:Köln');
  });

  it('holds the deletions of a folder that is emptied, and puts the files back when told to', async () => {
    const { folder, sync, mirrored } = await mirroredFolder(crowd(3));
    for (const name of fs.readdirSync(folder)) fs.rmSync(join(folder, name));
    expect((await sync()).held).toHaveLength(3);
    await sync({ decision: 'restore-missing' });
    expect(fs.readdirSync(folder)).toHaveLength(3);
    expect(namesIn(mirrored())).toHaveLength(3);
  });

  it('takes the removal of its only file for a deletion', async () => {
    const { folder, sync, mirrored } = await mirroredFolder({ 'a.vcf': INES });
    fs.rmSync(join(folder, 'a.vcf'));
    expect(await sync()).toEqual(ALL_WELL);
    expect(mirrored()).toBe('');
  });

  it('only pulls from a read-only folder and says so, then catches up', async () => {
    const { folder, tree, sync } = await mirroredFolder({ 'a.vcf': INES });
    fs.chmodSync(folder, 0o500);
    await addEmail(tree);
    expect((await sync()).warnings).toEqual([expect.stringContaining('is read-only')]);
    fs.chmodSync(folder, 0o700);
    expect(filesIn(folder)).toEqual({ 'a.vcf': INES });
    expect(await sync()).toEqual(ALL_WELL);
    expect(filesIn(folder)['a.vcf']).toContain('new@x.example');
  });

  it('fails to push to a read-only folder', async () => {
    const { folder, sync } = await mirroredFolder({}, { mode: 'push' });
    fs.chmodSync(folder, 0o500);
    expect((await sync()).errors).toMatchObject([{ message: expect.stringContaining('is read-only') }]);
  });
});

describe('a bare mount point', () => {
  it.each(['a.vcf', 'family/a.vcf'])('deletes nothing and is not written to, with %s on the disk', async (path) => {
    const { folder, tree, sync, mirrored } = await mirroredFolder({ [path]: INES });
    const mount = unmount(folder);
    await bring(tree, OMAR, { book: 'shared' });
    for (const request of [{}, { full: true }, { decision: 'allow-deletes' }, {}])
      expect((await sync(request)).errors).toMatchObject([{ message: expect.stringContaining('is not the one') }]);
    expect(namesIn(mirrored())).toEqual(['Ines Varga', 'Omar Lind']);
    mount();
    expect(await sync()).toEqual(ALL_WELL);
    expect(Object.keys(filesIn(folder)).sort()).toEqual([path, 'omar-lind.vcf']);
  });

  it('stops `forget`, which would leave the card on the disk', async () => {
    const { folder, workspace } = await mirroredFolder({ 'a.vcf': INES });
    const mount = unmount(folder);
    await expect(forgetContact(workspace, { who: 'ines-varga' })).rejects.toThrow(/nothing was erased/);
    mount();
    await forgetContact(workspace, { who: 'ines-varga' });
    expect(filesIn(folder)).toEqual({});
  });

  it('is filled when told to, but not by a dry run', async () => {
    const { folder, sync } = await mirroredFolder({ 'a.vcf': INES });
    unmount(folder);
    await sync({ decision: 'restore-missing', dryRun: true });
    expect((await sync()).errors).toHaveLength(1);
    expect(await sync({ decision: 'restore-missing' })).toEqual(ALL_WELL);
    expect(namesIn(Object.values(filesIn(folder)).join(''))).toEqual(['Ines Varga']);
  });

  it('is no alarm if the folder was empty before', async () => {
    const { folder, sync } = await mirroredFolder({});
    unmount(folder);
    expect(await sync()).toEqual(ALL_WELL);
  });
});

describe('subfolders', () => {
  it('are books at any depth, and each contact is in one folder only', async () => {
    const files = { 'a.vcf': INES, 'work/clients/b.vcf': OMAR, 'calendar/a.ics': '', '.git/c.vcf': vcard('Not Here') };
    const { folder, tree, sync, namesInBook, mirrored } = await mirroredFolder(files);
    expect(await tree.read(async ({ head }) => head.books)).toEqual(['shared', 'shared/work', 'shared/work/clients']);
    expect(await namesInBook('shared/work/clients')).toEqual(['Omar Lind']);
    await bring(tree, vcard('Noor Haddad'), { book: 'shared/work/clients' });
    await sync();
    expect(Object.keys(filesIn(folder)).sort()).toEqual([...Object.keys(files), 'work/clients/noor-haddad.vcf'].sort());
    expect(namesIn(mirrored())).toHaveLength(3);
  });

  it('are left out of an isolated remote', async () => {
    const { mirrored } = await mirroredFolder({ 'a.vcf': INES, 'work/b.vcf': OMAR }, { isolated: true });
    expect(namesIn(mirrored())).toEqual(['Ines Varga']);
  });

  it('come and go without a deletion or a duplicate', async () => {
    const { folder, sync, namesInBook, mirrored } = await mirroredFolder({ 'a.vcf': INES });
    const [work, away] = [join(folder, 'work'), folderOf({ 'b.vcf': OMAR })];
    fs.renameSync(away, work);
    expect(await sync()).toEqual(ALL_WELL);
    expect(await namesInBook('shared/work')).toEqual(['Omar Lind']);
    fs.renameSync(work, away);
    expect((await sync()).warnings).toEqual([expect.stringContaining('work has gone')]);
    expect(await sync()).toEqual(ALL_WELL);
    expect(Object.keys(filesIn(folder))).toEqual(['a.vcf']);
    fs.renameSync(away, work);
    expect(await sync()).toEqual(ALL_WELL);
    expect(namesIn(mirrored())).toEqual(['Ines Varga', 'Omar Lind']);
    expect(filesIn(folder)).toEqual({ 'a.vcf': INES, 'work/b.vcf': OMAR });
  });

  const remake = (from, to) => {
    fs.cpSync(from, to, { recursive: true });
    fs.rmSync(from, { recursive: true });
  };

  it.each([
    ['by mv', fs.renameSync],
    ['as git does it', remake],
  ])('keep their book when they are renamed %s', async (_, rename) => {
    const { folder, tree, sync, mirrored } = await mirroredFolder({ 'work/a.vcf': INES });
    rename(join(folder, 'work'), join(folder, 'office'));
    await addEmail(tree, 'shared/work');
    expect(await sync()).toEqual(ALL_WELL);
    expect(namesIn(mirrored())).toEqual(['Ines Varga']);
    expect(filesIn(folder)).toEqual({ 'office/a.vcf': expect.stringContaining('new@x.example') });
  });

  it('do not inherit the book of one that went as they came', async () => {
    const { folder, sync, namesInBook } = await mirroredFolder({ 'work/a.vcf': INES });
    fs.rmSync(join(folder, 'work'), { recursive: true });
    fs.mkdirSync(join(folder, 'choir'));
    fs.writeFileSync(join(folder, 'choir', 'a.vcf'), OMAR);
    await sync();
    expect(await namesInBook('shared/work')).toEqual(['Ines Varga']);
    expect(await namesInBook('shared/choir')).toEqual(['Omar Lind']);
  });

  it('do not double the contacts if one is a backup copy', async () => {
    const { folder, sync, mirrored } = await mirroredFolder(crowd(4));
    fs.renameSync(folderOf(crowd(4)), join(folder, 'backup'));
    expect((await sync()).warnings).toEqual([expect.stringContaining('looks like a copy')]);
    expect(namesIn(mirrored())).toHaveLength(4);
  });

  it('wait while the folder above holds a book that has no subfolder, and then take over its files', async () => {
    const { folder, tree, sync } = await mirroredFolder({});
    await bring(tree, INES, { book: 'shared/family' });
    await sync();
    fs.mkdirSync(join(folder, 'work'));
    expect((await sync()).warnings).toEqual([expect.stringContaining('contacts of shared/family')]);
    expect(Object.keys(filesIn(folder))).toEqual(['ines-varga.vcf']);
    fs.mkdirSync(join(folder, 'family'));
    expect(await sync()).toEqual(ALL_WELL);
    expect(Object.keys(filesIn(folder))).toEqual(['family/ines-varga.vcf']);
  });

  it('may be links that lead outside, but none that would show a folder twice', async () => {
    const { folder, tree, sync, mirrored } = await mirroredFolder({ 'work/a.vcf': INES });
    const outside = folderOf({ 'b.vcf': OMAR });
    const links = { alias: 'work', loop: '.', up: '..', team: outside, twin: outside, broken: 'nowhere' };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(folder, name));
    expect(await sync()).toEqual(ALL_WELL);
    expect(await tree.read(async ({ head }) => head.books)).toEqual(['shared', 'shared/team', 'shared/work']);
    expect(namesIn(mirrored())).toEqual(['Ines Varga', 'Omar Lind']);
  });
});
