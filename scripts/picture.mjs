// Makes the README's picture from the demo: npm run picture
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { launchChromium, linkFrom } from './browser.mjs';
import { build, ROOT } from './checkout.mjs';

const YEARS_BACK = 3;

build();
const command = [join(ROOT, 'dist', 'cli', 'main.cjs'), 'demo', '--web', '--no-browser'];
const browser = await launchChromium();
const demo = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] });
const ended = once(demo, 'close');
try {
  const page = await browser.newPage({
    viewport: { width: 1360, height: 900 },
    deviceScaleFactor: 1.5,
    locale: 'en-GB',
  });
  await page.goto(await linkFrom(demo));
  await page.getByRole('link', { name: /^Choir/ }).click();
  await page.getByRole('searchbox').fill('Mira Quill');
  await page.getByRole('link', { name: /^Mira Quill/ }).click();
  await page.getByRole('searchbox').fill('');
  await page.getByLabel('As on').fill(new Date(Date.now() - YEARS_BACK * 365 * 86_400_000).toISOString().slice(0, 10));
  await page.getByRole('button', { name: 'Restore to this day' }).waitFor();
  await page.getByLabel('As on').blur();
  await page.mouse.move(0, 0);
  await page.locator('.scroller[aria-busy="false"]').waitFor();
  await page.locator('.scroller').evaluate((list) => list.scrollTo(0, 4 * list.querySelector('li').offsetHeight));
  await page.waitForFunction(() => [...document.images].every(({ complete }) => complete));
  await page.screenshot({ path: join(ROOT, 'docs', 'page.png') });
} finally {
  await browser.close();
  demo.kill('SIGINT');
  await ended;
}
