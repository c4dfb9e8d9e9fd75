// Every operation, for the faces that take their input from a program: the library and the API. The command imports
// the operations that it needs by themselves, since this file loads zod.
import type * as z from 'zod';
import { TempodexError } from '../base/errors.js';
import { withoutPhotoFiles } from './contacts/inputs.js';
import { API_EXPORT, API_IMPORT } from './files/inputs.js';
import { INPUTS, type InputOf, type OperationName } from './inputs.js';
import { API_ADD_REMOTE } from './remotes/inputs.js';
import type { Workspace } from './workspace.js';

const MOST_PROBLEMS = 10;

interface Operation<Input> {
  /** Whether it can change anything. */
  readonly writes: boolean;
  /**
   * The input that the API may take, from someone who is not this machine's user. It has nothing that runs a command,
   * reads the environment or names a file. An operation that is nothing without those has none.
   */
  readonly apiInput: z.ZodType<Input> | undefined;
  /** Hooks are what JSON cannot carry: callbacks and signals. */
  load(): Promise<(workspace: Workspace, input: Input, hooks?: never) => Promise<unknown>>;
}

function reading<Schema, Load>(apiInput: Schema, load: Load) {
  return { writes: false, apiInput, load };
}

function writing<Schema, Load>(apiInput: Schema, load: Load) {
  return { writes: true, apiInput, load };
}

const books = () => import('./books/books.js');
const browsing = () => import('./browsing/browse.js');
const conflicts = () => import('./log/conflicts.js');
const deleting = () => import('./contacts/delete.js');
const devices = () => import('./devices/devices.js');
const editing = () => import('./contacts/edit.js');
const forms = () => import('./forms/forms.js');
const groups = () => import('./browsing/groups.js');
const merging = () => import('./contacts/merge.js');
const remotes = () => import('./remotes/remotes.js');
const members = () => import('./access/members.js');
const sessions = () => import('./access/sessions.js');
const tokens = () => import('./access/tokens.js');

