// The input of each operation. Loading zod takes longer than a sync with no change, so the operations and the command
// import only the type from here. The catalogue checks the inputs of the library and the API.
import type * as z from 'zod';
import { ACCESS_INPUTS } from './access/inputs.js';
import { BOOK_INPUTS } from './books/inputs.js';
import { BROWSING_INPUTS } from './browsing/inputs.js';
import { CONTACT_INPUTS } from './contacts/inputs.js';
import { DEVICE_INPUTS } from './devices/inputs.js';
import { FILE_INPUTS } from './files/inputs.js';
import { FORM_INPUTS } from './forms/inputs.js';
import { LOG_INPUTS } from './log/inputs.js';
import { REMOTE_INPUTS } from './remotes/inputs.js';
import { SYNC_INPUTS } from './sync/inputs.js';
import { UPKEEP_INPUTS } from './upkeep/inputs.js';

type Inputs = typeof ACCESS_INPUTS &
  typeof BOOK_INPUTS &
  typeof BROWSING_INPUTS &
  typeof CONTACT_INPUTS &
  typeof DEVICE_INPUTS &
  typeof FILE_INPUTS &
  typeof FORM_INPUTS &
  typeof LOG_INPUTS &
  typeof REMOTE_INPUTS &
  typeof SYNC_INPUTS &
  typeof UPKEEP_INPUTS;

export const INPUTS: Inputs = {
  ...ACCESS_INPUTS,
  ...BOOK_INPUTS,
  ...BROWSING_INPUTS,
  ...CONTACT_INPUTS,
  ...DEVICE_INPUTS,
  ...FILE_INPUTS,
  ...FORM_INPUTS,
  ...LOG_INPUTS,
  ...REMOTE_INPUTS,
  ...SYNC_INPUTS,
  ...UPKEEP_INPUTS,
};

export type OperationName = keyof Inputs;

/**
 * What an operation takes.
 *
 * @example const input: InputOf<'undo'> = { run: 12, dryRun: true };
 */
export type InputOf<Name extends OperationName> = Readonly<z.input<Inputs[Name]>>;
