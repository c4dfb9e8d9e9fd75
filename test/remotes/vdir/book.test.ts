import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { FolderBook } from '../../../src/remotes/vdir/book.js';
import { folderOf } from '../../formats/support.js';
import { filesIn, temporaryFolder } from '../../support/folders.js';
import { fetchAll, fetchCard, remoteContract, sampleCard } from '../../support/remote-contract.js';

/** What the file system is made to do otherwise than this machine's would. */
const faults = vi.hoisted(() => ({ hasStoppedClock: false, linkError: undefined, onSync: undefined }));
afterEach(() => Object.assign(faults, { hasStoppedClock: false, linkError: undefined, onSync: undefined }));
const systemError = (code) => Object.assign(new Error(code), { code });

vi.mock('node:fs', async (importOriginal) => {
  const real = await importOriginal();
  const withClock =
    (stat) =>
    (...parameters) => {
      const stats = stat(...parameters);
      return stats && faults.hasStoppedClock
        ? Object.assign(stats, { mtimeNs: 10n ** 18n, ctimeNs: 10n ** 18n })
        : stats;
    };
  return {
    ...real,
    lstatSync: withClock(real.lstatSync),
    statSync: withClock(real.statSync),
    fstatSync: withClock(real.fstatSync),
    linkSync(from, to) {
      if (faults.linkError) throw faults.linkError;
      real.linkSync(from, to);
    },
  };
});

vi.mock('node:fs/promises', async (importOriginal) => {
  const real = await importOriginal();
  async function open(path, ...rest) {
    const file = await real.open(path, ...rest);
    const sync = file.sync.bind(file);
    file.sync = async () => {
      await faults.onSync?.(path);
      await sync();
    };
    return file;
  }
  return { ...real, open };
});

const bookIn = (folder, wait = async () => {}) => new FolderBook(folder, undefined, wait);
const hrefsIn = async (book) => (await book.list()).cards.map(({ href }) => href);
const [ADA, NEW_ADA, THEIR_ADA] = ['1', '2', '3'].map((digit) => sampleCard('ada', `TEL:+44113496000${digit}`));

async function withAda() {
  const folder = folderOf({ 'ada.vcf': ADA });
  const book = bookIn(folder);
  const { cards, token } = await book.list();
  return { folder, book, token, etag: cards[0].etag, path: join(folder, 'ada.vcf') };
}

describe('a folder', () => {
  remoteContract(() => {
    const folder = fs.mkdtempSync(join(tmpdir(), 'tempodex-test-'));
    return { open: () => bookIn(folder), stop: () => fs.rmSync(folder, { recursive: true }) };
  });
});

describe('listing a folder', () => {
  it("passes over editors' files, metadata and folders", async () => {
    const others = ['a.vcf~', '.a.vcf.swp', '#a.vcf#', '._a.vcf', 'a.vcf.tmp', 'a.vcf.orig', 'color', 'sub.vcf/b.vcf'];
    const folder = folderOf(Object.fromEntries(['a.vcf', 'B.VCF', ...others].map((name) => [name, ADA])));
    fs.symlinkSync('me@host.1234', join(folder, '.#a.vcf'));
    expect(await hrefsIn(bookIn(folder))).toEqual(['B.VCF', 'a.vcf']);
  });

  it('sees an edit that leaves the size and both times as they were', async () => {
    faults.hasStoppedClock = true;
    const { book, path, token, etag } = await withAda();
    fs.writeFileSync(path, THEIR_ADA);
    const { cards } = await book.list(token);
    expect(cards).toHaveLength(1);
    expect(cards[0].etag).not.toBe(etag);
    expect(await book.put('ada.vcf', NEW_ADA, etag)).toEqual({ status: 'stale' });
  });

  it('gives a file that was only touched its old ETag', async () => {
    const { book, path, etag } = await withAda();
    fs.utimesSync(path, 1, 1);
    expect((await book.list()).cards).toEqual([{ href: 'ada.vcf', etag }]);
  });

  it('fails for a folder that is not there', async () => {
    await expect(bookIn(join(temporaryFolder(), 'gone')).list()).rejects.toThrow(
      /gone cannot be read: it does not exist/,
    );
  });

  it.each([
    'with space #1?.vcf',
    '100%41.vcf',
    '-rf.vcf',
    'line\nbreak.vcf',
    'Zoe\u0308 🙂.vcf',
    `${'x'.repeat(251)}.vcf`,
  ])('reads, replaces and removes %j under its own name', async (name) => {
    const folder = folderOf({ [name]: ADA });
    const book = bookIn(folder);
    const [{ href, etag }] = (await book.list()).cards;
    const written = await book.put(href, NEW_ADA, etag);
    expect(filesIn(folder)).toEqual({ [name]: NEW_ADA });
    await book.remove(href, written.etag);
    expect(filesIn(folder)).toEqual({});
  });

  it.runIf(process.platform === 'linux')('tells apart names that are not UTF-8', async () => {
    const folder = temporaryFolder();
    const paths = ['J\xf6rg%.vcf', 'J\xfcrg%.vcf', '.J\xfcrg.vcf'].map((name) =>
      Buffer.from(join(folder, name), 'latin1'),
    );
    for (const path of paths) fs.writeFileSync(path, ADA);
    const book = bookIn(folder);
    const { cards } = await book.list();
    expect(cards).toHaveLength(2);
    await book.put(cards[1].href, NEW_ADA, cards[1].etag);
    expect(paths.map((path) => fs.readFileSync(path, 'utf8'))).toEqual([ADA, NEW_ADA, ADA]);
  });
});

