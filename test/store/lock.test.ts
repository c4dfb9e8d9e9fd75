import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, inject, it, onTestFinished } from 'vitest';
import { folderDisk } from '../../src/store/lowdb/disk.js';
import { lockHolder } from '../../src/store/lowdb/lock.js';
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
