import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js';
import { exportContacts } from '../../src/formats/export/export.js';
import { importFiles } from '../../src/formats/import/import.js';
import { readCards } from '../../src/vcard/reading/read.js';
import { contentLine } from '../../src/vcard/write.js';
import { temporaryFolder } from '../support/folders.js';
import { memoryTree } from '../support/trees.js';

/** Imports one file's content. */
export function bring(tree, content, options = {}) {
  return importFiles(tree, [{ name: 'contacts', bytes: Buffer.from(content) }], options);
}

/** Imports a file into an empty store. `cards` has the lines of each contact, without the envelope. */
export async function imported(content, options = {}) {
  const { tree } = memoryTree();
  const report = await bring(tree, content, options);
  const cards = [...readCards(await exported(tree))].map(({ card }) =>
    card.properties.filter(({ name }) => name !== 'UID' && name !== 'REV').map(contentLine),
  );
  const [warnings, problems] = [report.warnings, report.problems].map((all) => all.map(({ message }) => message));
  return { tree, report, cards, warnings, problems };
}

export async function zipped(files, options = {}) {
  const archive = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false, ...options });
  for (const [name, content] of Object.entries(files))
    await archive.add(name, new Uint8ArrayReader(Buffer.from(content)));
  return Buffer.from(await archive.close());
}

/** A small xlsx file. Each sheet is its rows, or the XML of its rows. A cell `{ day }` is a serial date. */
export function workbook(sheets, otherParts = {}) {
  const cellOf = (value, place) => {
    if (typeof value === 'number') return `<c r="${place}"><v>${value}</v></c>`;
    if (value.day) return `<c r="${place}" s="1"><v>${value.day}</v></c>`;
    return `<c r="${place}" t="inlineStr"><is><t>${value.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</t></is></c>`;
  };
  const rowOf = (cells, row) =>
    `<row r="${row + 1}">${cells.map((cell, at) => cellOf(cell, `${String.fromCharCode(65 + at)}${row + 1}`)).join('')}</row>`;
  const each = (xmlOf) =>
    Object.keys(sheets)
      .map((name, at) => xmlOf(at + 1, name))
      .join('');
  const types = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  return zipped({
    'xl/workbook.xml': `<workbook xmlns:r="${types}"><sheets>${each((id, name) => `<sheet name="${name}" sheetId="${id}" r:id="r${id}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((id) => `<Relationship Id="r${id}" Type="${types}/worksheet" Target="worksheets/sheet${id}.xml"/>`)}<Relationship Id="s" Type="${types}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      Object.values(sheets).map((rows, at) => [
        `xl/worksheets/sheet${at + 1}.xml`,
        `<worksheet><sheetData>${typeof rows === 'string' ? rows : rows.map(rowOf).join('')}</sheetData></worksheet>`,
      ]),
    ),
    ...otherParts,
  });
}

export const outcomesOf = ({ contacts }) => contacts.map(({ name, outcome }) => `${name} ${outcome}`).sort();

export async function exported(tree, options = {}) {
  const pieces = [];
  await exportContacts(tree, { ...options, output: (text) => pieces.push(text) });
  return pieces.join('');
}

export function folderOf(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const PICTURE = Buffer.from('\x89PNG a picture', 'latin1');
export const PHOTO = `PHOTO;ENCODING=b;TYPE=PNG:${PICTURE.toString('base64')}`;

/** A git repository in a temporary folder. */
export function repository() {
  const folder: string = temporaryFolder();
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_'));
  const env = { ...Object.fromEntries(inherited), GIT_CONFIG_GLOBAL: join(folder, 'none'), GIT_CONFIG_NOSYSTEM: '1' };
  const git = (...parameters: string[]) =>
    execFileSync('git', ['-C', folder, '-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...parameters], {
      env,
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim();
  /** `null` deletes a file. */
  const commit = (files: Record<string, string | Uint8Array | null>, date = '2020-01-01T00:00:00Z') => {
    for (const [name, content] of Object.entries(files)) {
      const path = join(folder, name);
      mkdirSync(dirname(path), { recursive: true });
      if (content === null) rmSync(path);
      else writeFileSync(path, content);
    }
    git('add', '--all');
    git('commit', '--allow-empty', '--message=Change', `--date=${date}`);
    return git('rev-parse', 'HEAD');
  };
  git('init', '--initial-branch=main');
  return { folder, git, commit };
}
