import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { loadConfig } from '../../src/config/file.js';
import { configSchema } from '../../src/config/settings.js';
import { homeWith } from './homes.js';

it('the example configuration is valid', async () => {
  const example = readFileSync(new URL('../../config/config.example.yaml', import.meta.url), 'utf8');
  const { remotes } = await loadConfig(homeWith(example));
  expect([...remotes].map(([name, { book }]) => `${name} on ${book}`)).toEqual([
    'home on home',
    'hosted on hosted',
    'local on local',
    'office on work/clients',
    'spare on home',
  ]);
});

it('the JSON Schema is up to date (npx vitest run test/config --update rewrites it)', async () => {
  const schema = z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' });
  await expect(`${JSON.stringify(schema, undefined, 2)}\n`).toMatchFileSnapshot('../../config/config.schema.json');
});
