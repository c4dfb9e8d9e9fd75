import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { AS_IS, listOf, pairOf, shape, storedAs } from '../../src/store/codec.js';

const TOY = shape({ colour: storedAs('color') });
const PET = shape({ name: AS_IS, bornOn: storedAs('born'), toys: listOf(TOY), swap: pairOf(TOY), best: TOY });

it('keeps the stored name of a member that was renamed, at any depth', () => {
  const pet = { name: 'Rex', bornOn: '2020', toys: [{ colour: 'red' }], swap: [null, { colour: 'blue' }], best: null };
  const stored = '{"name":"Rex","born":"2020","toys":[{"color":"red"}],"swap":[null,{"color":"blue"}],"best":null}';
  expect(JSON.stringify(PET.encode(pet))).toBe(stored);
  expect(PET.decode(JSON.parse(stored))).toStrictEqual(pet);
});

it('keeps a member that it was not told of, and the order of all', () => {
  const pet = { chip: 7, bornOn: '2020', name: 'Rex' };
  expect(JSON.stringify(PET.decode(PET.encode(pet)))).toBe(JSON.stringify(pet));
});

it('leaves lowdb to the store and to the code that opens a workspace', () => {
  const importers = readdirSync('src', { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.endsWith('.ts') && !path.startsWith('store/'))
    .filter((path) => /['/]lowdb['/]/.test(readFileSync(join('src', path), 'utf8')));
  expect(importers.filter((path) => !/^operations\/.*(?:workspace|daemon)/.test(path))).toEqual([]);
});
