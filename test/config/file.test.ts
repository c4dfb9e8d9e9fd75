import { existsSync, lstatSync, mkdirSync, readFileSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { editConfig, loadConfig, previewConfig } from '../../src/config/file.js';
import type { Home } from '../../src/config/home.js';
import { homeWith, newHome } from './homes.js';

const url = 'https://dav.example.org/';
const remoteWith = (line: string) => `remotes:\n  home:\n    url: ${url}\n    ${line}\n`;
const textOf = (home: Home) => readFileSync(home.configFile, 'utf8');
const failureOf = (text: string) => loadConfig(homeWith(text)).catch((error) => error);
const isWindows = process.platform === 'win32';

describe('loading', () => {
  const defaults = {
    remotes: new Map(),
    daemon: { schedule: '*/15 * * * *', logFormat: 'text', reverseProxy: false },
    backups: { automatic: true, days: 7, weeks: 4, months: 12 },
  };

  it('gives the defaults for a missing file', async () => expect(await loadConfig(newHome())).toEqual(defaults));

  it.each(['', '# nothing yet\n', '\ufeffremotes:\r\ndaemon:\r\n'])('gives the defaults for %j', async (text) =>
    expect(await loadConfig(homeWith(text))).toEqual(defaults),
  );

  it.each([
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16 with no mark, high byte first', (text) => Buffer.from(text, 'utf16le').swap16()],
    ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
    ['CR line ends', (text) => text.replaceAll('\n', '\r')],
  ])('reads and edits a file with %s', async (_, saved) => {
    const home = homeWith(saved(remoteWith('user: zoë')));
    expect((await loadConfig(home)).remotes.get('home')).toMatchObject({ url, user: 'zoë' });
    await editConfig(home, ['remotes', 'home', 'paused'], true);
    expect(textOf(home)).toBe(remoteWith('user: zoë\n    paused: true'));
  });

  it("fills in a remote's defaults", async () => {
    expect((await loadConfig(homeWith(remoteWith('')))).remotes.get('home')).toEqual({
      url,
      book: 'home',
      isolated: false,
      mode: 'two-way',
      paused: false,
      allowHttp: false,
      timeout: 120,
      concurrency: 4,
    });
  });

  it('takes / for the root, and a relative file from beside the configuration', async () => {
    const home = homeWith(`${remoteWith('book: /')}    caFile: ca.pem\n`);
    const caFile = join(dirname(home.configFile), 'ca.pem');
    expect((await loadConfig(home)).remotes.get('home')).toMatchObject({ book: '', caFile });
  });

  it('keeps names that look like numbers or like members of every object', async () => {
    const names = ['007', '1.10', 'constructor', 'true'];
    const { remotes } = await loadConfig(
      homeWith(`remotes:\n${names.map((name) => `  ${name}: {url: h}\n`).join('')}`),
    );
    expect([...remotes.keys()]).toEqual(names);
    expect(remotes.get('toString')).toBeUndefined();
  });

  it.each([
    ['line 1: timezone is not a known setting; perhaps you mean timeZone.', 'timezone: UTC'],
    ['line 4: remotes.home.username is not a known setting; perhaps you mean user.', remoteWith('username: ada')],
    ['line 2: daemon.colour is not a known setting.', 'daemon:\n  colour: red'],
    ['line 1: timeZone must be an IANA time zone', 'timeZone: Mars/Olympus'],
    ['line 1: region must be the ISO code of a country', 'region: UK'],
    ['line 1: the configuration must be keys with values', '- a'],
    ['line 2: remotes.home.url is missing', 'remotes:\n  home:\n    user: ada'],
    ['line 2: remotes.home.url must be a host or', 'remotes:\n  home: {url: "ftp://h"}'],
    ['line 2: remotes..hidden must be named with', 'remotes:\n  .hidden: {url: h}'],
    ['line 2: this is not valid YAML (__proto__', 'remotes:\n  __proto__: {url: h}'],
    ['line 3: remotes.a differs from another remote only in letter case', 'remotes:\n  A: {url: h}\n  a: {url: h}'],
    ['line 4: remotes.home.mode must be one of two-way, pull, push', remoteWith('mode: both')],
    ['line 4: remotes.home.user must be text (put it in quotes)', remoteWith('user: 007')],
    ['line 4: remotes.home.paused must be true or false', remoteWith('paused: yes')],
    ['line 4: remotes.home.timeout must be more than 0', remoteWith('timeout: 0')],
    ['line 4: remotes.home.book must be a path', remoteWith('book: ../up')],
    ['line 4: remotes.home.schedule must be a cron expression', remoteWith('schedule: often')],
    ['line 4: this is not valid YAML', remoteWith('schedule: */5 * * * *')],
    ['line 4: this is not valid YAML (duplicate key)', remoteWith('url: again')],
    ['line 5: remotes.home.passwordCommand cannot stand beside', remoteWith('passwordEnv: A\n    passwordCommand: b')],
    ['line 2: daemon.listen must be HOST:PORT', 'daemon:\n  listen: localhost:99999'],
    ['line 2: daemon.tls must be self-signed, or', 'daemon:\n  tls: true'],
  ])('says %s', async (message, text) => {
    expect(await failureOf(text)).toMatchObject({
      code: 'config',
      message: expect.stringContaining(`config.yaml, ${message}`),
    });
  });

  it('points a password to the three proper places', async () => {
    expect((await failureOf(remoteWith('password: x'))).hint).toMatch(/passwordEnv.*passwordCommand.*remote login/);
  });

  it.each([
    remoteWith('password: s3cret'),
    remoteWith('password: *s3cret'),
    remoteWith('password: !s3cret'),
    remoteWith('password: "s3cret'),
    remoteWith('password:s3cret'),
    remoteWith('passwordEnv: s3cret!'),
    remoteWith('mode: s3cret'),
    'remotes:\n  home: {url: h, password:s3cret}',
    'remotes:\n  home: {url: "https://ada:s3cret@h/"}',
    'remotes:\n  home: {url: "ada:s3cret@h"}',
  ])('refuses %j without repeating the secret', async (text) => {
    const error = await failureOf(text);
    expect(error.code).toBe('config');
    expect(inspect(error, { depth: 9 })).not.toContain('s3cret');
  });

  it('names a file that it cannot read', async () => {
    const home = newHome();
    mkdirSync(home.configFile, { recursive: true });
    await expect(loadConfig(home)).rejects.toThrow(`Cannot read ${home.configFile}`);
  });
});

describe('editing', () => {
  it.skipIf(isWindows)('makes a private folder and file', async () => {
    const home = newHome();
    await editConfig(home, ['remotes', 'home'], { url, user: undefined });
    expect(textOf(home)).toBe(`remotes:\n  home:\n    url: ${url}\n`);
    expect([dirname(home.configFile), home.configFile].map((path) => statSync(path).mode & 0o777)).toEqual([
      0o700, 0o600,
    ]);
  });

  it('keeps comments and changes only what it is asked to', async () => {
    const text =
      '# Mine\nregion: GB # here\n\nremotes:\n  # At home\n  "007":\n    url: old # the NAS\n    user: ada\n';
    const home = homeWith(text);
    await editConfig(home, ['remotes', '007'], { url: 'new', paused: true });
    expect(textOf(home)).toBe(text.replace('old', 'new').replace('user: ada', 'paused: true'));
  });

  it.each(['# Later\n', 'remotes: # Later\n', 'remotes:\n  # Later\n', '# Later\nremotes: {}\n'])(
    'adds a remote to %j',
    async (text) => {
      const home = homeWith(text);
      await editConfig(home, ['remotes', '2024'], { url, user: '007' });
      expect(textOf(home)).toContain('# Later');
      expect(textOf(home)).toContain(`\n    url: ${url}\n`);
      expect((await loadConfig(home)).remotes.get('2024')).toMatchObject({ user: '007', book: '2024' });
    },
  );

  it('removes a key, and does not mind one that is not there', async () => {
    const home = homeWith(remoteWith('paused: true'));
    await editConfig(home, ['remotes', 'gone', 'paused'], undefined);
    expect((await editConfig(home, ['remotes', 'home', 'paused'], undefined)).remotes.get('home')?.paused).toBe(false);
    expect((await editConfig(home, ['remotes', 'home'], undefined)).remotes.size).toBe(0);
  });

  it.each([
    ['would leave the file invalid', remoteWith(''), 'was not changed: remotes.home.mode must be'],
    ['would write over a mistake', 'remotes:\n  - home\n', 'line 1: remotes must be keys with values'],
    ['would reach through an alias', 'remotes:\n  a: &a {url: h}\n  home: *a\n', 'remotes.home is a YAML alias'],
  ])('writes nothing when it %s', async (_, text, message) => {
    const home = homeWith(text);
    await expect(editConfig(home, ['remotes', 'home', 'mode'], 'both')).rejects.toThrow(message);
    expect(textOf(home)).toBe(text);
  });

  it('can be previewed without writing', async () => {
    const home = newHome();
    expect((await previewConfig(home, ['remotes', 'home'], { url })).remotes.get('home')?.mode).toBe('two-way');
    expect(existsSync(home.configFile)).toBe(false);
  });

  it.skipIf(isWindows)('writes through a symbolic link', async () => {
    const home = homeWith('');
    renameSync(home.configFile, `${home.configFile}.real`);
    symlinkSync(`${home.configFile}.real`, home.configFile);
    await editConfig(home, ['region'], 'CZ');
    expect([lstatSync(home.configFile).isSymbolicLink(), textOf(home)]).toEqual([true, 'region: CZ\n']);
  });
});
