import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { TempodexError } from '../../../src/base/errors.js';
import { createBackup } from '../../../src/operations/upkeep/backup/create.js';
import { readBackup } from '../../../src/operations/upkeep/backup/read.js';
import { restoreBackup } from '../../../src/operations/upkeep/backup/restore.js';
import { filesIn, temporaryFolder } from '../../support/folders.js';
import { MemoryDisk } from '../../support/memory-disk.js';
import { load, vcard } from '../../support/trees.js';
import { livedIn, worldOn } from './lived-in.js';

const HEADER = {
  format: 'tempodex-backup',
  version: 1,
  createdAt: '2025-01-01T00:00:00.000Z',
  secrets: [],
  serverFiles: [],
};

function fileWith(bytes, folder = temporaryFolder()) {
  writeFileSync(join(folder, 'some.backup'), bytes);
  return join(folder, 'some.backup');
}

/** With a checksum that fits. */
function sealed(...lines) {
  const body = lines.map((line) => `${typeof line === 'string' ? line : JSON.stringify(line)}\n`).join('');
  return gzipSync(`${body}{"sha256":"${createHash('sha256').update(body).digest('hex')}"}\n`);
}

async function goodBackup() {
  const { file } = await createBackup((await livedIn()).workspace, { file: join(temporaryFolder(), 'good.backup') });
  return readFileSync(file);
}

async function partsIn(file) {
  const parts = [];
  await readBackup(file, (part) => void parts.push(part));
  return parts;
}

it.each([
  ['an empty file', '', /is (cut short|empty)/],
  ['a vCard', vcard('Ada Lovelace'), /is not a tempodex backup/],
  ['another gzip file', gzipSync('hello\n'), /is not a tempodex backup/],
  ['a newer version', sealed({ ...HEADER, version: 2 }), /version 2, from a newer tempodex/],
  ['a file with no checksum', gzipSync(`${JSON.stringify(HEADER)}\n`), /is cut short/],
  ['two backups in one file', Buffer.concat([sealed(HEADER), sealed(HEADER)]), /goes on after its checksum/],
  ['a record that is none', sealed(HEADER, ['records', 'a', { id: 'a' }]), /damaged at line 2/],
  ['a table that is a path', sealed(HEADER, ['../outside', 'a', 1]), /damaged at line 2/],
  ["a table that is the store's own folder", sealed(HEADER, ['locks', 'a', 1]), /damaged at line 2/],
  ['a blob that is a path', sealed(HEADER, { blob: '../../outside', base64: 'AA==' }), /damaged at line 2/],
  [
    'a certificate that is a path',
    sealed({ ...HEADER, serverFiles: [{ name: '../../../outside.pem', text: '' }] }),
    /line 1/,
  ],
  [
    'a remote that is a path',
    sealed({ ...HEADER, secrets: [{ remote: '/../../outside', kind: 'password', secret: '' }] }),
    /line 1/,
  ],
])('refuses %s, and writes nothing', async (_, bytes, message) => {
  const around = temporaryFolder();
  const { workspace } = await worldOn(undefined, { home: join(around, 'a', 'home') });
  await expect(restoreBackup(workspace, { file: fileWith(bytes) })).rejects.toThrow(message);
  expect(filesIn(around)).toEqual({});
});

it('stops early in a file that expands without end', async () => {
  const filler = gzipSync(`["search","a","${'a'.repeat(1 << 20)}"]\n`);
  const file = fileWith(Buffer.concat([gzipSync(`${JSON.stringify(HEADER)}\n`), ...Array(4000).fill(filler)]));
  let lines = 0;
  await expect(readBackup(file, () => void lines++)).rejects.toThrow('expands to over 200 times');
  expect(lines).toBeLessThan(50);
});

it('refuses a line without end', async () => {
  const filler = gzipSync(Buffer.alloc(1 << 20, 'a'), { strategy: 2 });
  await expect(readBackup(fileWith(Buffer.concat(Array(70).fill(filler))))).rejects.toThrow('line of over 64 MiB');
});

it('never refuses a backup of its own for compressing too well', async () => {
  const { workspace } = await worldOn(new MemoryDisk());
  const notes = { name: 'search', codec: { encode: String } };
  await load(workspace.tree, vcard('Ada Lovelace'));
  await workspace.tree.store.write(async (data) => {
    for (let n = 0; n < 24; n++) data.put(notes, `key-${n}`, 'a'.repeat(1 << 20));
  });
  const { file } = await createBackup(workspace, { file: join(temporaryFolder(), 'good.backup') });
  expect((await readBackup(file)).summary.contacts).toBe(1);
});

it('gives the same parts or a refusal, whatever is done to the bytes inside or outside the compression', async () => {
  const [good, folder] = [await goodBackup(), temporaryFolder()];
  const parts = await partsIn(fileWith(good, folder));
  const spliced = (bytes, at, length, inserted) =>
    Buffer.concat([bytes.subarray(0, at % bytes.length), inserted, bytes.subarray((at % bytes.length) + length)]);
  const check = async (isInside, at, length, inserted) => {
    const bytes = isInside
      ? gzipSync(spliced(gunzipSync(good), at, length, inserted))
      : spliced(good, at, length, inserted);
    const outcome = await partsIn(fileWith(bytes, folder)).catch((error) => error);
    if (outcome instanceof TempodexError) expect(outcome.code).toBe('invalid-input');
    else expect(outcome).toEqual(parts);
  };
  const lengths = fc.oneof(fc.nat(3), fc.nat(100_000));
  await fc.assert(fc.asyncProperty(fc.boolean(), fc.nat(), lengths, fc.uint8Array({ maxLength: 3 }), check), {
    seed: 1,
    numRuns: 300,
  });
});

it('restores or refuses, and never fails otherwise, with any value under a checksum that fits', async () => {
  const lines = String(gunzipSync(await goodBackup()))
    .split('\n')
    .slice(0, -2);
  const folder = temporaryFolder();
  const check = async (index, value) => {
    const [table, key] = [JSON.parse(lines[index])].flat();
    const changed = lines.with(index, JSON.stringify(typeof table === 'string' ? [table, key, value] : value));
    const { workspace, disk } = await worldOn(new MemoryDisk());
    const error = await restoreBackup(workspace, { file: fileWith(sealed(...changed), folder) }).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (!error) return;
    expect(error).toMatchObject({ code: 'invalid-input' });
    expect(disk.files.size).toBe(0);
  };
  await fc.assert(fc.asyncProperty(fc.nat(lines.length - 1), fc.jsonValue({ maxDepth: 2 }), check), {
    seed: 1,
    numRuns: 100,
  });
});
