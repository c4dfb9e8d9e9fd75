import { checkAll, checkNothingLost, checkSide } from '../model/check.js';
import { claim } from '../model/claims.js';
import { pick } from '../random.js';
import { DAY } from '../world/world.js';

/** An answer to the guard may lead to one more question: what came in is held first, and then what would go out. */
const MOST_ANSWERS = 3;
/** Each of two installations may have to hear what the other made of its news. */
const ROUNDS_OF_TWO = 3;

const isAnySetAside = ({ remotes }) => remotes.some(({ setAside }) => setAside.length > 0);

/** Syncs as a person would who reads the report: they wait out a refusal, and answer the guard truthfully. */
async function attendedSync(world, home) {
  const { model } = world;
  let report = await home.sync();
  if (isAnySetAside(report)) {
    world.time += DAY;
    report = await home.sync({ full: model.recent.hasVanishedCreate });
  }
  for (let answers = 0; report.held.length > 0 && answers < MOST_ANSWERS; answers++) {
    const decision = model.recent.hasRestoredServer ? 'restore-missing' : 'allow-deletes';
    if (decision === 'restore-missing') model.restoredMissing();
    report = await home.sync({ decision });
  }
  const troubles = report.remotes.flatMap(({ error, problems, setAside }) => [error ?? [], problems, setAside].flat());
  claim(troubles.length + report.held.length === 0, 'an undisturbed sync succeeds', () =>
    JSON.stringify([...troubles, ...report.held]),
  );
}

const takeWrites = ({ servers }) =>
  servers.flatMap(({ name, remote }) => remote.takeWrites().map((w) => `${name} ${w}`));

/** One undisturbed sync must settle everything as the model says, and a second must write nothing. */
export async function settle(world) {
  if (world.isSettled) return;
  const { model, homes, servers } = world;
  takeWrites(world);
  for (let round = 0; round < (homes.length > 1 ? ROUNDS_OF_TWO : 1); round++) {
    for (const home of homes) await attendedSync(world, home);
    if (takeWrites(world).length === 0) break;
  }

  for (const home of homes) {
    const { run } = await home.sync();
    const writes = takeWrites(world);
    claim(writes.length === 0, 'a second sync writes nothing', () => `${home.name} did ${writes}.`);
    claim(run === undefined, 'a second sync changes no contact', () => `${home.name} did.`);
  }

  const installations = [];
  for (const home of homes) installations.push({ home, contacts: await home.contacts() });
  await checkNothingLost(model, installations);
  world.book = checkAll(model, installations, servers);
  for (const server of servers) server.settledTexts = new Set(server.remote.cards.values());
  world.isSettled = true;
}

/** A sync that nobody attends to, as the daemon's. */
export async function unattendedSync(world, step) {
  world.model.recent.hasUncheckedSync = true;
  await pick(world.homes, step.home).sync();
}

export async function refreshDevice(world, step) {
  const device = pick(world.devices, step.device);
  await device.refresh(step.losesReplies);
  if (world.isSettled && !step.losesReplies) checkSide(world.model, device, device.cards(), world.book);
}
