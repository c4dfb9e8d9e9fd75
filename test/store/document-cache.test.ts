import { expect, it } from 'vitest';
import { DocumentCache } from '../../src/store/lowdb/documents/document-cache.js';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { readManifest } from '../../src/store/lowdb/manifest.js';
import { Tables } from '../../src/store/lowdb/tables.js';
import { MemoryDisk } from '../support/memory-disk.js';
import { plainTable } from '../support/tables.js';

const PEOPLE = plainTable('people');
const KEYS = Array.from({ length: 400 }, (_, number) => `zoë "${number}"`);
const valueAt = (key) => key.padEnd(4000);

/** A table of 16 documents, with a cache that has room for two. */
async function largerThanCache() {
  const disk = new MemoryDisk();
  const store = new LowdbStore(disk);
  await store.write(async (data) => {
    for (const key of KEYS) data.put(PEOPLE, key, valueAt(key));
  });
  await store.close();
  const tables = new Tables(disk, readManifest(disk), new Set(), new DocumentCache(256 << 10));
  const [read, reads] = [disk.read.bind(disk), []];
  disk.read = (path) => {
    reads.push(path);
    return read(path);
  };
  return { tables, reads };
}

it('reads each document once to say that keys are not there, and still finds those that are', async () => {
  const { tables, reads } = await largerThanCache();
  for (const key of KEYS) expect(await tables.get(PEOPLE, `not ${key}`)).toBeUndefined();
  expect(reads).toHaveLength(16);
  for (const key of KEYS) expect(await tables.get(PEOPLE, key)).toBe(valueAt(key));
  expect(reads.length).toBeGreaterThan(100);
});

it('keeps a document that is in constant use while others come and go', async () => {
  const { tables, reads } = await largerThanCache();
  await tables.get(PEOPLE, KEYS[0]);
  const [constant] = reads;
  for (const key of KEYS) {
    await tables.get(PEOPLE, key);
    await tables.get(PEOPLE, KEYS[0]);
  }
  expect(reads.filter((path) => path === constant).length).toBeLessThan(KEYS.length / 4);
});
