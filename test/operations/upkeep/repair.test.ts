import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { verifyTree } from '../../../src/books/tree/verify.js';
import { devices } from '../../../src/operations/devices/devices.js';
import { log } from '../../../src/operations/log/log.js';
import { undo } from '../../../src/operations/log/undo.js';
import { backUpIfDue } from '../../../src/operations/upkeep/backup/automatic.js';
import { repair } from '../../../src/operations/upkeep/repair/repair.js';
import { Crash } from '../../support/memory-disk.js';
import { load, recordOf, vcard } from '../../support/trees.js';
import { copyOf, livedIn } from './lived-in.js';

/** A lived-in world, the files that it had at the end of each month, and perhaps a backup of the first. */
async function withPast({ hasBackup = false, isFolded = true } = {}) {
  const past = [];
  const world = await livedIn(undefined, async ({ disk, workspace }) => {
    if (hasBackup && past.length === 0) await backUpIfDue(workspace);
    past.push(new Map(disk.files));
  });
  if (isFolded) await world.workspace.tree.store.compact();
  return { world, past };
}

/** What people go on doing on the servers while the store is damaged. */
function changeRemotes({ remotes: { home, work } }) {
  home.edit('Person Number1', /^TEL/, 'TEL:+441134960201');
  home.delete('Person Number2');
  work.edit('Pia Holt', undefined, 'EMAIL:pia@x.example');
}

function flipped(bytes, at) {
  const copy = Buffer.from(bytes);
  copy[at % bytes.length] ^= 1 << (at % 7);
  return copy;
}

const HARMS = {
  cut: (bytes, at) => bytes.subarray(0, at % bytes.length),
  emptied: () => Buffer.alloc(0),
  deleted: () => undefined,
  flipped,
  'put back': (bytes, at, older) => older[at % older.length] ?? bytes,
};

async function harmed(world, file, bytes) {
  const copy = await copyOf(world);
  if (bytes) copy.disk.files.set(file, bytes);
  else copy.disk.files.delete(file);
  return copy;
}

const fileOf = (world, table) => [...world.disk.files.keys()].find((file) => file.startsWith(table));

describe.each([
  { hasBackup: false, isFolded: true },
  { hasBackup: true, isFolded: true },
  { hasBackup: false, isFolded: false },
])('with a backup: $hasBackup; with the journal folded: $isFolded', (options) => {
  it('after any harm to any file, the remotes end as they would have, and whoever is lost is named', async () => {
    const { world, past } = await withPast(options);
    const control = await copyOf(world);
    changeRemotes(control);
    await control.sync();
    const [remotes, contacts, writes] = [control.onRemotes(), await control.contacts(), control.takeWrites().sort()];

    const places = fc.sample(fc.nat(), { seed: Number(process.env.SEED ?? 1), numRuns: 1000 });
    for (const [file, bytes] of world.disk.files) {
      const older = past.slice(0, -1).flatMap((files) => files.get(file) ?? []);
      for (const [name, harm] of Object.entries(HARMS)) {
        const at = places.pop();
        const story = `${file} ${name} (${at})`;
        const copy = await harmed(world, file, harm(bytes, at, older));
        const result = await repair(copy.workspace);
        await verifyTree(copy.workspace.tree);
        changeRemotes(copy);
        const report = await copy.sync();

        expect
          .soft(
            report.remotes.flatMap(({ held, problems }) => [...held, ...problems]),
            story,
          )
          .toEqual([]);
        expect.soft(copy.onRemotes(), story).toEqual(remotes);
        expect.soft(copy.takeWrites().sort(), story).toEqual(writes);
        const isLoneLost = result.lost.some(({ name }) => name === 'Lone Larsen');
        expect.soft(isLoneLost && options.hasBackup, story).toBe(false);
        expect
          .soft(await copy.contacts(), story)
          .toEqual({ ...contacts, ...(isLoneLost && { 'Lone Larsen': undefined }) });
        expect.soft((await devices(copy.workspace)).length + result.lostDevices.length, story).toBe(1);
        expect.soft((await log(copy.workspace, { limit: 99 })).length, story).toBeGreaterThan(4);
      }
    }
  });
});

