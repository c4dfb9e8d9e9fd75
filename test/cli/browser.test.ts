import { spawn } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { openSecretInBrowser } from '../../src/cli/browser.js';
import { temporaryFolder } from '../support/folders.js';

vi.mock('node:child_process', () => ({ spawn: vi.fn(() => ({ on: () => ({ unref() {} }) })) }));

it('gives a browser a secret link in a private file, and in no argument', async () => {
  const link = 'http://127.0.0.1:5234/app/#link=secret';
  await openSecretInBrowser(link, temporaryFolder());
  const [, words] = spawn.mock.calls[0];
  const file = new URL(words.at(-1));
  expect(words.join(' ')).not.toContain('secret');
  expect([readFileSync(file, 'utf8').includes(`url=${link}"`), statSync(file).mode & 0o777]).toEqual([true, 0o600]);
});