describe('a file that is no version of its contact', () => {
  it.each([
    ['a pipe', (path) => execFileSync('mkfifo', [path]), /not an ordinary file/],
    ['a link to nowhere', (path) => fs.symlinkSync('unmounted/ada.vcf', path), /link to a file that is not there/],
    ['a link to itself', (path) => fs.symlinkSync('ada.vcf', path), /circle/],
    ['too large', (path) => fs.writeFileSync(path, Buffer.alloc((16 << 20) + 1)), /limit of 16 MiB/],
    ['in a merge conflict', (path) => fs.writeFileSync(path, sampleCard('ada', '<<<<<<< HEAD', 'TEL:1')), /conflict/],
  ])('is listed, unreadable and left alone if it is %s', async (_, make, reason) => {
    const { book, path, etag } = await withAda();
    fs.rmSync(path);
    make(path);
    expect(await hrefsIn(book)).toEqual(['ada.vcf']);
    expect(await fetchAll(book, ['ada.vcf'])).toMatchObject([
      { status: 'unreadable', reason: expect.stringMatching(reason) },
    ]);
    expect((await book.put('ada.vcf', NEW_ADA, etag)).status).not.toBe('done');
    expect((await book.remove('ada.vcf', etag)).status).not.toBe('done');
  });

  it.each([
    'a.sync-conflict-20250615-120000-ABCDEFG.vcf',
    'a (conflicted copy 2025-06-15 120000).vcf',
    'a_LOCAL_81.vcf',
  ])('is named as a conflict copy if it is called %s', async (name) => {
    const [card] = await fetchAll(bookIn(folderOf({ [name]: ADA })), [name]);
    expect(card.reason).toMatch(/conflict copy/);
  });
});

describe('a file that has gone', () => {
  it('is found if an editor puts it back a moment later', async () => {
    const folder = temporaryFolder();
    const book = bookIn(
      folder,
      async () => fs.existsSync(join(folder, 'ada.vcf')) || fs.writeFileSync(join(folder, 'ada.vcf'), ADA),
    );
    await book.list();
    expect((await fetchCard(book, 'ada.vcf')).text).toBe(ADA);
  });

  it('is not missing if a file has come since the listing, as it may have been renamed', async () => {
    const { folder, book, path } = await withAda();
    fs.renameSync(path, join(folder, 'lovelace.vcf'));
    expect(await fetchAll(book, ['ada.vcf'])).toMatchObject([{ status: 'unreadable' }]);
    await book.list();
    expect(await fetchAll(book, ['ada.vcf'])).toMatchObject([{ status: 'missing' }]);
  });

  it('is not missing while the folder keeps changing', async () => {
    const folder = temporaryFolder();
    let seconds = 0;
    const book = bookIn(folder, async () => fs.utimesSync(folder, 0, ++seconds));
    expect(await fetchAll(book, ['ada.vcf'])).toMatchObject([{ status: 'unreadable' }]);
  });

  it('is not missing, and is not written again, if the folder was unmounted since the listing', async () => {
    const { folder, book } = await withAda();
    fs.renameSync(folder, join(temporaryFolder(), 'disk'));
    fs.mkdirSync(folder);
    await expect(fetchAll(book, ['ada.vcf'])).rejects.toThrow(/unmounted/);
    await expect(book.put('ada.vcf', ADA)).rejects.toThrow(/unmounted/);
    expect(filesIn(folder)).toEqual({});
  });
});

