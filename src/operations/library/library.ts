import { TempodexError } from '../../base/errors.js';
import type { ContactRecord } from '../../books/records/record.js';
import { findWho, onDay, search } from '../../books/search/search.js';
import { existingBook } from '../../books/tree/existing.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import { checkWorkspaceName } from '../../config/workspace-name.js';
import { callByCall } from '../../osid/access.js';
import { addressIdOf, parseAddress } from '../../osid/address.js';
import { openAdminSession } from '../../osid/admin-session.js';
import { openLookupSession } from '../../osid/lookup-session.js';
import { parseBookPath } from '../../schema/book-path.js';
import type { Contact } from '../../schema/contact.js';
import { compare } from '../../schema/queries.js';
import type { HooksOf, ResultOf } from '../catalogue.js';
import type { OperationName } from '../inputs.js';
import { closeWorkspace, openWorkspace } from '../local/open.js';
import { reloaded, type Workspace } from '../workspace.js';
import type { BookOptions, LoginOptions, OpenOptions, Tempodex } from './types.js';

const bookOf = (reader: Reader, { book = '' }: BookOptions) => existingBook(reader, parseBookPath(book));

function v1Of(record: ContactRecord): Contact {
  if (record.contact) return record.contact;
  throw new TempodexError('not-found', `${record.handle} is a group, and so has no V1 contact.`);
}

/** Keeps count of the calls under way, so that closing can wait for them and refuse any more. */
function lifetimeOf(workspace: Workspace) {
  const calls = new Set<Promise<unknown>>();
  let closing: Promise<void> | undefined;
  return {
    async during<Result>(work: () => Promise<Result>): Promise<Result> {
      if (closing)
        throw new TempodexError('usage', 'This store has been closed.', { hint: 'Call openTempodex() again.' });
      const call = work();
      calls.add(call);
      return call.finally(() => calls.delete(call));
    },
    close(): Promise<void> {
      closing ??= Promise.allSettled(calls).then(() => closeWorkspace(workspace));
      return closing;
    },
  };
}

const loginHooksOf = ({ onConsentUrl }: LoginOptions = {}) => ({ oauth: onConsentUrl && { open: onConsentUrl } });

