import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { openTempodex } from '../../src/index.js';
import { OPERATIONS, perform } from '../../src/operations/catalogue.js';
import { temporaryFolder } from '../support/folders.js';
import { memoryTree, vcard } from '../support/trees.js';
import { workspaceOn } from '../support/workspaces.js';

async function api() {
  const workspace = await workspaceOn(memoryTree().tree);
  return (operation, input?, hooks?) => perform(workspace, { operation, input, hooks, face: 'api' });
}

it('gives the library a method for every operation, and its manual a mention', async () => {
  const tempodex = await openTempodex({ home: temporaryFolder() });
  await tempodex.close();
  const manual = readFileSync('docs/reference/library.md', 'utf8');
  expect(Object.keys(OPERATIONS).filter((name) => typeof tempodex[name] !== 'function')).toEqual([]);
  expect(Object.keys(OPERATIONS).filter((name) => !new RegExp(`\`${name}[\`(]`).test(manual))).toEqual([]);
});

it('leaves the command no transaction to open', () => {
  const inside = /from '(?:\.\.\/)+(?:books|sides|sync|store)\/|\btree\.(?:read|write|store)\b/;
  const files = readdirSync('src/cli', { recursive: true }).filter((name) => name.endsWith('.ts'));
  expect(files.length).toBeGreaterThan(20);
  expect(files.filter((name) => inside.test(readFileSync(join('src/cli', name), 'utf8')))).toEqual([]);
});

describe('a caller from elsewhere', () => {
  it('has a JSON schema for each input, with no member that reaches into this machine', () => {
    for (const [name, { apiInput }] of Object.entries(OPERATIONS).filter(([, row]) => row.apiInput)) {
      const { properties, additionalProperties } = z.toJSONSchema(apiInput, { io: 'input' });
      expect(additionalProperties, name).toBe(false);
      expect(
        Object.keys(properties).filter((member) => /Env$|Command$|File$|^(?:git|output|path)$/.test(member)),
        name,
      ).toEqual([]);
    }
  });

  const remote = { name: 'home', url: 'http://127.0.0.1:1/', user: 'ines' };
  it.each([
    ['addRemote', { ...remote, passwordCommand: 'echo secret' }],
    ['addRemote', { ...remote, passwordEnv: 'PASSWORD' }],
    ['addRemote', { ...remote, caFile: 'ca.pem' }],
    ['addRemote', { name: 'home', url: 'file:///no/such/folder' }],
    ['addRemote', { name: 'home', url: ' FILE:///no/such/folder' }],
    ['addContact', { name: 'Ines Varga', values: [{ field: ' Photo', value: 'ines.jpg' }] }],
    ['editContact', { who: 'Ines', values: [{ field: 'photo', value: 'ines.jpg' }] }],
    ['import', { files: ['ines.vcf'] }],
    ['export', { output: 'out.vcf' }],
  ])('is refused %s with %j', async (operation, input) => {
    await expect((await api())(operation, input)).rejects.toThrow(`The input of ${operation} is wrong.`);
  });

  it('uploads a file in Base64, and is handed an export', async () => {
    const call = await api();
    await call('import', { files: [{ name: 'a.vcf', bytes: btoa(vcard('Ines Varga')) }] });
    const pieces = [];
    await call('export', {}, { write: (text) => pieces.push(text) });
    expect(pieces.join('')).toContain('FN:Ines Varga');
  });
});