export const OPERATIONS = {
  people: reading(INPUTS.people, async () => (await import('./contacts/people.js')).people),
  person: reading(INPUTS.person, async () => (await import('./contacts/person.js')).person),
  browse: reading(INPUTS.browse, async () => (await browsing()).browse),
  overview: reading(INPUTS.overview, async () => (await browsing()).overview),
  whoHad: reading(INPUTS.whoHad, async () => (await import('./contacts/who-had.js')).whoHad),
  check: reading(INPUTS.check, async () => (await import('./contacts/check.js')).check),
  duplicates: reading(INPUTS.duplicates, async () => (await merging()).duplicates),
  deletedContacts: reading(INPUTS.deletedContacts, async () => (await deleting()).deletedContacts),
  addContact: writing(withoutPhotoFiles(INPUTS.addContact), async () => (await editing()).addContact),
  editContact: writing(withoutPhotoFiles(INPUTS.editContact), async () => (await editing()).editContact),
  openForm: reading(INPUTS.openForm, async () => (await forms()).openForm),
  saveForm: writing(INPUTS.saveForm, async () => (await forms()).saveForm),
  restoreValue: writing(INPUTS.restoreValue, async () => (await forms()).restoreValue),
  deleteContacts: writing(INPUTS.deleteContacts, async () => (await deleting()).deleteContacts),
  restoreContact: writing(INPUTS.restoreContact, async () => (await deleting()).restoreContact),
  restoreBook: writing(INPUTS.restoreBook, async () => (await import('./books/restore-book.js')).restoreBook),
  mergeContacts: writing(INPUTS.mergeContacts, async () => (await merging()).mergeContacts),
  splitContact: writing(INPUTS.splitContact, async () => (await merging()).splitContact),
  dismissDuplicate: writing(INPUTS.dismissDuplicate, async () => (await merging()).dismissDuplicate),
  joinGroup: writing(INPUTS.joinGroup, async () => (await groups()).joinGroup),
  leaveGroup: writing(INPUTS.leaveGroup, async () => (await groups()).leaveGroup),
  forgetContact: writing(INPUTS.forgetContact, async () => (await import('./forget/forget.js')).forgetContact),

  log: reading(INPUTS.log, async () => (await import('./log/log.js')).log),
  undo: writing(INPUTS.undo, async () => (await import('./log/undo.js')).undo),
  conflicts: reading(INPUTS.conflicts, async () => (await conflicts()).conflicts),
  chooseConflict: writing(INPUTS.chooseConflict, async () => (await conflicts()).chooseConflict),
  dismissConflicts: writing(INPUTS.dismissConflicts, async () => (await conflicts()).dismissConflicts),

  books: reading(INPUTS.books, async () => (await books()).books),
  bookAdvice: reading(INPUTS.bookAdvice, async () => (await import('./books/advice.js')).bookAdvice),
  createBook: writing(INPUTS.createBook, async () => (await books()).createBook),
  moveBook: writing(INPUTS.moveBook, async () => (await books()).moveBook),
  renameBook: writing(INPUTS.renameBook, async () => (await books()).renameBook),
  removeBook: writing(INPUTS.removeBook, async () => (await books()).removeBook),
  assignBook: writing(INPUTS.assignBook, async () => (await books()).assignBook),
  unassignBook: writing(INPUTS.unassignBook, async () => (await books()).unassignBook),

  remotes: reading(INPUTS.remotes, async () => (await remotes()).remotes),
  addRemote: writing(API_ADD_REMOTE, async () => (await remotes()).addRemote),
  loginRemote: writing(INPUTS.loginRemote, async () => (await remotes()).loginRemote),
  pauseRemote: writing(INPUTS.pauseRemote, async () => (await remotes()).pauseRemote),
  resumeRemote: writing(INPUTS.resumeRemote, async () => (await remotes()).resumeRemote),
  removeRemote: writing(INPUTS.removeRemote, async () => (await remotes()).removeRemote),
  sync: writing(INPUTS.sync, async () => (await import('./sync/sync.js')).sync),
  status: reading(INPUTS.status, async () => (await import('./sync/status.js')).status),

  devices: reading(INPUTS.devices, async () => (await devices()).devices),
  addDevice: writing(INPUTS.addDevice, async () => (await devices()).addDevice),
  resetDevicePassword: writing(INPUTS.resetDevicePassword, async () => (await devices()).resetDevicePassword),
  deviceSetup: writing(INPUTS.deviceSetup, async () => (await import('./devices/setup.js')).deviceSetup),
  removeDevice: writing(INPUTS.removeDevice, async () => (await devices()).removeDevice),

  members: reading(INPUTS.members, async () => (await members()).members),
  addMember: writing(INPUTS.addMember, async () => (await members()).addMember),
  changeMember: writing(INPUTS.changeMember, async () => (await members()).changeMember),
  removeMember: writing(INPUTS.removeMember, async () => (await members()).removeMember),
  tokens: reading(INPUTS.tokens, async () => (await tokens()).tokens),
  addToken: writing(INPUTS.addToken, async () => (await tokens()).addToken),
  removeToken: writing(INPUTS.removeToken, async () => (await tokens()).removeToken),
  sessions: reading(INPUTS.sessions, async () => (await sessions()).sessions),
  endSessions: writing(INPUTS.endSessions, async () => (await sessions()).endSessions),

  import: writing(API_IMPORT, async () => (await import('./files/import.js')).importContacts),
  export: reading(API_EXPORT, async () => (await import('./files/export.js')).exportBook),

  backups: reading(undefined, async () => (await import('./upkeep/backup/folder.js')).backups),
  createBackup: reading(undefined, async () => (await import('./upkeep/backup/create.js')).createBackup),
  verifyBackup: reading(undefined, async () => (await import('./upkeep/backup/verify.js')).verifyBackup),
  restoreBackup: writing(undefined, async () => (await import('./upkeep/backup/restore.js')).restoreBackup),
  repair: writing(undefined, async () => (await import('./upkeep/repair/repair.js')).repair),
} satisfies { readonly [Name in OperationName]: Operation<InputOf<Name>> };

type Implementation<Name extends OperationName> = Awaited<ReturnType<(typeof OPERATIONS)[Name]['load']>>;
export type HooksOf<Name extends OperationName> = Parameters<Implementation<Name>>[2];
export type ResultOf<Name extends OperationName> =
  Implementation<Name> extends (...parameters: never) => Promise<infer Result> ? Result : never;

interface Call<Name extends OperationName> {
  readonly operation: Name;
  /** As it came, unchecked. */
  readonly input: unknown;
  readonly face: 'library' | 'api';
  readonly hooks?: HooksOf<Name>;
}

/** No message quotes a value, since any may be a password. */
function checkedInput({ operation, input, face }: Call<OperationName>): unknown {
  const schema: z.ZodType | undefined = face === 'api' ? OPERATIONS[operation].apiInput : INPUTS[operation];
  if (!schema) throw new TempodexError('usage', `${operation} can be run only on the machine itself.`);
  const checked = schema.safeParse(input === undefined ? {} : input);
  if (checked.success) return checked.data;
  const problems = checked.error.issues.map(({ path, message }) =>
    path.length > 0 ? `${path.join('.')}: ${message}` : message,
  );
  throw new TempodexError('usage', `The input of ${operation} is wrong. ${problems[0]}.`, {
    details: problems.slice(1, MOST_PROBLEMS),
  });
}

/** Checks an input, and carries out the operation. */
export async function perform<Name extends OperationName>(
  workspace: Workspace,
  call: Call<Name>,
): Promise<ResultOf<Name>> {
  const input = checkedInput(call);
  // The table's own type has matched each function with its input.
  const run = (await OPERATIONS[call.operation].load()) as (...parameters: unknown[]) => Promise<ResultOf<Name>>;
  return run(workspace, input, call.hooks);
}
