import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { installation } from '../support/cli.js';
import { temporaryFolder } from '../support/folders.js';

function withOwnTemporaryFolder(variables = {}) {
  const folder = temporaryFolder();
  return { folder, app: installation({ TMPDIR: folder, TEMP: folder, ...variables }) };
}

describe('tempodex demo', () => {
  it("shows a merge, a timeline and a past date, and neither reads nor leaves a file of the user's", async () => {
    const { app, folder } = withOwnTemporaryFolder({ TZ: 'Pacific/Kiritimati' });
    writeFileSync(join(app.home, 'config.yaml'), 'not: [valid');
    const { code, out, err } = await app.attempt('demo');
    expect([code, err]).toEqual([0, '']);
    for (const server of ['home', 'work']) {
      expect(out).toContain(`Now on ${server}:  +44 7700 900202  Tidewater Labs  mira@tidewater.example\n`);
    }
    const [, timeline, past] = out.split('$ tempodex show');
    expect(timeline).toMatch(/Lantern Maps +━+ +2019-09-02 to 2025-03-03/);
    expect(past).toContain('mira@lantern.example');
    expect(past).not.toContain('Tidewater');
    expect(past).toContain('tempodex remote add');
    expect([readdirSync(app.home), readdirSync(folder)]).toEqual([['config.yaml'], []]);
  });

  it.skipIf(process.platform === 'win32').each([
    ['it is interrupted', (child) => child.kill('SIGINT')],
    ['its reader goes away', (child) => child.stdout.destroy()],
  ])('removes its folder when %s', async (_, disturb) => {
    const { app, folder } = withOwnTemporaryFolder();
    const { child, ended } = app.start(['demo']);
    child.stdout.once('data', () => disturb(child));
    expect((await ended).err).toBe('');
    expect(readdirSync(folder)).toEqual([]);
  });
});
