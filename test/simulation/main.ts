import { parseArgs } from 'node:util';
import { historyOf, THEME_NAMES } from './history.js';
import { play, seedIds } from './play.js';
import { replay } from './replay.js';
import { shrink } from './shrink.js';
import { STORAGES } from './world/storage.js';

const USAGE = `Usage: npm run simulate -- [COUNT] [FIRST_SEED] [--keep-going] [--no-story] [--themes A,B] [--store KIND]
       npm run simulate -- --replay SEED [--whole] [--themes A,B] [--store KIND]`;
const OPTIONS = {
  replay: { type: 'string' },
  whole: { type: 'boolean' },
  'keep-going': { type: 'boolean' },
  'no-story': { type: 'boolean' },
  themes: { type: 'string' },
  store: { type: 'string' },
};
const SECONDS_BETWEEN_REPORTS = 30;

function refuse(reason) {
  console.error(`error: ${reason}\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({ options: OPTIONS, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

const numberIn = (text) => (/^\d{1,9}$/.test(text) ? Number(text) : refuse(`"${text}" is not a whole number.`));
const oneOf = (names, name) => (names.includes(name) ? name : refuse(`"${name}" is not one of ${names.join(', ')}.`));

async function tell(history) {
  const { story, error } = await replay(history);
  console.log(error ? story : `${story}\nThis history keeps every promise.`);
  return !error;
}

async function playMany(count, first, chosen, { 'keep-going': keepsGoing, 'no-story': isBrief }) {
  let [played, failed, reportedAt] = [0, 0, Date.now()];
  const progress = () => {
    const { user, system } = process.cpuUsage();
    const cost = ((user + system) / 1000 / played).toFixed(1);
    return `${played} histories from seed ${first}, ${failed} failed, ${cost} ms of CPU each`;
  };
  while (played < count && (keepsGoing || failed === 0)) {
    const history = historyOf(first + played, chosen);
    const error = await play(history);
    played++;
    if (error) {
      failed++;
      const failure = error.promise ? `breaks "${error.promise}"` : `throws "${error.message}"`;
      console.log(`Seed ${history.seed} ${failure} (${history.themes.join(', ')}).`);
      if (!keepsGoing && !isBrief) await tell(await shrink(history));
    }
    if (Date.now() - reportedAt < SECONDS_BETWEEN_REPORTS * 1000) continue;
    console.error(`${progress()}…`);
    reportedAt = Date.now();
  }
  if (played > 0) console.log(`${progress()}.`);
  if (failed > 0) console.log('With `--replay SEED` added, the same command tells one history step by step.');
  return failed === 0;
}

async function main() {
  const { values, positionals } = readArguments();
  const [count = 10_000, first = 1] = positionals.map(numberIn);
  const chosen = {
    themes: values.themes?.match(/[^,]+/g)?.map((theme) => oneOf(THEME_NAMES, theme)),
    store: values.store && oneOf(Object.keys(STORAGES), values.store),
  };
  seedIds();
  if (values.replay === undefined) return playMany(count, first, chosen, values);
  const history = historyOf(numberIn(values.replay), chosen);
  return tell(values.whole ? history : await shrink(history));
}

process.exitCode = (await main()) ? 0 : 1;
