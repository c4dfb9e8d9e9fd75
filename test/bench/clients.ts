import { readdirSync } from 'node:fs';
import { startPeer } from '../support/peers.js';
import { card, familyName, fileName } from './cards.js';
import { compare, expectOutput, figures, heading, median, middleOf, row, timed } from './measure.js';
import { expectCards, filledPeer, khard, REQUESTS, request, tempodex, vdirsyncer } from './programs.js';

const COLUMNS = (peer) => ['Work', 'tempodex', peer, 'Faster by', 'Target'];
const NO_SLOWER = { wall: 1 };
const TARGETS = { pull: { wall: 4, cpu: 2 }, none: { wall: 12, cpu: 12 }, one: { wall: 8, cpu: 7 } };

export async function pulling(kind, count) {
  const server = await filledPeer(kind, count);
  const target = (work) => (kind === 'cyrus' ? TARGETS[work] : NO_SLOWER);
  await request(server, 'REPORT', REQUESTS.changes, '0');
  heading(`Syncing ${count} cards with ${kind}`, ...COLUMNS('vdirsyncer'));

  let edits = 0;
  /** The later syncs of a client. One that never finished its first pull has none to measure. */
  async function syncsAfter(pull, outputs = [/^/, /^/]) {
    if (pull.isOver) return { pull };
    const { client } = pull;
    if (client.vdir && readdirSync(client.vdir).length !== count) throw new Error('Not every card was pulled');
    const sync = async (step) => expectOutput(await client.run('sync'), outputs[step]);
    const none = await median(5, () => sync(0));
    const one = await median(3, async () => {
      await server.put(fileName(7), card(7, `Edit ${++edits}`));
      return sync(1);
    });
    return { pull, none, one };
  }

  async function ourPull() {
    const client = tempodex();
    await client.mount(server);
    const pulled = new RegExp(`pulled ${count.toLocaleString('en')} new`);
    return { ...expectOutput(await client.run('sync'), pulled), client };
  }
  async function theirPull() {
    const client = await vdirsyncer(server);
    return { ...(await client.run('sync')), client };
  }

  // The machine's pace drifts, so the two take turns. Only on Cyrus is vdirsyncer quick enough for that.
  const theirPulls = [];
  const pull = await median(3, async () => {
    if (kind === 'cyrus') theirPulls.push(await theirPull());
    return ourPull();
  });
  const ours = await syncsAfter(pull, [/no changes/, /pulled 1 changed/]);
  const query = async () => expectCards(await request(server, 'REPORT', REQUESTS.query), count);
  const floor = await median(3, () => timed(query));
  // Last, because Xandikos goes on with a request whose client has been stopped.
  const theirs = await syncsAfter(kind === 'cyrus' ? middleOf(theirPulls) : await median(3, theirPull));
  await server.stop();

  for (const [work, title] of Object.entries({ pull: 'First pull', none: 'No change', one: 'One change' })) {
    if (theirs[work]) compare(title, ours[work], theirs[work], target(work));
    else row(title, figures(ours[work]), 'not run', '', '');
  }
  const ratio = (ours.pull.wall / floor.wall).toFixed(1);
  row('Floor: one bare query for all cards', figures(floor), '', `our first pull takes ${ratio}x that`, '');
}

export async function pushing(count) {
  async function onEmptyCyrus(push) {
    const server = await startPeer('cyrus');
    const result = await push(server);
    if ((await server.list()).length !== count) throw new Error('Not every card was pushed');
    await server.stop();
    return result;
  }
  async function ourPush(server) {
    const app = tempodex();
    await app.load(count);
    await app.mount(server);
    return app.run('sync');
  }
  // Cyrus's pace follows the disk's, which drifts, so the two take turns.
  const theirRuns = [];
  const ours = await median(5, async () => {
    theirRuns.push(await onEmptyCyrus(async (server) => (await vdirsyncer(server, count)).run('sync')));
    return onEmptyCyrus(ourPush);
  });
  const theirs = middleOf(theirRuns);
  heading(`Pushing ${count} cards to cyrus`, ...COLUMNS('vdirsyncer'));
  compare('First push, with our read-back', ours, theirs, NO_SLOWER);
}

export async function finding(count) {
  const [ours, theirs, name] = [tempodex(), khard(count), familyName(count >> 1)];
  await ours.load(count);
  const found = (run) => median(7, async () => expectOutput(await run(), new RegExp(name)));
  heading(`Finding one name among ${count}`, ...COLUMNS('khard --search-in-source-files'));
  compare(
    'Whole process',
    await found(() => ours.run('list', name)),
    await found(() => theirs('list', '--search-in-source-files', name)),
    { wall: 3 },
  );
}
