import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Tree } from '../../../src/books/tree/tree.js';
import { createBackup } from '../../../src/operations/upkeep/backup/create.js';
import { restoreBackup } from '../../../src/operations/upkeep/backup/restore.js';
import { verifyBackup } from '../../../src/operations/upkeep/backup/verify.js';
import { folderDisk } from '../../../src/store/lowdb/disk.js';
import { LowdbStore } from '../../../src/store/lowdb/lowdb-store.js';
import { temporaryFolder } from '../../support/folders.js';
import { Crash } from '../../support/memory-disk.js';
import { everythingIn } from '../../support/tables.js';
import { load, vcard } from '../../support/trees.js';
import { livedIn, worldOn } from './lived-in.js';

async function backUp(world, options = {}) {
  return (await createBackup(world.workspace, { file: join(temporaryFolder(), 'contacts.backup'), ...options })).file;
}

/** A new installation, restored from `file`, beside the servers as `world` has them now. */
async function restoredFrom(file, world) {
  const again = await worldOn(undefined, { day: world.day, cards: world.cards() });
  const result = await restoreBackup(again.workspace, { file });
  await again.open();
  return Object.assign(again, { result });
}

const textOf = (file) => String(gunzipSync(readFileSync(file)));
const settingsOf = ({ home }) => readFileSync(join(home, 'config.yaml'), 'utf8');

async function inUse() {
  const world = await worldOn();
  writeFileSync(join(world.home, 'config.yaml'), 'remotes:\n  home: { url: "https://other.example/", user: bo }\n');
  await load((await world.open()).tree, vcard('Bo Brook'));
  await world.workspace.secrets.save('home', 'password', 'of the other server');
  return world;
}

it('brings back every entry, the photos, the settings and the certificate, and the next sync writes nothing', async () => {
  const world = await livedIn();
  mkdirSync(join(world.home, 'secrets', 'server'), { recursive: true });
  writeFileSync(join(world.home, 'secrets', 'server', 'root.pem'), 'the root');
  const file = await backUp(world);
  if (process.platform !== 'win32') expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(await verifyBackup(world.workspace, { file })).toMatchObject({ contacts: 11, photos: 1, devices: 1 });

  const again = await restoredFrom(file, world);
  const { 'restores/latest': _, ...entries } = await again.workspace.tree.store.read(everythingIn);
  expect(entries).toEqual(await world.workspace.tree.store.read(everythingIn));
  expect(readdirSync(join(again.home, 'store', 'blobs'))).toEqual(world.disk.list('blobs'));
  expect(settingsOf(again)).toBe(settingsOf(world));
  expect(readFileSync(join(again.home, 'secrets', 'server', 'root.pem'), 'utf8')).toBe('the root');
  await again.sync();
  expect(again.takeWrites()).toEqual([]);
});

it('holds secrets only when asked to', async () => {
  const world = await inUse();
  const [plain, full] = [await backUp(world), await backUp(world, { withSecrets: true })];
  expect(textOf(plain)).not.toContain('of the other server');
  expect((await restoredFrom(plain, world)).result.needLogin).toEqual(['home']);
  expect(await (await restoredFrom(full, world)).workspace.secrets.read('home', 'password')).toBe(
    'of the other server',
  );
});

it('is not made of a damaged store, nor over a file that is no backup', async () => {
  const world = await livedIn();
  const file = join(temporaryFolder(), 'contacts.vcf');
  writeFileSync(file, vcard('Ada Lovelace'));
  await expect(createBackup(world.workspace, { file })).rejects.toThrow('is not a backup');
  const good = await backUp(world);
  const bytes = readFileSync(good);
  world.disk.files.delete(`blobs/${world.disk.list('blobs')[0]}`);
  await expect(createBackup(world.workspace, { file: good })).rejects.toThrow('damaged');
  expect(readFileSync(good)).toEqual(bytes);
  expect(readdirSync(join(good, '..'))).toEqual(['contacts.backup']);
});

