import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { describe, expect, it, onTestFinished } from 'vitest';
import { findChromium, launchChromium } from '../../scripts/browser.mjs';
import { installation } from '../support/cli.js';
import { CLIENT_SECRET, startProvider } from '../support/oidc.js';
import { freePort } from '../support/peers.js';
import { hasPostgres, newDatabase } from '../support/postgres.js';
import { canRun } from '../support/programs.js';
import { downloaded, eventually, NARROW } from './visit.js';

/** A daemon with a provider, and a browser that may go to both. */
async function office(env = {}) {
  const app = installation({ ...env, OIDC_SECRET: CLIENT_SECRET });
  const listen = `127.0.0.1:${await freePort()}`;
  const { settings: oidc } = await startProvider(`http://${listen}/`);
  writeFileSync(join(app.home, 'config.yaml'), JSON.stringify({ daemon: { listen, oidc } }));
  const daemon = app.start(['daemon']);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage(NARROW);
  page.setDefaultTimeout(60_000);
  await eventually(() => daemon.out).toContain(listen);
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  async function check(name) {
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    await page.evaluate(axe.source);
    expect((await page.evaluate(() => window.axe.run())).violations).toEqual([]);
  }
  async function logInAs(account) {
    await page.getByRole('link', { name: 'Sign in' }).click();
    await page.getByLabel('Account').fill(account);
    await press('Log in');
  }
  return { app, page, press, logInAs, check, url: `http://${listen}/` };
}

describe.runIf(canRun(findChromium() ? [] : ['chromium']))('coming from outside the page', { timeout: 300_000 }, () => {
  it('a member signs in at the provider after a wrong account, and is out as soon as they are removed', async () => {
    const { app, page, logInAs, check, url } = await office();
    await app.run('add', 'Ines Varga');
    await app.run('member', 'add', 'ada@example.org');
    await page.goto(`${url}app/`);
    await logInAs('eve');
    await page.getByText('eve@example.org, who is not a member').waitFor();
    await check('not-a-member');
    await logInAs('ada');
    await page.getByText('Ines Varga').waitFor();
    expect(await page.evaluate(() => document.cookie)).toBe('');

    await app.run('member', 'remove', 'ada@example.org');
    await page.getByText('You are signed out').waitFor();
  });

  it.runIf(hasPostgres)('an owner manages members, is named in the activity, and opens another workspace', async () => {
    const { app, page, press, logInAs, check, url } = await office(await newDatabase());
    const sees = (text) => page.getByText(text).first().waitFor();
    await app.run('add', 'Ines Varga');
    await app.run('member', 'add', 'ada@example.org', '--role', 'owner');
    await app.run('workspace', 'add', 'choir');
    await app.run('--workspace', 'choir', 'add', 'Omar Lind');
    await app.run('--workspace', 'choir', 'member', 'add', 'ada@example.org', '--role', 'reader');
    await page.goto(`${url}app/`);
    await logInAs('ada');
    await sees('Ines Varga');
    await page.evaluate(() => fetch('/api/v1/contacts/ines-varga', { method: 'DELETE' }));
    await page.goto(`${url}app/activity`);
    await sees('ada@example.org · ');

    await page.goto(`${url}app/accounts`);
    await press('Add a member');
    await page.getByLabel('Email').fill('Ed@example.org');
    await press('Add');
    await press('Role of ed@example.org');
    await page.getByLabel('Role', { exact: true }).selectOption('reader');
    await press('Change');
    await sees('Reader: may only look · Has not signed in yet');
    await page.getByText('Your workspaces').scrollIntoViewIfNeeded();
    await check('members');
    await press('Remove ed@example.org');
    await press('Remove');
    await eventually(() => app.json('member', 'list')).toHaveLength(1);
    await press('Open choir');
    await sees('Omar Lind');
  });

  it('a phone downloads its profile from the address that `device add` prints, once', async () => {
    const { app, page, press, check } = await office();
    const [address] = /http:\S+\/setup\/\w+/.exec(await app.run('device', 'add', 'iphone'));
    await page.goto(address);
    await check('profile');
    const { name, content } = await downloaded({ page, press }, 'Download the profile');
    expect(name).toBe('iphone.mobileconfig');
    expect(content).toContain('com.apple.carddav.account');
    expect((await page.goto(address)).status()).toBe(410);
  });
});
