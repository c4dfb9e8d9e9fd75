import { readdirSync } from 'node:fs';
import { startPeer } from '../support/peers.js';
import { card, familyName, fileName } from './cards.js';
import { compare, expectOutput, figures, heading, median, row, timed } from './measure.js';
import { expectCards, filledPeer, khard, REQUESTS, request, tempodex, vdirsyncer } from './programs.js';

const COLUMNS = (peer) => ['Work', 'tempodex', peer, 'Faster by', 'Target'];
const NO_SLOWER = { wall: 1 };
const TARGETS = { pull: { wall: 5, cpu: 2 }, none: { wall: 10, cpu: 8 }, one: { wall: 8, cpu: 5 } };

export async function pulling(kind, count) {
  const server = await filledPeer(kind, count);
  const target = (work) => (kind === 'radicale' ? TARGETS[work] : NO_SLOWER);
  await request(server, 'REPORT', REQUESTS.changes, '0');
  heading(`Syncing ${count} cards with ${kind}`, ...COLUMNS('vdirsyncer'));

  let [ours, theirs] = [];
  const ourPull = await median(3, async () => {
    ours = tempodex();
    await ours.mount(server);
    return expectOutput(await ours.run('sync'), new RegExp(`pulled ${count.toLocaleString('en')} new`));
  });
  const theirPull = await median(3, async () => {
    theirs = await vdirsyncer(server);
    return theirs.run('sync');
  });
  compare('First pull', ourPull, theirPull, target('pull'));
  if (!theirPull.isOver && readdirSync(theirs.vdir).length !== count)
    throw new Error('vdirsyncer did not pull every card');

  // A peer that never finished its first pull has no later sync to compare with.
  const beside = async (work, ourRun, theirRun, goal) =>
    theirPull.isOver
      ? row(work, figures(ourRun), 'not run', '', '')
      : compare(work, ourRun, await median(3, theirRun), goal);
  await beside(
    'No change',
    await median(5, async () => expectOutput(await ours.run('sync'), /no changes/)),
    () => theirs.run('sync'),
    target('none'),
  );

  let edits = 0;
  const afterEdit = (sync) => async () => {
    await server.put(fileName(7), card(7, `Edit ${++edits}`));
    return sync();
  };
  const ourEdit = await median(
    3,
    afterEdit(async () => expectOutput(await ours.run('sync'), /pulled 1 changed/)),
  );
  await beside(
    'One change',
    ourEdit,
    afterEdit(() => theirs.run('sync')),
    target('one'),
  );

  const floor = await median(3, () =>
    timed(async () => expectCards(await request(server, 'REPORT', REQUESTS.query), count)),
  );
  row(
    'Floor: one bare query for all cards',
    figures(floor),
    '',
    `our first pull takes ${(ourPull.wall / floor.wall).toFixed(1)}x that`,
    '',
  );
  await server.stop();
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
  const theirs = await median(theirRuns.length, async (run) => theirRuns[run]);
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
    { wall: 1.5 },
  );
}
