import { describe, expect, it } from 'vitest';
import { eventually } from '../daemon/stage.js';
import { installation } from '../support/cli.js';
import { hasPostgres, newDatabase } from '../support/postgres.js';

it('without a database, another workspace is refused and not mistaken for the default one', async () => {
  const { attempt } = installation();
  for (const words of [
    ['workspace', 'list'],
    ['--workspace', 'north', 'list'],
  ])
    expect(await attempt(...words)).toMatchObject({ code: 2, err: expect.stringContaining('TEMPODEX_DATABASE_URL') });
});

it('without a database, a command loads none of the packages for hosting', async () => {
  const { file, env, attempt } = installation();
  const listing = file('list.cjs', "process.on('exit', () => console.error(Object.keys(require.cache).join(' ')))");
  env.NODE_OPTIONS = `--require ${JSON.stringify(listing)}`;
  for (const command of ['status', 'sync', 'list']) {
    const { err } = await attempt(command);
    expect(err).toContain('list.cjs');
    expect(err).not.toMatch(/node_modules.(?:pg|prom-client|lru-cache)\b/);
  }
});

describe.runIf(hasPostgres)('the workspace command', () => {
  it('adds, chooses, limits, configures and removes', async () => {
    const { run, attempt, json, file } = installation(await newDatabase());
    await run('workspace', 'add', 'north', '--max-contacts', '10');
    await run('--workspace', 'north', 'add', 'Ines Duarte');
    expect(await run('list', '--workspace=north')).toContain('Ines Duarte');
    expect(await json('list')).toEqual([]);
    expect(await json('device', 'add', 'phone', '--workspace', 'north')).toMatchObject({
      username: 'phone@north',
      path: '/dav/phone/contacts/',
    });
    expect(await json('workspace', 'quota', 'north', '--max-bytes', '1.5M')).toMatchObject({
      maxContacts: 10,
      maxBytes: 1_572_864,
    });
    await run('workspace', 'quota', 'north', '--max-contacts', 'none');
    expect(await run('workspace', 'list')).toMatch(
      /^default +0 contacts +0 B\nnorth +1 contact +[\d.]+ KiB of 1.5 MiB\n$/,
    );
    await run('workspace', 'settings', 'north', file('north.yaml', '# Ours\nregion: GB\n'));
    expect(await run('workspace', 'settings', 'north')).toBe('# Ours\nregion: GB\n');
    expect((await attempt('workspace', 'remove', 'north')).code).toBe(2);
    expect(await run('workspace', 'remove', 'north', '--yes')).toContain('with 1 contact');
  });

  it('serves the page of the chosen workspace when no daemon does', async () => {
    const { run, start } = installation(await newDatabase());
    await run('workspace', 'add', 'north');
    const { token } = JSON.parse(await run('--workspace', 'north', 'token', 'add', 'script', '--json'));
    const web = start(['--workspace', 'north', 'web', '--no-browser']);
    const { origin } = await eventually(() => new URL(web.out.trim()));
    expect((await fetch(`${origin}/api/v1/contacts`, { headers: { authorization: `Bearer ${token}` } })).status).toBe(
      200,
    );
  });

  it('refuses what cannot be meant', async () => {
    const { attempt } = installation(await newDatabase());
    for (const [words, message] of [
      [['workspace', 'add', 'default'], 'already a workspace'],
      [['workspace', 'add', 'North Office'], 'cannot be the name'],
      [['workspace', 'remove', 'default', '--yes'], 'always exists'],
      [['workspace', 'quota', 'default', '--max-bytes', 'lots'], 'Give a size'],
      [['--workspace', 'nroth', 'list'], 'no workspace "nroth"'],
      [['--workspace', '', 'list'], 'cannot be the name'],
    ])
      expect(await attempt(...words)).toMatchObject({ code: 2, err: expect.stringContaining(message) });
  });
});
