import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, inject, it, onTestFinished, vi } from 'vitest';
import { folderDisk } from '../../src/store/lowdb/disk.js';
import { acquireLock, lockHolder, shareLock } from '../../src/store/lowdb/lock.js';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { temporaryFolder } from '../support/folders.js';
import { plainTable } from '../support/tables.js';

const counters = plainTable('counters');

/** Runs code in another process, with `store` open on the folder. */
function inAnotherProcess(folder, code) {
  const built = (file) => JSON.stringify(pathToFileURL(join(inject('build'), 'store', 'lowdb', file)).href);
  const script = `import { folderDisk } from ${built('disk.js')};
    import { LowdbStore } from ${built('lowdb-store.js')};
    const store = new LowdbStore(folderDisk(${JSON.stringify(folder)}));
    const counters = { name: 'counters', codec: { encode: Number, decode: Number } };
    ${code}`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

it('lets four processes write and compact at once without losing an update', async () => {
  const folder = temporaryFolder();
  const code = `for (let n = 1; n <= 40; n++) {
    await store.write(async (data) => data.put(counters, 'n', ((await data.get(counters, 'n')) ?? 0) + 1));
    if (n % 8 === 0) await store.compact();
  }`;
  await Promise.all(Array.from({ length: 4 }, () => once(inAnotherProcess(folder, code), 'exit')));
  expect(await new LowdbStore(folderDisk(folder)).read((data) => data.get(counters, 'n'))).toBe(160);
});

it('is not kept by a process that was killed in a transaction', async () => {
  const folder = temporaryFolder();
  const child = inAnotherProcess(
    folder,
    `await store.write(async (data) => {
      data.put(counters, 'n', 1);
      console.log('inside');
      await new Promise(() => setInterval(() => {}, 1000));
    });`,
  );
  await once(child.stdout, 'data');
  expect(lockHolder(join(folder, 'locks'), 'store')).toBe(child.pid);
  const reading = new LowdbStore(folderDisk(folder)).read((data) => data.get(counters, 'n'));
  child.kill('SIGKILL');
  expect([await reading, lockHolder(join(folder, 'locks'), 'store')]).toEqual([undefined, undefined]);
});

it('goes to one who was waiting, before it goes back to one who has just let go', async () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  const [folder, turns] = [temporaryFolder(), []];
  const takeTurn = async (who) => {
    const release = await acquireLock(folder, 'store');
    turns.push(who);
    release();
  };
  const release = await acquireLock(folder, 'store');
  const phone = takeTurn('phone');
  release();
  await Promise.all([takeTurn('import'), phone]);
  expect(turns).toEqual(['phone', 'import']);
  expect(readdirSync(folder)).toEqual([]);
});

it('is not kept by one who waits and never takes its turn', async () => {
  const folder = temporaryFolder();
  onTestFinished(shareLock(folder, 'waiting-store'));
  const release = await acquireLock(folder, 'store');
  expect(lockHolder(folder, 'store')).toBe(process.pid);
  release();
});