it.each([false, true])('spoils no card after harm to many files (with a backup: %s)', async (hasBackup) => {
  const { world } = await withPast({ hasBackup });
  const files = [...world.disk.files.keys()];
  // Once every trace of a deletion is lost, the contact may come back. Lone Larsen is on no remote, and may be lost.
  const cardsOn = ({ onRemotes }) =>
    onRemotes().map((cards) =>
      cards
        .filter((lines) => !lines.includes('FN:Gone Soon'))
        .map((lines) => lines.map((line) => line.replace(/^PHOTO[^:]*/, 'PHOTO'))),
    );
  const contactsIn = async ({ contacts }) => ({ ...(await contacts()), 'Gone Soon': [], 'Lone Larsen': [] });
  const [remotes, contacts] = [cardsOn(world), await contactsIn(world)];
  const harm = fc.tuple(fc.nat(files.length - 1), fc.constantFrom('cut', 'emptied', 'deleted', 'flipped'), fc.nat());
  const plans = fc.sample(fc.array(harm, { minLength: 2, maxLength: 25, size: 'max' }), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 40),
    unbiased: true,
  });
  for (const plan of plans) {
    const copy = await copyOf(world);
    for (const [index, name, at] of plan) {
      const file = files[index];
      const bytes = HARMS[name](world.disk.files.get(file), at);
      if (bytes) copy.disk.files.set(file, bytes);
      else copy.disk.files.delete(file);
    }
    const story = plan
      .map(([index, name]) => `${files[index]} ${name}`)
      .sort()
      .join(', ');
    await repair(copy.workspace);
    await verifyTree(copy.workspace.tree);
    await copy.sync();
    expect.soft(cardsOn(copy), story).toEqual(remotes);
    expect.soft(await contactsIn(copy), story).toEqual(contacts);
  }
});

it('leaves a whole store as it is', async () => {
  const { world } = await withPast();
  const { writes } = world.disk;
  expect(await repair(world.workspace)).toMatchObject({ damage: [], setAside: null });
  expect(world.disk.writes).toBe(writes);
});

it('says the same in a dry run, which changes nothing, and keeps the damaged file', async () => {
  const { world } = await withPast();
  const file = fileOf(world, 'records');
  const cut = world.disk.files.get(file).subarray(0, 2000);
  const copy = await harmed(world, file, cut);
  const before = new Map(copy.disk.files);
  const planned = await repair(copy.workspace, { dryRun: true });
  expect(copy.disk.files).toEqual(before);
  expect(planned.damage).toEqual([{ place: `/store/${file}`, problem: 'does not match its checksum' }]);
  expect(await repair(copy.workspace)).toEqual({ ...planned, dryRun: false, setAside: '/store/set-aside/1' });
  expect(copy.disk.files.get(`set-aside/1/${file}`)).toBe(cut);
});

it.each([
  ['an older copy', false, (past, file) => past[0].get(file)],
  ['the backup', true, () => undefined],
])('has the whole history again from %s and the log', async (_, hasBackup, replacement) => {
  const { world, past } = await withPast({ hasBackup });
  const file = fileOf(world, 'records');
  const copy = await harmed(world, file, replacement(past, file));
  const { recovered } = await repair(copy.workspace);
  for (const who of ['Ines Varga', 'Pia Holt', 'Lone Larsen', 'gone-soon']) {
    const [was, is] = [await recordOf(world.workspace.tree, who), await recordOf(copy.workspace.tree, who)];
    expect([is.facts, is.effective, is.runs], who).toEqual([was.facts, was.effective, was.runs]);
  }
  // She came after both, so only the servers knew her.
  expect(recovered.find(({ name }) => name === 'Nia Newman').from).toMatch(/^remote:/);
});

it('sends no old number when the records and the log are both from an older copy', async () => {
  const { world, past } = await withPast();
  const copy = await copyOf(world);
  for (const file of ['records', 'changes'].map((table) => fileOf(world, table)))
    copy.disk.files.set(file, past[0].get(file));
  await repair(copy.workspace);
  await copy.sync();
  expect(copy.takeWrites()).toEqual([]);
  expect((await copy.contacts())['Ines Varga']).toContain('TEL:+441134960011');
  expect(await copy.contacts()).not.toHaveProperty('Gone Soon');
});

it('tells an older copy of the records by the log, when the manifest is lost too', async () => {
  const { world, past } = await withPast();
  const file = fileOf(world, 'records');
  const copy = await harmed(world, file, past[0].get(file));
  for (const other of ['store.json', fileOf(world, 'links-'), fileOf(world, 'mounts')]) copy.disk.files.delete(other);
  await repair(copy.workspace);
  await copy.sync();
  expect(copy.takeWrites()).toEqual([]);
  expect(await copy.contacts()).toEqual(await world.contacts());
});

