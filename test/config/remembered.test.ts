import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadConfig, rememberConfig } from '../../src/config/file.js';
import { findHome } from '../../src/config/home.js';
import { temporaryFolder } from '../support/folders.js';

function homeWith(text) {
  const home = findHome({ TEMPODEX_HOME: temporaryFolder() }, process.platform);
  if (text !== undefined) writeFileSync(home.configFile, text);
  return { ...home, remembered: join(home.stateFolder, 'checked-config.json') };
}

it('gives no file the defaults of a file that sets nothing', async () => {
  expect(await loadConfig(homeWith(undefined))).toEqual(await loadConfig(homeWith('# nothing\n')));
});

it('gives a remembered configuration as it was checked, and never once the file has changed', async () => {
  const home = homeWith('region: gb\nremotes:\n  home: { url: dav.example, caFile: ca.pem }\n');
  const checked = await loadConfig(home);
  expect(existsSync(home.remembered)).toBe(false);
  await rememberConfig(home);
  expect([existsSync(home.remembered), await loadConfig(home)]).toEqual([true, checked]);
  writeFileSync(home.configFile, 'region: fr\n');
  expect((await loadConfig(home)).region).toBe('FR');
});

it('does without a remembered configuration that is damaged', async () => {
  const home = homeWith('region: gb\n');
  await rememberConfig(home);
  writeFileSync(home.remembered, '{"key');
  expect((await loadConfig(home)).region).toBe('GB');
});
