import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { exportContacts } from '../../../src/formats/export/export.js';
import { importFiles } from '../../../src/formats/import/import.js';
import { contactArbitrary } from '../../support/contacts.js';
import { temporaryFolder } from '../../support/folders.js';
import { memoryTree, recordOf, spansOf, vcard } from '../../support/trees.js';
import { bring, exported, folderOf, outcomesOf, PHOTO, PICTURE } from '../support.js';

const INES = 'Ines Varga';
const v1Of = async (tree) => JSON.parse(await exported(tree, { format: 'v1' }));
const contact = (members) => JSON.stringify({ version: 1, handle: 'ines-varga', names: [INES], ...members });
const history = async (tree, field) => spansOf(await recordOf(tree, 'ines-varga'), field);

const hasNoBackwardRange = ({ emails, organizations, urls, services }) =>
  ![...emails, ...organizations, ...urls, ...services].some(({ range }) => range?.until < range?.from);

async function richTree() {
  const { tree } = memoryTree();
  const kept = ['UID:ines-varga', 'TEL:+441134960001', 'URL:https://github.com/iv', 'ORG:Acme;Pumps', PHOTO];
  await bring(tree, vcard(INES, ...kept, 'TITLE:Cook', 'NICKNAME:Ini', 'EMAIL:a@x.example'), { date: '2019' });
  const later = ['TITLE:Chef', 'EMAIL;TYPE=HOME,X-ODD,pref:b@x.example', 'X-ABShowAs:COMPANY'];
  await bring(tree, vcard('Ines Lind', ...kept, ...later), { date: '2022' });
  return tree;
}

describe('any V1 contact', () => {
  it('comes back the same from JSON, a history export and a Sortal folder, and adds nothing twice', async () => {
    const property = fc.asyncProperty(contactArbitrary.filter(hasNoBackwardRange), async (original) => {
      const [first, second, third] = [memoryTree().tree, memoryTree().tree, memoryTree().tree];
      const output = temporaryFolder();
      await bring(first, JSON.stringify(original));
      await bring(second, await exported(first, { format: 'vcard4', history: true }));
      await exportContacts(first, { format: 'sortal', output });
      await importFiles(third, [output]);
      for (const tree of [first, second, third]) {
        expect(await v1Of(tree)).toEqual([original]);
        expect((await bring(tree, JSON.stringify(original))).run).toBeNull();
      }
    });
    await fc.assert(property, { seed: 5, numRuns: 25 });
  });
});

describe('our own export', () => {
  it.each([undefined, '2020', '2024'])('changes nothing, dated %s', async (date) => {
    const tree = await richTree();
    const at = date && `${date}-01-01`;
    for (const format of ['v1', 'sortal']) {
      const output = join(temporaryFolder(), 'out');
      await exportContacts(tree, { format, output, at });
      expect(outcomesOf(await importFiles(tree, [output], { date }))).toEqual(['Ines Lind unchanged']);
    }
  });

  it('edited by hand and dated, changes only what was edited', async () => {
    const tree = await richTree();
    const [own] = await v1Of(tree);
    own.emails[0].type = 'work';
    own.organizations[1].range.until = '2024-01-01';
    own.organizations.push({ name: 'Acme', department: 'Pumps', title: 'Owner', range: { from: '2024-01-01' } });
    await bring(tree, JSON.stringify(own), { date: '2025' });
    const [now] = await v1Of(tree);
    expect({ ...now, organizations: new Set(now.organizations) }).toEqual({
      ...own,
      organizations: new Set(own.organizations),
    });
    const card = await exported(tree);
    for (const line of ['TEL:', 'PHOTO;', 'X-ODD', 'URL:https://github.com/iv']) expect(card).toContain(line);
    expect(card.match(/ORG:|TITLE:.*/g)).toEqual(['ORG:', 'TITLE:Owner']);
  });
});

it('makes ranges of dated V1 revisions in either order', async () => {
  const revision = (name, title) =>
    contact({ emails: [{ address: `${name}@x.example` }], organizations: [{ name: 'Acme', title }] });
  const revisions = [
    ['2019', revision('a', 'Cook')],
    ['2022', revision('b', 'Chef')],
  ];
  for (const order of [revisions, revisions.toReversed()]) {
    const { tree } = memoryTree();
    for (const [date, text] of order) await bring(tree, text, { date });
    expect(await history(tree, 'email')).toEqual(['a@x.example ..2022-01-01', 'b@x.example 2022-01-01..']);
    expect((await v1Of(tree))[0].organizations).toEqual([
      { name: 'Acme', title: 'Cook', range: { until: '2022-01-01' } },
      { name: 'Acme', title: 'Chef', range: { from: '2022-01-01' } },
    ]);
  }
});

it('names the line of each bad contact in JSON, and takes the rest', async () => {
  const lines = [contact(), '{"version": 1, "handle": "x",}', contact({ handle: 'y', phones: [] }), '7'];
  lines.push(contact({ handle: 'z', urls: [{ url: 'u', range: { from: '2020', until: '2019' } }] }));
  const report = await bring(memoryTree().tree, `[\n${lines.join(',\n')}\n]`);
  expect(outcomesOf(report)).toEqual([`${INES} created`]);
  expect(report.problems.map(({ line }) => line)).toEqual([3, 4, 5, 6]);
});

describe('a Sortal file', () => {
  it('has its unquoted words and numbers read as text', async () => {
    const { tree } = memoryTree();
    await bring(tree, 'version: 1\nhandle: 007\nnames: [True, 1.10]\nurls:\n');
    expect(await v1Of(tree)).toMatchObject([{ handle: '007', names: ['True', '1.10'], urls: [] }]);
  });

  it('brings its thumbnail, if that is a picture inside its folder', async () => {
    const file = (handle, thumbnail) => `version: 1\nhandle: ${handle}\nthumbnail: ${thumbnail}\n`;
    const root = folderOf({
      'outside.png': PICTURE,
      'in/a.png': PICTURE,
      'in/a.yaml': file('a', 'a.png'),
      'in/b.yaml': file('b', '../outside.png'),
      'in/c.yaml': file('c', 'link.png'),
      'in/d.yaml': file('d', 'a.yaml'),
    });
    symlinkSync(join(root, 'outside.png'), join(root, 'in', 'link.png'));
    const { tree } = memoryTree();
    await importFiles(tree, [join(root, 'in')]);
    const thumbnails = (await v1Of(tree)).map(({ thumbnail }) => thumbnail);
    expect(thumbnails).toEqual([expect.stringMatching(/^blobs\/\w+\.png$/), '../outside.png', 'link.png', 'a.yaml']);
  });
});