describe('an old backup', () => {
  it('takes in what has changed on the servers since, and sends nothing', async () => {
    let file;
    const world = await livedIn(undefined, async (then) => {
      file ??= await backUp(then);
    });
    const again = await restoredFrom(file, world);
    await again.sync();
    expect(again.takeWrites()).toEqual([]);
    expect({ ...(await again.contacts()), 'Lone Larsen': [] }).toEqual({
      ...(await world.contacts()),
      'Lone Larsen': [],
    });
  });

  it.each([
    ['replaced', (remote) => remote.edit('Omar Lind', /^EMAIL/, 'EMAIL:later@x.example')],
    ['removed', (remote) => remote.edit('Omar Lind', /^EMAIL/, 'NOTE:no email')],
    ['deleted with its card', (remote) => remote.delete('Omar Lind')],
  ])('does not send an edit that was waiting then, and has since been sent and %s', async (_, change) => {
    const world = await livedIn();
    await world.edit('Omar Lind', 'email', 'omar@x.example');
    const file = await backUp(world);
    await world.sync();
    change(world.remotes.home);
    await world.sync();
    const again = await restoredFrom(file, world);
    expect(again.result.unsent.map(({ name }) => name)).toEqual(['Omar Lind']);
    await again.sync();
    expect(again.takeWrites()).toEqual([]);
    expect(await again.contacts()).toEqual(await world.contacts());
  });

  it.each([
    ['is as it was', () => {}],
    ['has changed, but still has the old number', (remote) => remote.edit('Omar Lind', undefined, 'NOTE:other')],
  ])('sends an edit that was waiting if the card %s', async (_, change) => {
    const world = await livedIn();
    await world.edit('Omar Lind', 'phone', '+441134960022', { end: [{ field: 'phone', value: '+441134960002' }] });
    const file = await backUp(world);
    change(world.remotes.home);
    const again = await restoredFrom(file, world);
    await again.sync();
    for (const remote of Object.values(again.remotes))
      expect(remote.values('Omar Lind', 'TEL')).toEqual(['+441134960022']);
  });

  it('pauses a push-only remote, which it would overwrite', async () => {
    const world = await livedIn();
    await world.workspace.settings.changeRemote('work', 'mode', 'push');
    const { result, workspace } = await restoredFrom(await backUp(world), world);
    expect(result.paused).toEqual(['work']);
    expect([...workspace.config.remotes.values()].map(({ paused }) => paused)).toEqual([false, true]);
  });
});

describe('an installation in use', () => {
  it('is refused, and with `replace` saved as a backup that brings it back', async () => {
    const [file, used] = [await backUp(await livedIn()), await inUse()];
    const settings = settingsOf(used);
    await expect(restoreBackup(used.workspace, { file })).rejects.toThrow('in use');
    expect(Object.keys(await used.contacts())).toEqual(['Bo Brook']);

    const { replaced } = await restoreBackup(used.workspace, { file, replace: true });
    expect(await used.contacts()).toHaveProperty('Ines Varga');
    // The name now stands for another server.
    expect(await used.workspace.secrets.read('home', 'password')).toBeUndefined();
    await restoreBackup(await used.open(), { file: replaced, replace: true });
    expect(Object.keys(await used.contacts())).toEqual(['Bo Brook']);
    expect(settingsOf(used)).toBe(settings);
  });

  it('has its files set aside if it is damaged', async () => {
    const [file, used] = [await backUp(await livedIn()), await inUse()];
    writeFileSync(join(used.home, 'store', 'store.json'), 'nonsense');
    const { setAside } = await restoreBackup(await used.open(), { file, replace: true });
    expect(readFileSync(join(setAside, 'store.json'), 'utf8')).toBe('nonsense');
    expect(await used.contacts()).toHaveProperty('Ines Varga');
  });

  it('is the old one or the new, settings and all, after a kill at any step', async () => {
    const source = await worldOn();
    writeFileSync(join(source.home, 'config.yaml'), 'region: GB\n');
    await load(source.workspace.tree, vcard('Ada Lovelace'));
    const file = await backUp(source);
    const outcomes = new Set();
    for (let fuse = 1, hasCrashed = true; hasCrashed; fuse += fuse < 20 ? 6 : 1) {
      const used = await inUse();
      const old = `Bo Brook ${settingsOf(used)}`;
      const disk = folderDisk(used.workspace.home.storeFolder);
      let steps = 0;
      for (const name of ['append', 'replace', 'remove', 'move']) {
        const perform = disk[name];
        disk[name] = (...args) => (++steps >= fuse ? Promise.reject(new Crash()) : perform(...args));
      }
      const workspace = { ...used.workspace, tree: new Tree(new LowdbStore(disk)) };
      hasCrashed = (await restoreBackup(workspace, { file, replace: true }).catch((error) => error)) instanceof Crash;
      await used.open();
      const outcome = `${Object.keys(await used.contacts())} ${settingsOf(used)}`;
      expect([old, 'Ada Lovelace region: GB\n']).toContain(outcome);
      expect(existsSync(join(used.home, 'secrets', 'restoring.json'))).toBe(false);
      outcomes.add(`${hasCrashed ? 'cut off' : 'complete'} ${outcome === old ? 'old' : 'new'}`);
    }
    expect([...outcomes]).toEqual(['cut off old', 'cut off new', 'complete new']);
  });
});

it('finishes putting the settings in place when that was cut off', async () => {
  const world = await inUse();
  const [file, again] = [await backUp(world, { withSecrets: true }), await worldOn()];
  const obstacle = join(again.home, 'secrets', 'remote-home.password');
  mkdirSync(obstacle, { recursive: true });
  await expect(restoreBackup(again.workspace, { file })).rejects.toThrow('remote-home.password');
  rmSync(obstacle, { recursive: true });
  expect(await (await again.open()).secrets.read('home', 'password')).toBe('of the other server');
});
