// Which operations the API offers, and to whom. A row of the catalogue is offered as soon as it has an `apiInput`.
import type { Role } from '../../../operations/access/results.js';
import { OPERATIONS, type ResultOf } from '../../../operations/catalogue.js';
import type { OperationName } from '../../../operations/inputs.js';
import type { Caller } from '../context.js';
import { ApiRefusal } from '../errors.js';
import type { CallName } from '../types.js';

export const CALL_NAMES = (Object.keys(OPERATIONS) as OperationName[]).filter(
  (name): name is CallName => OPERATIONS[name].apiInput !== undefined,
);

type ListName = { [Name in CallName]: ResultOf<Name> extends readonly unknown[] ? Name : never }[CallName];

/** The operations that give a list. The compiler sees to it that none is missing. */
const LISTS: Readonly<Record<ListName, true>> = {
  people: true,
  whoHad: true,
  check: true,
  duplicates: true,
  deletedContacts: true,
  log: true,
  conflicts: true,
  books: true,
  bookAdvice: true,
  remotes: true,
  devices: true,
  members: true,
  tokens: true,
  sessions: true,
};

export const givesList = (name: CallName) => Object.hasOwn(LISTS, name);

export interface Need {
  readonly role: Role;
  /** A token may not do it, or one that leaked could outlive its removal by making another login. */
  readonly session?: true;
  readonly writes?: boolean;
}

/** Any other operation is for an editor if it writes, and else for a reader. */
const NEEDS: Readonly<Partial<Record<CallName, Need>>> = {
  forgetContact: { role: 'owner' },
  addRemote: { role: 'owner' },
  loginRemote: { role: 'owner' },
  pauseRemote: { role: 'owner' },
  resumeRemote: { role: 'owner' },
  removeRemote: { role: 'owner' },
  addMember: { role: 'owner', session: true },
  changeMember: { role: 'owner', session: true },
  removeMember: { role: 'owner', session: true },
  // Any member has devices, tokens and sessions of their own, and a reader's can only read.
  addDevice: { role: 'reader' },
  deviceSetup: { role: 'reader' },
  resetDevicePassword: { role: 'reader' },
  removeDevice: { role: 'reader' },
  tokens: { role: 'reader', session: true },
  addToken: { role: 'reader', session: true },
  removeToken: { role: 'reader', session: true },
  sessions: { role: 'reader', session: true },
  endSessions: { role: 'reader', session: true },
};

export function needOf(name: CallName): Need {
  const { writes } = OPERATIONS[name];
  return { role: writes ? 'editor' : 'reader', writes, ...NEEDS[name] };
}

const RANKS: Readonly<Record<Role, number>> = { reader: 0, editor: 1, owner: 2 };

export function checkAllowed({ role, sessionId, isReadOnly }: Caller, need: Need): void {
  if (need.session && sessionId === undefined)
    throw new ApiRefusal('forbidden', 'A token cannot do this.', 'Use the page or the command.');
  if (RANKS[role] >= RANKS[need.role] && !(isReadOnly && need.writes)) return;
  throw new ApiRefusal('forbidden', role === 'reader' ? 'This login can only read.' : 'Only an owner can do this.');
}