/** What an operation needs is loaded when it is first called. */
export async function openLibrary(options: OpenOptions): Promise<Tempodex> {
  const { home, workspace: name, env = process.env, clock, mayBeDamaged } = options;
  if (name !== undefined) checkWorkspaceName(name);
  const chosen = { ...(home && { TEMPODEX_HOME: home }), ...(name && { TEMPODEX_WORKSPACE: name }) };
  const workspace = await openWorkspace({ env: home || name ? { ...env, ...chosen } : env, clock });
  const { tree } = workspace;
  const { during, close } = lifetimeOf(workspace);
  const read: Tree['read'] = (work) => during(() => tree.read(work));
  const write: Tree['write'] = (run, work) => during(() => tree.write(run, work));
  // A stored V1 contact is of the day on which it was written, and a range may have begun or ended since.
  const readToday: Tree['read'] = (work) => during(() => tree.followCalendar().then(() => tree.read(work)));
  const access = callByCall({ read, write });
  // A damaged or newer store is refused here, and not by some later call.
  if (!mayBeDamaged) await read(async () => {});

  // The settings are read for each call, since this program, a command or an editor may have changed them.
  const call = <Name extends OperationName>(
    operation: Name,
    input: unknown,
    hooks?: HooksOf<Name>,
  ): Promise<ResultOf<Name>> =>
    during(async () => {
      const { perform } = await import('../catalogue.js');
      return perform(await reloaded(workspace), { operation, input, face: 'library', hooks });
    });
  const method =
    <Name extends OperationName>(operation: Name) =>
    (input?: unknown) =>
      call(operation, input);

  return {
    lookupSession: (options = {}) => read(async (reader) => openLookupSession(access, bookOf(reader, options))),
    adminSession: (options = {}) =>
      read(async (reader) => openAdminSession(access, bookOf(reader, options), options.readOnly)),
    addressId(kind, address) {
      const context = { region: workspace.config.region };
      return addressIdOf(parseAddress(kind, address, context), context);
    },
    referenceId: (who) => read(async (reader) => (await findWho(reader, who)).id),
    addReference: (name, { book = '', organization: isOrganization = false } = {}) =>
      during(async () => {
        const { addRecord } = await import('../editing/edit.js');
        const [contact, request] = [
          { name, book: parseBookPath(book), isOrganization },
          { values: [], ends: [], removals: [], dates: {} },
        ];
        return (await tree.write({ kind: 'edit' }, (writer) => addRecord(writer, contact, request))).id;
      }),
    contact: (who) => readToday(async (reader) => v1Of(await findWho(reader, who))),
    contacts: ({ query = '', isolated, ...options } = {}) =>
      readToday(async (reader) => {
        const contacts: Contact[] = [];
        const scope = { book: bookOf(reader, options), isolated };
        for await (const record of search(reader, scope, query, onDay(reader.today))) contacts.push(v1Of(record));
        return contacts.sort(compare);
      }),

    // These three pass over an option that they do not know, and check the rest themselves.
    sync: ({ remotes, dryRun, decision, full, steps, signal } = {}) =>
      during(async () => {
        const { sync } = await import('../sync/sync.js');
        return sync(workspace, { remotes, dryRun, decision, full, steps }, { signal });
      }),
    import: (inputs, options) =>
      during(async () => {
        const { importContacts } = await import('../files/import.js');
        return importContacts(workspace, { ...options, files: [inputs].flat() });
      }),
    export: (options) =>
      during(async () => {
        const { exportBook } = await import('../files/export.js');
        const { output } = options;
        if (typeof output === 'string') return exportBook(workspace, { ...options, output });
        return exportBook(workspace, { ...options, output: undefined }, { write: output });
      }),

    people: method('people'),
    person: (who) => call('person', typeof who === 'string' ? { who } : who),
    whoHad: method('whoHad'),
    check: method('check'),
    duplicates: method('duplicates'),
    addContact: method('addContact'),
    editContact: method('editContact'),
    browse: method('browse'),
    overview: method('overview'),
    dismissDuplicate: method('dismissDuplicate'),
    joinGroup: method('joinGroup'),
    leaveGroup: method('leaveGroup'),
    openForm: method('openForm'),
    saveForm: method('saveForm'),
    restoreValue: method('restoreValue'),
    deleteContacts: method('deleteContacts'),
    deletedContacts: method('deletedContacts'),
    restoreContact: method('restoreContact'),
    mergeContacts: method('mergeContacts'),
    splitContact: method('splitContact'),
    forgetContact: method('forgetContact'),

    log: method('log'),
    undo: method('undo'),
    conflicts: method('conflicts'),
    chooseConflict: method('chooseConflict'),
    dismissConflicts: method('dismissConflicts'),

    books: method('books'),
    bookAdvice: method('bookAdvice'),
    createBook: method('createBook'),
    moveBook: method('moveBook'),
    renameBook: method('renameBook'),
    removeBook: method('removeBook'),
    restoreBook: method('restoreBook'),
    assignBook: method('assignBook'),
    unassignBook: method('unassignBook'),

    remotes: method('remotes'),
    addRemote: (input, options) => call('addRemote', input, loginHooksOf(options)),
    loginRemote: (input, options) => call('loginRemote', input, loginHooksOf(options)),
    pauseRemote: method('pauseRemote'),
    resumeRemote: method('resumeRemote'),
    removeRemote: method('removeRemote'),
    status: method('status'),
    devices: method('devices'),
    addDevice: method('addDevice'),
    resetDevicePassword: method('resetDevicePassword'),
    deviceSetup: method('deviceSetup'),
    removeDevice: method('removeDevice'),

    members: method('members'),
    addMember: method('addMember'),
    changeMember: method('changeMember'),
    removeMember: method('removeMember'),
    tokens: method('tokens'),
    addToken: method('addToken'),
    removeToken: method('removeToken'),
    sessions: method('sessions'),
    endSessions: method('endSessions'),

    backups: method('backups'),
    createBackup: method('createBackup'),
    verifyBackup: method('verifyBackup'),
    restoreBackup: method('restoreBackup'),
    repair: method('repair'),

    close,
  };
}