describe('writing to a folder', () => {
  it('puts the card on disk before it takes the name, and the name before it is done', async () => {
    const { folder, book, path, etag } = await withAda();
    const syncs = [];
    faults.onSync = (synced) => syncs.push([synced === folder ? 'folder' : 'card', fs.readFileSync(path, 'utf8')]);
    await book.put('ada.vcf', NEW_ADA, etag);
    expect(syncs).toEqual([
      ['card', ADA],
      ['folder', NEW_ADA],
    ]);
  });

  it('leaves a file that is saved while ours is on its way to disk', async () => {
    const { folder, book, path, etag } = await withAda();
    faults.onSync = () => fs.writeFileSync(path, THEIR_ADA);
    expect(await book.put('ada.vcf', NEW_ADA, etag)).toEqual({ status: 'stale' });
    expect(filesIn(folder)).toEqual({ 'ada.vcf': THEIR_ADA });
  });

  it('names a full disk, and leaves the old file and nothing else', async () => {
    const { folder, book, etag } = await withAda();
    faults.onSync = () => Promise.reject(systemError('ENOSPC'));
    await expect(book.put('ada.vcf', NEW_ADA, etag)).rejects.toMatchObject({
      code: 'remote',
      message: expect.stringContaining('its disk is full'),
    });
    expect(filesIn(folder)).toEqual({ 'ada.vcf': ADA });
  });

  it('does not know the outcome if the new name cannot be put on disk', async () => {
    const { folder, book, etag } = await withAda();
    faults.onSync = (path) => path === folder && Promise.reject(systemError('EIO'));
    expect(await book.put('ada.vcf', NEW_ADA, etag)).toMatchObject({ status: 'unknown' });
  });

  it('creates cards, and never over another, on a file system without hard links', async () => {
    const { folder, book } = await withAda();
    faults.linkError = systemError('EPERM');
    expect(await book.put('ada.vcf', NEW_ADA)).toEqual({ status: 'stale' });
    expect(await book.put('new.vcf', NEW_ADA)).toMatchObject({ status: 'done' });
    expect(filesIn(folder)).toEqual({ 'ada.vcf': ADA, 'new.vcf': NEW_ADA });
  });

  it("keeps a file's mode, and makes a new one private", async () => {
    const { folder, book, path, etag } = await withAda();
    fs.chmodSync(path, 0o664);
    await book.put('ada.vcf', NEW_ADA, etag);
    await book.put('new.vcf', NEW_ADA);
    expect(fs.statSync(path).mode & 0o777).toBe(0o664);
    expect(fs.statSync(join(folder, 'new.vcf')).mode & 0o777).toBe(0o600);
  });

  it('leaves a read-only file for a later sync', async () => {
    const { folder, book, path, etag } = await withAda();
    fs.chmodSync(path, 0o444);
    expect(await book.put('ada.vcf', NEW_ADA, etag)).toMatchObject({ status: 'refused', mayPass: true });
    expect(await book.remove('ada.vcf', etag)).toMatchObject({ status: 'refused', mayPass: true });
    expect(filesIn(folder)).toEqual({ 'ada.vcf': ADA });
  });

  it('writes through a link, removes only the link, and shows no card twice', async () => {
    const [folder, elsewhere] = [folderOf({ 'bo.vcf': sampleCard('bo') }), folderOf({ 'ada.vcf': ADA })];
    fs.symlinkSync(join(elsewhere, 'ada.vcf'), join(folder, 'ada.vcf'));
    fs.symlinkSync('bo.vcf', join(folder, 'me.vcf'));
    const book = bookIn(folder);
    expect(await hrefsIn(book)).toEqual(['ada.vcf', 'bo.vcf']);
    const { etag } = await book.put('ada.vcf', NEW_ADA, (await fetchCard(book, 'ada.vcf')).etag);
    expect(fs.lstatSync(join(folder, 'ada.vcf')).isSymbolicLink()).toBe(true);
    await book.remove('ada.vcf', etag);
    expect(await hrefsIn(book)).toEqual(['bo.vcf']);
    expect(filesIn(elsewhere)).toEqual({ 'ada.vcf': NEW_ADA });
  });

  it("clears away what a killed write of ours left long ago, and no other program's file", async () => {
    const [old, young, foreign] = ['.0123456789ab.tmp', '.ba9876543210.tmp', 'draft.tmp'];
    const folder = folderOf({ [old]: ADA, [young]: ADA, [foreign]: ADA });
    for (const name of [old, foreign]) fs.utimesSync(join(folder, name), 1, 1);
    const book = bookIn(folder);
    await book.list();
    expect(fs.readdirSync(folder)).toContain(old);
    await book.put('ada.vcf', ADA);
    expect(fs.readdirSync(folder).sort()).toEqual([young, 'ada.vcf', foreign]);
  });
});
