import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { card, familyName, fileName, numbers } from './cards.js';
import { compare, expectOutput, figures, folder, heading, median, row, timed } from './measure.js';
import { expectCards, filledPeer, REQUESTS, request, tempodex } from './programs.js';

const PUTS = 300;
/** A change every hour. */
const RUNS_A_YEAR = 8760;

/** A running process's CPU seconds and peak memory so far. */
export function usageOf(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  const [, kilobytes] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
  return { cpu: (Number(user) + Number(system)) / 100, megabytes: kilobytes / 1024 };
}

/** A daemon makes the day's backup when it starts. */
async function untilIdle(pid) {
  let before = -1;
  while (before !== usageOf(pid).cpu) {
    before = usageOf(pid).cpu;
    await sleep(500);
  }
}

async function requestsTo(server, count) {
  const firstListing = await timed(() => request(server, 'PROPFIND', REQUESTS.listing));
  const names = await server.list();
  const multiget = REQUESTS.multiget(names.map((name) => new URL(server.url).pathname + name));
  const results = {
    firstListing,
    first: await timed(async () => expectCards(await request(server, 'REPORT', multiget), count)),
    listing: await median(3, () => timed(() => request(server, 'PROPFIND', REQUESTS.listing))),
    multiget: await median(3, () => timed(async () => expectCards(await request(server, 'REPORT', multiget), count))),
    put: await median(9, (run) => timed(() => server.put(fileName(count + run), card(count + run)))),
  };
  await server.stop();
  return results;
}

const TARGETS = {
  cyrus: { firstListing: 1, listing: 3, first: 1, put: 2 },
  radicale: { listing: 20, first: 3, multiget: 3, put: 10 },
};
const WORK = {
  firstListing: "A new device's first listing",
  listing: 'A later listing',
  first: "A device's first multiget of all",
  multiget: 'A later multiget',
  put: 'A PUT of a new card',
};

export async function serving(kind, count) {
  const app = tempodex();
  await app.load(count);
  const server = await app.serve();
  await untilIdle(server.pid);
  const ours = await requestsTo(server, count);
  const theirs = await requestsTo(await filledPeer(kind, count), count);
  heading(`Serving ${count} cards`, 'Work', 'tempodex', kind, 'Faster by', 'Target');
  for (const [name, work] of Object.entries(WORK))
    compare(work, ours[name], theirs[name], { wall: TARGETS[kind][name] });
}

export async function readingBeside(count) {
  const app = tempodex();
  await app.load(count);
  const server = await app.serve();
  const [name] = await server.list();
  await server.get(name);
  heading(`A phone's slowest read beside a command, with ${count} contacts`, 'Command', 'Its time', 'Slowest read');
  const more = join(folder(), 'more.vcf');
  writeFileSync(
    more,
    numbers(count)
      .map((number) => card(count + number))
      .join(''),
  );
  const backup = ['backup', 'create', join(folder(), 'contacts.backup')];
  for (const args of [['check'], ['export'], ['duplicates'], backup, ['import', more]]) {
    let [isRunning, slowest] = [true, 0];
    const command = app.run(...args).finally(() => {
      isRunning = false;
    });
    while (isRunning) {
      slowest = Math.max(slowest, (await timed(() => server.get(name))).wall);
      await sleep(20);
    }
    row(`\`${args[0]}\``, figures(await command), figures({ wall: slowest }));
  }
  await server.stop();
}

/** Edits cards from all over the book, as a device does, and gives the cost of one. */
async function editing(server, names, edits) {
  const spread = numbers(edits).map((edit) => names[(edit * 7919) % names.length]);
  const cards = new Map();
  for (const name of new Set(spread)) cards.set(name, await server.get(name));
  const before = usageOf(server.pid);
  const { wall } = await timed(async () => {
    for (const [edit, name] of spread.entries())
      await server.put(name, cards.get(name).replace(/^NOTE:.*$/m, `NOTE:Edit ${edit}`));
  });
  return { wall: wall / edits, cpu: (usageOf(server.pid).cpu - before.cpu) / edits };
}

export async function growing(sizes) {
  heading(
    'Cost by the size of the book',
    'Contacts',
    'First import',
    'First pull',
    'Sync with no change',
    "A device's PUT",
  );
  const results = [];
  for (const size of sizes) {
    const [host, client] = [tempodex(), tempodex()];
    const imported = await host.load(size);
    const server = await host.serve();
    await client.mount(server);
    const pulled = expectOutput(await client.run('sync'), new RegExp(`pulled ${size.toLocaleString('en')} new`));
    const idle = await median(7, async () => expectOutput(await client.run('sync'), /no changes/));
    await server.stop();
    const fresh = await host.serve('tablet');
    const put = await editing(fresh, await fresh.list(), PUTS);
    await fresh.stop();
    row(size, figures(imported), figures(pulled), figures(idle), figures(put));
    results.push([imported.cpu / size, pulled.cpu / size, idle.cpu, put.cpu]);
  }
  const growth = results[0].map((first, index) => `${(results.at(-1)[index] / first).toFixed(1)}x`);
  row('CPU growth', `${growth[0]} a contact`, `${growth[1]} a contact`, growth[2], growth[3]);
}

export async function ageing(count) {
  const app = tempodex();
  await app.load(count);
  const starts = async () => {
    const times = [];
    for (const args of [['--help'], ['status'], ['list', familyName(7)], ['log']])
      times.push(figures(await median(7, () => app.run(...args))));
    return times;
  };
  heading(`Start-up with ${count} contacts`, 'Store', '`--help`', '`status`', '`list NAME`', '`log`');
  row('New', ...(await starts()));
  const server = await app.serve();
  await editing(server, await server.list(), RUNS_A_YEAR);
  await server.stop();
  row(`After ${RUNS_A_YEAR} runs`, ...(await starts()));
}

/** What a change costs in a store of each size. The remote has 1,000 cards, in a book of their own. */
export async function outgrowing(sizes) {
  const peer = await filledPeer('cyrus', 1000);
  const columns = ['First import', 'Backup', "A new remote's first sync", 'No change', 'One change', "A device's PUT"];
  heading('Cost by the size of the store', 'Contacts', ...columns);
  let edits = 0;
  for (const size of sizes) {
    const app = tempodex();
    const imported = await app.load(size);
    // With no remote yet, a sync only makes the day's backup.
    const backup = await app.run('sync');
    await app.mount(peer, 'small');
    const sync = async (output) => expectOutput(await app.run('sync'), output);
    const first = await sync(/pulled 1,000 new/);
    const none = await median(5, () => sync(/no changes/));
    const one = await median(5, async () => {
      await peer.put(fileName(7), card(7, `Edit ${++edits}`));
      return sync(/pulled 1 changed/);
    });
    const server = await app.serve();
    await untilIdle(server.pid);
    const put = await median(PUTS, (run) => timed(() => server.put(fileName(size + run), card(size + run))));
    await server.stop();
    row(size, ...[imported, backup, first, none, one, put].map(figures));
  }
  await peer.stop();
}
