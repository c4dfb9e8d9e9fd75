import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { certificateFolderOf } from '../../../src/config/home.js';
import { people } from '../../../src/operations/contacts/people.js';
import { openWorkspace } from '../../../src/operations/local/open.js';
import { restoreBackup } from '../../../src/operations/upkeep/backup/restore.js';
import { temporaryFolder } from '../../support/folders.js';
import { vcard } from '../../support/trees.js';
import { apiServed } from './stage.js';

const INES = vcard('Inés Varga', 'UID:ines', 'TEL:+44 113 496 0001');
const upload = (name, text) => ({ name, bytes: Buffer.from(text).toString('base64') });

describe('an upload', () => {
  it('shows its columns, takes a correction, and is undone', async () => {
    const client = await (await apiServed()).script();
    const files = [upload('club.csv', 'Name,Ring\r\nInés Varga,ask her\r\n')];
    const { tables } = await client.call('import', { files, dryRun: true });
    expect(tables[0].columns.map(({ header }) => header)).toEqual(['Name', 'Ring']);
    expect(await client.names()).toEqual([]);
    const { run } = await client.call('import', { files, map: { Ring: 'note' } });
    expect((await client.get('/contacts/ines-varga')).facts).toContainEqual(
      expect.objectContaining({ field: 'note', value: 'ask her' }),
    );
    await client.call('undo', { run });
    expect(await client.names()).toEqual([]);
  });

  it('may be larger than any other request', async () => {
    const client = await (await apiServed()).script();
    const photo = `PHOTO;ENCODING=b;TYPE=JPEG:/9j/${'A'.repeat(4_000_000)}`;
    const files = [upload('big.vcf', vcard('Ines Varga', photo) + vcard('Omar Lind', photo))];
    expect((await client.call('import', { files })).contacts).toHaveLength(2);
  });

  it('is not read from the path that it is named by', async () => {
    const path = join(temporaryFolder(), 'private.vcf');
    writeFileSync(path, INES);
    const client = await (await apiServed()).script();
    await client.send('POST', '/import', { files: [upload(path, '')] });
    expect(await client.names()).toEqual([]);
  });
});

describe('an export', () => {
  it('is a named file of known length, and leaves no temporary file', async () => {
    const client = await (await apiServed([INES, vcard('Omar Lind')])).script('reader', true);
    const scratch = temporaryFolder();
    vi.stubEnv('TMPDIR', scratch);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { text, headers } = await client.send('GET', '/export?format=vcard4&who=ines');
    expect(text.match(/^FN:.*/gm)).toEqual(['FN:Inés Varga']);
    expect(headers).toMatchObject({
      'content-disposition': 'attachment; filename="contacts-2025-06-15.vcf"',
      'content-length': String(Buffer.byteLength(text)),
      'tempodex-contacts': '1',
    });
    await client.send('HEAD', '/export');
    await client.send('GET', '/export?at=soon');
    await expect.poll(() => readdirSync(scratch)).toEqual([]);
  });

  it('says what the format had no place for', async () => {
    const client = await (await apiServed([vcard('Ines Varga', 'GEO:1;2')])).script();
    const { headers } = await client.send('POST', '/export', { format: 'outlook-csv' });
    expect(new URLSearchParams(headers['tempodex-left-out']).get('GEO')).toBe('1');
  });

  it.each(['format=vdir', 'format=constructor', 'format=google-csv&history', 'at=soon'])(
    'with %s is an error, and no file',
    async (query) => {
      const reply = await (await (await apiServed([INES])).script()).send('GET', `/export?${query}`);
      expect(reply.status).toBe(400);
      expect(reply.headers['content-disposition']).toBeUndefined();
    },
  );
});

it("downloads a backup that restores, and holds no remote's password and no key", async () => {
  const { url, script, workspace } = await apiServed([INES]);
  await workspace.settings.setRemote('home', { url: 'http://127.0.0.1:1/', user: 'ines' });
  await workspace.secrets.save('home', 'password', 'hunter2');
  mkdirSync(certificateFolderOf(workspace.home), { recursive: true });
  writeFileSync(join(certificateFolderOf(workspace.home), 'key.pem'), 'PRIVATE KEY');
  const reply = await fetch(`${url}api/v1/backup`, { headers: (await script()).login });
  const [file, bytes] = [join(temporaryFolder(), 'a.backup'), Buffer.from(await reply.arrayBuffer())];
  expect(gunzipSync(bytes).toString()).not.toMatch(/hunter2|PRIVATE KEY/);
  writeFileSync(file, bytes);
  const other = await openWorkspace({ env: { TEMPODEX_HOME: temporaryFolder() } });
  expect((await restoreBackup(other, { file })).needLogin).toEqual(['home']);
  expect(await people(other, {})).toMatchObject([{ phones: ['+44 113 496 0001'] }]);
});

describe('a photo', () => {
  async function served(type, bytes) {
    const card = vcard('Ines Varga', `PHOTO;ENCODING=b;TYPE=${type}:${bytes.toString('base64')}`);
    const client = await (await apiServed([card])).script();
    const [{ photo }] = (await client.call('browse')).people;
    return client.send('GET', `/photos/${photo}`);
  }

  it('is served as what its bytes are', async () => {
    expect((await served('JPEG', Buffer.from('GIF89a'))).headers['content-type']).toBe('image/gif');
  });

  it.each(['SVG', 'image/svg+xml', 'PNG'])('that is an SVG runs nothing, though its card calls it %s', async (type) => {
    const { headers } = await served(type, Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>'));
    expect(headers).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': 'attachment',
      'x-content-type-options': 'nosniff',
      'content-security-policy': expect.stringContaining('sandbox'),
    });
  });

  it.each([`${'0'.repeat(40)}.png`, '..%2Fstore.json'])('named %s is not found', async (name) => {
    expect((await (await (await apiServed()).script()).send('GET', `/photos/${name}`)).status).toBe(404);
  });
});

it("gives a guest a backup that restores, with none of the operator's settings", async () => {
  const { url, script, workspace } = await apiServed([INES]);
  await workspace.settings.setRemote('home', {
    url: 'http://127.0.0.1:1/',
    user: 'ines',
    passwordCommand: 'echo hunter2',
  });
  await workspace.settings.setRemote('disk', { url: 'file:///operators/folder' });
  workspace.isGuest = true;
  const reply = await fetch(`${url}api/v1/backup`, { headers: (await script()).login });
  const [file, bytes] = [join(temporaryFolder(), 'a.backup'), Buffer.from(await reply.arrayBuffer())];
  expect(gunzipSync(bytes).toString()).not.toMatch(/hunter2|operators/);
  writeFileSync(file, bytes);
  const other = await openWorkspace({ env: { TEMPODEX_HOME: temporaryFolder() } });
  expect((await restoreBackup(other, { file })).needLogin).toEqual(['home']);
});
