import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { passwordFor, readSecret, removeSecret, saveSecret } from '../../src/config/secrets.js';
import { newHome } from './homes.js';

const node = (script: string) => ({ passwordCommand: `"${process.execPath}" -e "${script}"` });

describe('a saved secret', () => {
  it('comes back exactly, apart from those of other kinds, until it is removed', async () => {
    const home = newHome();
    await saveSecret(home, 'work', 'password', ' pässword ');
    await saveSecret(home, 'work', 'oauth', '{}');
    expect(await passwordFor(home, 'work', {})).toBe(' pässword ');
    await removeSecret(home, 'work', 'password');
    await removeSecret(home, 'work', 'password');
    expect([await passwordFor(home, 'work', {}), await readSecret(home, 'work', 'oauth')]).toEqual([undefined, '{}']);
  });

  it.skipIf(process.platform === 'win32')('is for its owner only', async () => {
    const home = newHome();
    await saveSecret(home, 'work', 'password', 'x');
    const paths = ['', ...readdirSync(home.secretsFolder)].map((name) => join(home.secretsFolder, name));
    expect(paths.map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  });

  it('needs a name that stays in its folder', async () => {
    await expect(saveSecret(newHome(), 'a/../../b', 'password', 'x')).rejects.toThrow('cannot be the name of a remote');
  });
});

describe('a password', () => {
  it('comes from a variable', async () =>
    expect(await passwordFor(newHome(), 'work', { passwordEnv: 'WORK' }, { WORK: 'x' })).toBe('x'));

  it('is not taken from the file when its variable is unset', async () => {
    const home = newHome();
    await saveSecret(home, 'work', 'password', 'old');
    await expect(passwordFor(home, 'work', { passwordEnv: 'WORK' }, {})).rejects.toThrow('The variable WORK,');
  });

  it("is not repeated when it was given as a variable's name", async () => {
    await expect(passwordFor(newHome(), 'work', { passwordEnv: 's3cret' }, {})).rejects.toThrow(
      'The variable named by passwordEnv,',
    );
  });

  it('is the first line that a command prints', async () =>
    expect(await passwordFor(newHome(), 'work', node("console.log('a b'); console.log('notes')"))).toBe('a b'));

  it.each([
    ['ended with status 3', "console.log('s3cret'); console.error('s3cret'); process.exit(3)"],
    ['printed no password', "console.error('s3cret')"],
  ])('is missing when its command %s, and the output is not shown', async (reason, script) => {
    const error = await passwordFor(newHome(), 'work', node(script)).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'login', message: `The password command for work ${reason}.` });
    expect(inspect(error)).not.toContain('s3cret');
  });
});