it('warns of contacts from an older copy that nothing can bring up to date', async () => {
  const { world, past } = await withPast();
  const file = fileOf(world, 'records');
  const copy = await harmed(world, file, past[0].get(file));
  for (const other of world.disk.files.keys()) if (/^(changes|links-)/.test(other)) copy.disk.files.delete(other);
  expect((await repair(copy.workspace)).notes).toContainEqual(expect.stringContaining('may be out of date'));
});

it('names a contact that is nowhere else, with what the search index had of it', async () => {
  const { world } = await withPast();
  const { lost } = await repair((await harmed(world, fileOf(world, 'records'), undefined)).workspace);
  expect(lost.find(({ handle }) => handle === 'lone-larsen')).toMatchObject({
    name: 'Lone Larsen',
    traces: expect.arrayContaining(['441134960005', 'lone@x.example']),
  });
});

it('does not believe a line in which a digit has changed', async () => {
  const { world } = await withPast();
  const file = fileOf(world, 'records');
  const copy = await harmed(world, file, Buffer.from(String(world.disk.files.get(file)).replace('4960011', '4960091')));
  const { recovered } = await repair(copy.workspace);
  expect(recovered.filter(({ from }) => from !== 'damaged file').map(({ name }) => name)).toEqual(['Ines Varga']);
  expect(await copy.contacts()).toEqual(await world.contacts());
});

it.each(['feed', 'links-', 'mounts', 'store.json'])(
  'still sends an edit that was waiting, after losing %s',
  async (table) => {
    const { world } = await withPast();
    await world.edit('Omar Lind', 'email', 'omar@x.example');
    await world.workspace.tree.store.compact();
    const copy = await copyOf(world);
    for (const file of world.disk.files.keys()) if (file.startsWith(table)) copy.disk.files.delete(file);
    await repair(copy.workspace);
    await copy.sync();
    for (const remote of Object.values(copy.remotes))
      expect(remote.values('Omar Lind', 'EMAIL')).toEqual(['omar@x.example']);
  },
);

it('keeps what is planned for a later day', async () => {
  const { world } = await withPast();
  const copy = await harmed(world, fileOf(world, 'head'), undefined);
  await repair(copy.workspace);
  copy.day = '2030-01-02';
  await copy.sync();
  expect(copy.remotes.home.values('Pia Holt', 'ORG')).toEqual(['Tidewater']);
});

it('is passed over by a plain undo, which would delete whom it brought back', async () => {
  const { world } = await withPast();
  const copy = await harmed(world, fileOf(world, 'records'), undefined);
  await repair(copy.workspace);
  const before = Object.keys(await copy.contacts());
  await undo(copy.workspace, {});
  expect(Object.keys(await copy.contacts())).toEqual(before);
});

it('passes over a backup that cannot be read, and takes a photo from the one before', async () => {
  const { world } = await withPast({ hasBackup: true });
  const { file } = await backUpIfDue(world.workspace);
  writeFileSync(file, readFileSync(file).subarray(0, -30));
  const result = await repair((await harmed(world, fileOf(world, 'blobs'), Buffer.from('other'))).workspace);
  expect(result).toMatchObject({ lostPhotos: [], backup: { createdAt: '2025-01-10T12:00:00.000Z' } });
  expect(result.notes).toEqual([expect.stringContaining(file)]);
});

it('takes what a lost journal held from a backup that was made of it', async () => {
  const { world } = await withPast({ isFolded: false });
  await load(world.workspace.tree, vcard('Late Comer', 'TEL:+441134960007'), { book: 'private' });
  await backUpIfDue(world.workspace);
  const copy = await harmed(world, fileOf(world, 'journal'), undefined);
  await repair(copy.workspace);
  expect(await copy.contacts()).toEqual(await world.contacts());
});

it('after a kill at any write, is made again or was complete', async () => {
  const { world } = await withPast();
  const file = fileOf(world, 'records');
  const cut = world.disk.files.get(file).subarray(0, -40);
  const clean = await harmed(world, file, cut);
  await repair(clean.workspace);
  // The first writes are all to the new store, which nothing else knows of.
  const writes = Array.from({ length: clean.disk.writes }, (_, index) => index + 1);
  for (const write of writes.filter((write) => write % 10 === 1 || write > writes.length - 50)) {
    const copy = await harmed(world, file, cut);
    copy.disk.crashAt(write);
    await expect(repair(copy.workspace)).rejects.toThrow(Crash);
    copy.disk.restart(() => write % 2 === 0);
    await repair(await copy.open());
    expect(await copy.contacts()).toEqual(await world.contacts());
    expect(copy.disk.files.get(`set-aside/1/${file}`)).toBe(cut);
  }
});
