import { launchChromium } from '../../scripts/browser.mjs';
import { familyName } from './cards.js';
import { figures, heading, median, row } from './measure.js';
import { tempodex } from './programs.js';

const TARGETS = { list: 1, answer: 0.1 };

/** Runs in the page. It notes when the list has been drawn with an answer, by the page's own clock. */
function watchList() {
  window.drawn = () =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!document.querySelector('.scroller[aria-busy="false"] li')) return;
        observer.disconnect();
        requestAnimationFrame(() => resolve(performance.now()));
      });
      observer.observe(document, { subtree: true, childList: true, attributeFilter: ['aria-busy'] });
    });
  window.firstDrawn = window.drawn();
}

/** From the start of the navigation. */
async function opening(page, url) {
  await page.goto(url);
  return { wall: (await page.evaluate(() => window.firstDrawn)) / 1000 };
}

async function answering(page, id, value) {
  const enter = async ([id, value]) => {
    const field = document.getElementById(id);
    const [began, drawn] = [performance.now(), window.drawn()];
    field.value = id === 'date-slider' ? field.valueAsNumber - value : value;
    field.dispatchEvent(new Event('input', { bubbles: true }));
    return (await drawn) - began;
  };
  return { wall: (await page.evaluate(enter, [id, value])) / 1000 };
}

async function timesAt(browser, count) {
  const app = tempodex();
  await app.load(count);
  const server = await app.serve();
  const link = /http\S+#link=[\w-]+/.exec((await app.run('web', '--no-browser')).output)[0];
  const page = await browser.newPage();
  await page.addInitScript(`window.__name = (named) => named; (${watchList})()`);
  const times = {
    first: await opening(page, link),
    later: await median(5, () => opening(page, link.replace(/#.*/, ''))),
    date: await median(9, () => answering(page, 'date-slider', 30)),
    letter: await median(9, (run) => answering(page, 'search', 'aeiou'[run % 5])),
    name: await median(9, (run) => answering(page, 'search', familyName(count - 1 - run))),
  };
  await page.close();
  await server.stop();
  return times;
}

/** The targets are for the first size. */
export async function browsing(sizes) {
  const browser = await launchChromium();
  const all = [];
  for (const size of sizes) all.push(await timesAt(browser, size));
  await browser.close();
  heading('The page', 'Until the list is drawn', ...sizes.map((size) => `${size} contacts`), 'Target');
  for (const [work, key, target] of [
    ['The first visit to a daemon', 'first', TARGETS.list],
    ['A later visit', 'later', TARGETS.list],
    ['A move of the date', 'date', TARGETS.answer],
    ['A search for one letter', 'letter', TARGETS.answer],
    ['A search for one name', 'name', TARGETS.answer],
  ])
    row(
      work,
      ...all.map((times) => figures(times[key])),
      `${target} s: ${all[0][key].wall <= target ? 'met' : 'MISSED'}`,
    );
}
