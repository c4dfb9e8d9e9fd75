import { describe, expect, it } from 'vitest';
import { addDevice } from '../../../src/operations/devices/devices.js';
import { deviceSetup } from '../../../src/operations/devices/setup.js';
import { ask } from '../stage.js';
import { apiServed } from './stage.js';

async function withPhone() {
  const stage = await apiServed();
  stage.workspace.status.daemon = async () => ({ running: true, url: 'https://home.example:8443/' });
  const client = await stage.browser();
  const { password } = await client.call('addDevice', { name: 'Phone' });
  const setup = await client.call('deviceSetup', { name: 'phone', password });
  const open = (method) => ask(stage.url, method, new URL(setup.profileUrl).pathname);
  return { ...stage, client, password, setup, open };
}

it("puts the login in DAVx5's link", async () => {
  const { setup, password } = await withPhone();
  expect(setup).toMatchObject({ davx5Url: `davx5://Phone:${password}@home.example:8443/`, advice: [] });
});

it('says what is missing where a phone cannot reach the server', async () => {
  const { workspace } = await apiServed();
  const { password } = await addDevice(workspace, { name: 'phone' });
  const setUp = () => deviceSetup(workspace, { name: 'phone', password });
  expect(await setUp()).toMatchObject({ profileUrl: null, advice: [expect.stringContaining('No server is set up')] });
  workspace.status.daemon = async () => ({ running: true, url: 'http://127.0.0.1:5233/' });
  expect(await setUp()).toMatchObject({ davx5Url: null, advice: [expect.stringContaining('Only this machine')] });
});

it("makes no links without the device's password", async () => {
  const { client } = await withPhone();
  expect((await client.send('POST', '/deviceSetup', { name: 'phone', password: 'guess' })).status).toBe(400);
});

describe("a profile's address", () => {
  it('outlives previews, and gives the profile once', async () => {
    const { open, password } = await withPhone();
    for (const _ of [1, 2]) {
      const { text } = await open('GET');
      expect(text).toContain('Download the profile');
      expect(text).not.toContain(password);
    }
    const [profile, late] = (await Promise.all([open('POST'), open('POST')])).sort((a, b) => a.status - b.status);
    expect(profile.headers['content-type']).toBe('application/x-apple-aspen-config');
    expect(profile.text).toContain(`<key>CardDAVPassword</key><string>${password}</string>`);
    expect(profile.text).toContain('<string>/dav/Phone/</string>');
    expect(late.status).toBe(410);
  });

  it('leaves neither itself nor the password in the store', async () => {
    const { disk, password, setup } = await withPhone();
    for (const secret of [password, setup.profileUrl.slice(-48)])
      expect([...disk.files.values()].join()).not.toContain(secret);
  });

  it.each([
    ['a quarter of an hour', ({ clock }) => clock.skipDays(16 / 1440)],
    ['a new password', ({ client }) => client.call('resetDevicePassword', { name: 'phone' })],
    ["the device's removal", ({ client }) => client.call('removeDevice', { name: 'phone' })],
  ])('stops working after %s', async (_, happen) => {
    const stage = await withPhone();
    await happen(stage);
    expect((await stage.open('POST')).status).toBe(410);
  });
});
