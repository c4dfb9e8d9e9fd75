import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ownCertificate } from '../../src/server/http/certificate.js';
import { installation } from '../support/cli.js';
import { filesIn } from '../support/folders.js';

describe('tempodex device', () => {
  it('adds, lists and removes a login, and keeps no password', async () => {
    const { home, json, run, attempt } = installation();
    const login = await json('device', 'add', 'phone', '--book', 'family/close', '--read-only');
    expect(login).toEqual({
      username: 'phone',
      password: expect.stringMatching(/^[a-z\d]{5}(?:-[a-z\d]{5}){4}$/),
      path: '/dav/phone/contacts/',
      url: null,
      calendar: '/dav/phone/birthdays.ics',
      book: 'family/close',
    });
    expect(Object.values(filesIn(home)).join()).not.toContain(login.password);
    expect(await json('device', 'list')).toMatchObject([
      { name: 'phone', book: 'family/close', readOnly: true, groups: 'keep' },
    ]);
    await run('list', '--book', 'family/close');
    await run('device', 'remove', 'phone');
    expect(await attempt('device', 'remove', 'phone')).toMatchObject({
      code: 2,
      err: expect.stringContaining('no device "phone"'),
    });
    expect((await attempt('device', 'add', 'my:phone')).code).toBe(2);
  });

  it('prints what to type, and writes a private profile', async () => {
    const { home, run } = installation();
    writeFileSync(join(home, 'config.yaml'), 'daemon:\n  publicUrl: https://x.example:8443/contacts\n');
    const file = join(home, 'phone.mobileconfig');
    const out = await run('device', 'add', 'phone', '--mobileconfig', file);
    expect(out).toMatch(/Server +https:\/\/x\.example:8443\/contacts\/\n/);
    const profile = readFileSync(file, 'utf8');
    for (const entry of [
      `<key>CardDAVPassword</key><string>${/Password +(\S+)/.exec(out)[1]}</string>`,
      '<key>CardDAVPort</key><integer>8443</integer>',
      '<key>CardDAVPrincipalURL</key><string>/contacts/dav/phone/</string>',
    ])
      expect(profile).toContain(entry);
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  it("puts the root of the server's certificate in a profile although no daemon has run yet", async () => {
    const { home, run } = installation();
    writeFileSync(join(home, 'config.yaml'), 'daemon: { listen: "127.0.0.1:5233", tls: self-signed }');
    const file = join(home, 'phone.mobileconfig');
    const out = await run('device', 'add', 'phone', '--mobileconfig', file);
    const [, data] = /<data>(.*)<\/data>/.exec(readFileSync(file, 'utf8'));
    const root = new X509Certificate(Buffer.from(data, 'base64'));
    const certificate = await ownCertificate(join(home, 'secrets', 'server'));
    expect(root.ca).toBe(true);
    expect(certificate.verify(root.publicKey)).toBe(true);
    const { fingerprint256 } = certificate;
    for (const printed of [out, await run('device', 'add', 'tablet')]) expect(printed).toContain(fingerprint256);
  });

  it('leaves no login behind when the profile cannot be made', async () => {
    const { home, attempt, json } = installation();
    const file = join(home, 'phone.mobileconfig');
    expect((await attempt('device', 'add', 'phone', '--mobileconfig', file)).code).toBe(2);
    expect([await json('device', 'list'), existsSync(file)]).toEqual([[], false]);
  });
});
