import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import { Random } from './random.js';
import { backUpHome, backUpServer, restoreHome, restoreServer } from './steps/backups.js';
import { deleteCard, edit, editAfterLostReplies, editAtOnce } from './steps/card-edits.js';
import { addHere, deleteHere, merge, removeHere } from './steps/commands.js';
import { addRemoteAgain, changeUrl, moveCard, passDays, setClock, setZone, trickle } from './steps/events.js';
import { disturbedSync } from './steps/faults.js';
import { create, createFamily, createNamesake, joinServer } from './steps/new-people.js';
import { refreshDevice, settle, unattendedSync } from './steps/syncs.js';
import { World } from './world/world.js';

/** These leave a settled world settled, or see to that themselves. */
const QUIET_STEPS = { settle, refreshDevice, backUpServer, backUpHome, createFamily, joinServer, trickle };
const STEPS = {
  ...QUIET_STEPS,
  ...{ create, createNamesake, edit, editAfterLostReplies, editAtOnce, deleteCard, moveCard },
  ...{ addHere, removeHere, deleteHere, merge },
  ...{ passDays, setClock, setZone, changeUrl, addRemoteAgain, restoreServer, restoreHome },
  ...{ unattendedSync, disturbedSync },
};

let ids = new Random(0);

/** Makes the engine's ids follow the history's seed, so that a history goes the same way every time. */
export function seedIds() {
  const hex = (digits) => Array.from({ length: digits }, () => ids.below(16).toString(16)).join('');
  crypto.randomUUID = () => [8, 4, 4, 4, 12].map(hex).join('-');
  crypto.randomBytes = (size) => Buffer.from(hex(2 * size), 'hex');
  syncBuiltinESMExports();
}

/**
 * Plays a history, and gives the error that it ends in, if any. `watch` is called after each step, and `newStorage` gives
 * each installation another store than the history's own.
 */
export async function play({ seed, setup, steps }, { watch = undefined, newStorage = undefined } = {}) {
  ids = new Random(seed);
  const world = await World.from(setup, newStorage);
  for (const step of [...steps, { step: 'settle' }]) {
    try {
      world.tick();
      if (!(step.step in QUIET_STEPS)) world.isSettled = false;
      await STEPS[step.step](world, step);
    } catch (error) {
      return error;
    } finally {
      await watch?.(world, step);
    }
  }
  return undefined;
}
