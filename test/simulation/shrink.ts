import { play } from './play.js';

const eachWithout = (list) => list.map((_, index) => list.toSpliced(index, 1)).reverse();

function* simplerSteps(step) {
  for (const member of ['faults', 'fields', 'variations'])
    for (const fewer of eachWithout(step[member] ?? [])) yield { ...step, [member]: fewer };
  if (step.crashAt) yield { ...step, crashAt: undefined };
  if (step.step === 'disturbedSync' || step.step === 'unattendedSync') yield { step: 'settle' };
}

function* simplerSetups(setup) {
  for (const [index, kind] of setup.servers.entries())
    if (kind !== 'faithful') yield { ...setup, servers: setup.servers.with(index, 'faithful') };
  if (setup.servers.length > 2) yield { ...setup, servers: setup.servers.slice(0, -1) };
  if (setup.homes > 1) yield { ...setup, homes: 1 };
  if (setup.devices.length > 1) yield { ...setup, devices: setup.devices.slice(1) };
  if (setup.store !== 'map') yield { ...setup, store: 'map' };
}

function* simplerHistories(history) {
  const { steps } = history;
  for (const fewer of eachWithout(steps)) yield { ...history, steps: fewer };
  for (const setup of simplerSetups(history.setup)) yield { ...history, setup };
  for (const [index, step] of steps.entries())
    for (const simpler of simplerSteps(step)) yield { ...history, steps: steps.with(index, simpler) };
}

/** What two errors have in common if they are the same failure. */
const kindOf = (error) => error && (error.promise ?? error.message);

/** A history from which nothing more can be taken without it ceasing to fail as this one does. */
export async function shrink(history) {
  const kind = kindOf(await play(history));
  if (!kind) return history;
  let smallest = history;
  // After a success it goes on from the same place, as what has just been tried would mostly fail again.
  for (let index = 0; index < [...simplerHistories(smallest)].length; ) {
    const simpler = [...simplerHistories(smallest)][index];
    if (kindOf(await play(simpler)) === kind) smallest = simpler;
    else index++;
  }
  return smallest === history ? history : shrink(smallest);
}
