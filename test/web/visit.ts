// Drives the built command's page in a real Chromium. With SCREENSHOTS=FOLDER, every view that is checked is saved.
import { join } from 'node:path';
import axe from 'axe-core';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { findChromium, launchChromium, linkFrom } from '../../scripts/browser.mjs';
import { installation } from '../support/cli.js';
import { canRun } from '../support/programs.js';

const PATIENCE = 60_000;
export const WIDE = { viewport: { width: 1280, height: 860 }, colorScheme: 'light' };
export const NARROW = { viewport: { width: 360, height: 740 }, colorScheme: 'dark', hasTouch: true, isMobile: true };

let browser;

/** Like `describe`, but skips aloud without Chromium, or fails if TEMPODEX_REQUIRE_PEERS is 1. */
export function describeInBrowser(title, suite) {
  describe.runIf(canRun(findChromium() ? [] : ['chromium']))(title, { timeout: 5 * PATIENCE }, () => {
    beforeAll(async () => {
      browser = await launchChromium();
    });
    afterAll(() => browser.close());
    suite();
  });
}

export const eventually = (read) => expect.poll(read, { timeout: PATIENCE, interval: 100 });

/** An installation that has imported each of these, as `[cards, ...options]`. */
export async function installationWith(...imports) {
  const app = installation();
  for (const [cards, ...options] of imports) await app.run('import', app.file('contacts.vcf', cards), ...options);
  return app;
}

/** A page in a browser of its own. The test fails if it throws, breaks its content policy or asks another origin. */
async function watchedPage(link, screen) {
  const context = await browser.newContext({ ...screen, locale: 'en-GB', timezoneId: 'UTC' });
  const page = await context.newPage();
  const mishaps = [];
  page.setDefaultTimeout(PATIENCE);
  page.on('pageerror', (error) => mishaps.push(error.stack));
  page.on('console', (line) => /Content Security Policy/.test(line.text()) && mishaps.push(line.text()));
  page.on(
    'request',
    (request) => new URL(request.url()).origin !== new URL(link).origin && mishaps.push(request.url()),
  );
  page.on('dialog', (dialog) => {
    if (dialog.type() !== 'beforeunload') mishaps.push(`A script said ${dialog.message()}`);
    return dialog.accept();
  });
  onTestFinished(async ({ task }) => {
    if (process.env.SCREENSHOTS && task.result?.state === 'fail')
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `failed-${task.id}.png`) });
    await context.close();
    expect(mishaps).toEqual([]);
  });
  return page;
}

async function checkView(page, name) {
  await page.waitForFunction(() => !document.querySelector('.loading, .spinner, [aria-busy="true"]'));
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${page.viewportSize().width}.png`) });
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'], preload: false }));
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => ({ id, html, failureSummary })),
  );
  expect.soft(found, `what axe finds in ${name}`).toEqual([]);
  const tooWide = await page
    .locator('html, main, .detail-pane, .scroller, dialog')
    .evaluateAll((boxes) =>
      boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className || box.tagName),
    );
  expect.soft(tooWide, `what scrolls sideways in ${name}`).toEqual([]);
}

/** Opens a link, and gives what a person can do there. While a dialog is open, they act within it. */
export async function open(link, screen = WIDE) {
  const page = await watchedPage(link, screen);
  await page.goto(link);
  const front = page.locator('dialog[open], #page:not(:has(dialog[open]))');
  const field = (label) => front.getByLabel(label, { exact: true }).and(page.locator('input, select, textarea'));
  return {
    page,
    link,
    field,
    goTo: (path) => page.goto(new URL(path, link.replace(/#.*/, '')).href),
    press: (name) => front.getByRole('button', { name, exact: true }).first().click(),
    follow: (name) => front.getByRole('link', { name }).first().click(),
    type: (label, text) => field(label).filter({ visible: true }).last().fill(text),
    sees: (text) => front.getByText(text).filter({ visible: true }).first().waitFor(),
    names: () => page.locator('.people strong').allTextContents(),
    card: () => page.locator('.contact-card .value').allTextContents(),
    /** No axe violation, and nothing too wide for the screen. */
    check: (name) => checkView(page, name),
  };
}

/** Runs `tempodex web`, or another command that prints a link, and opens that. */
export async function visit(app, screen = WIDE, command = ['web']) {
  const server = app.start([...command, '--no-browser']);
  return { server, ...(await open(await linkFrom(server.child), screen)) };
}

/** The text of the file that a press downloads. */
export async function downloaded({ page, press }, button, encoding = 'utf8') {
  const [download] = await Promise.all([page.waitForEvent('download'), press(button)]);
  const bytes = Buffer.concat(await (await download.createReadStream()).toArray());
  return { name: download.suggestedFilename(), content: encoding ? bytes.toString(encoding) : bytes };
}
