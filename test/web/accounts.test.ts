import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { installation } from '../support/cli.js';
import { describeWithPeers, freePort, startPeer } from '../support/peers.js';
import { vcard } from '../support/trees.js';
import { describeInBrowser, eventually, NARROW, open, visit } from './visit.js';

async function radicaleWith(count) {
  const peer = await startPeer('radicale');
  onTestFinished(() => peer.stop());
  const put = (index, ...lines) =>
    peer.put(`${index}.vcf`, vcard(`Person N${index}`, `TEL:+4477009001${10 + index}`, ...lines));
  for (let index = 0; index < count; index++) await put(index);
  return { peer, put };
}

async function syncedWith(peer) {
  const app = installation({ PASSWORD: peer.password });
  await app.run('remote', 'add', 'home', peer.url, '--user', peer.user, '--password-env', 'PASSWORD');
  await app.run('sync');
  return app;
}

/** The link to the page of a daemon that syncs every second. */
async function daemonsLink(app) {
  app.start(['daemon', '--listen', `127.0.0.1:${await freePort()}`, '--schedule', '* * * * * *']);
  await eventually(async () => (await app.json('status')).daemon.url).toBeTruthy();
  return (await app.json('web', '--no-browser')).url;
}

describeInBrowser('accounts', () => {
  describeWithPeers('radicale', 'on a real Radicale', () => {
    it("lead from an empty daemon to a first account, whose first sync is previewed, and to an edit's arrival", async () => {
      const { peer } = await radicaleWith(2);
      const app = installation();
      const { page, follow, field, press, type, sees, names, check } = await open(await daemonsLink(app));
      await sees('Welcome');
      await check('welcome');
      await press('Add an account');
      await check('add-account');
      await field('Provider').selectOption('Another CardDAV server');
      await type('Server address', peer.url);
      await type('User name', peer.user);
      await type('Password', 'mistyped');
      await press('Connect');
      await page.getByRole('alert').waitFor();
      await check('add-account-refused');

      await type('Password', peer.password);
      await press('Connect');
      await sees('Contacts that come in: 2');
      await check('first-sync');
      expect(await app.json('list')).toEqual([]);
      await press('Start syncing');
      await eventually(names).toEqual(['Person N0', 'Person N1']);
      await sees('Add a phone');

      await follow('Person N0');
      await follow('Edit');
      await type('Email', 'first@x.example');
      await press('Save');
      await eventually(() => peer.get('0.vcf')).toContain('first@x.example');
      await follow('New contact');
      await type('Name', 'Bo Ek');
      await press('Save');
      await eventually(() => peer.list()).toHaveLength(3);
    });

    it('sync when asked, and hold a mass deletion, a conflict and a first undo for a person to decide', async () => {
      const { peer, put } = await radicaleWith(10);
      const app = await syncedWith(peer);
      await app.run('edit', 'person-n9', '--birthday', '1980-01-02');
      await put(9, 'BDAY:1980-02-01', 'REV:2020-01-01T00:00:00Z');
      const deleteSeven = async () => {
        for (const name of await peer.list()) if (!/^[789]\./.test(name)) await peer.delete(name);
      };
      await deleteSeven();
      const { page, follow, field, press, sees, check } = await visit(app);
      await follow('Accounts');
      await press('Sync now with home');
      await sees('Deletions held');
      await check('accounts');

      await follow('Needs you');
      await sees('7 contacts disappeared from the account home');
      await check('needs-you');
      await press('Use this instead');
      await sees('Changed Person N9.');
      await press('Put it all back');
      await sees('All is as it was.');
      await sees('Nothing needs you');
      expect(await peer.list()).toHaveLength(10);
      expect(await peer.get('9.vcf')).toContain('1980-02-01');

      await deleteSeven();
      expect((await app.attempt('sync')).code).toBe(3);
      await sees('7 contacts disappeared');
      await peer.delete('7.vcf');
      await press('It was meant…');
      await press('Let it through');
      await sees('nothing went through');
      await sees('8 contacts disappeared');
      await press('It was meant…');
      await press('Let it through');
      await sees('The changes went through.');
      expect(await app.json('list')).toHaveLength(2);

      await follow('Activity');
      await press('Undo no. 1');
      await press('Undo');
      await sees("This was an account's first sync.");
      expect(await field('Delete them from the account too').isChecked()).toBe(false);
      await press('Cancel');

      await peer.stop();
      await follow('Accounts');
      await press('Sync now with home');
      await sees('Failing');
      await check('account-failing');
      await press('Pause');
      await sees('Paused');
      await press('Remove…');
      await press('Remove');
      await page.getByText('No account yet').waitFor();
      expect(await app.json('list')).toHaveLength(2);
    });
  });

  it("give a phone a QR code for Apple's profile or for DAVx5, and a login that works", async () => {
    const app = installation();
    writeFileSync(join(app.home, 'config.yaml'), 'daemon:\n  tls: self-signed\n');
    const screen = { ...NARROW, ignoreHTTPSErrors: true };
    const { page, follow, field, press, type, sees, check } = await open(await daemonsLink(app), screen);
    await check('welcome');
    await press('Add a phone');
    await type('Name', "Zoë's phone");
    await press('Add');
    await field('Kind of phone').selectOption('iPhone or iPad');
    await page.getByRole('img', { name: 'QR code for iPhone or iPad' }).waitFor();
    await check('phone');
    const [server, user, password] = await page.locator('dialog dd code').allTextContents();
    expect(user).toBe('Zoes-phone');
    const headers = { authorization: `Basic ${btoa(`${user}:${password}`)}`, depth: '0' };
    const status = async () => (await page.request.fetch(server, { method: 'PROPFIND', headers })).status();
    expect(await status()).toBe(207);
    const scanned = () => page.getByRole('link', { name: 'I am on that phone now' }).getAttribute('href');
    const profile = await page.request.post(await scanned());
    expect(await profile.text()).toContain('com.apple.carddav.account');
    await field('Kind of phone').selectOption('Android');
    await page.getByRole('img', { name: 'QR code for Android' }).waitFor();
    expect(await scanned()).toBe(`davx5://${user}:${password}@${new URL(server).host}/`);

    await press('Done');
    await follow('Accounts');
    await press('Remove…');
    await press('Remove');
    await sees('No device yet');
    await check('accounts-empty');
    expect(await status()).toBe(401);
  });
});
