import { TempodexError } from '../../base/errors.js';
import type { ContactRecord } from '../../books/records/record.js';
import { findWho, onDay, search } from '../../books/search/search.js';
import { existingBook } from '../../books/tree/existing.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import { callByCall } from '../../osid/access.js';
import { addressIdOf, parseAddress } from '../../osid/address.js';
import { openAdminSession } from '../../osid/admin-session.js';
import { openLookupSession } from '../../osid/lookup-session.js';
import { parseBookPath } from '../../schema/book-path.js';
import type { Contact } from '../../schema/contact.js';
import { compare } from '../../schema/queries.js';
import { syncResultOf } from '../sync/reports.js';
import { openWorkspace } from '../workspace.js';
import type { BookOptions, OpenOptions, Tempodex } from './types.js';

const bookOf = (reader: Reader, { book = '' }: BookOptions) => existingBook(reader, parseBookPath(book));

function v1Of(record: ContactRecord): Contact {
  if (record.contact) return record.contact;
  throw new TempodexError('not-found', `${record.handle} is a group, and so has no V1 contact.`);
}

/** Keeps count of the calls under way, so that closing can wait for them and refuse any more. */
function lifetimeOf({ store }: Tree) {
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
      closing ??= Promise.allSettled(calls).then(() => store.close());
      return closing;
    },
  };
}

/** What syncing, importing and exporting need is loaded when they are first called. */
export async function openLibrary({ home, env = process.env, clock }: OpenOptions): Promise<Tempodex> {
  const workspace = await openWorkspace({ env: home ? { ...env, TEMPODEX_HOME: home } : env, clock });
  const { tree } = workspace;
  const { during, close } = lifetimeOf(tree);
  const read: Tree['read'] = (work) => during(() => tree.read(work));
  const write: Tree['write'] = (run, work) => during(() => tree.write(run, work));
  // A stored V1 contact is of the day on which it was written, and a range may have begun or ended since.
  const readToday: Tree['read'] = (work) => during(() => tree.followCalendar().then(() => tree.read(work)));
  const access = callByCall({ read, write });
  // A damaged or newer store is refused here, and not by some later call.
  await read(async () => {});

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
        const { addContact } = await import('../editing/edit.js');
        const [contact, request] = [
          { name, book: parseBookPath(book), isOrganization },
          { values: [], ends: [], removals: [], dates: {} },
        ];
        return (await tree.write({ kind: 'edit' }, (writer) => addContact(writer, contact, request))).id;
      }),
    contact: (who) => readToday(async (reader) => v1Of(await findWho(reader, who))),
    contacts: ({ query = '', isolated, ...options } = {}) =>
      readToday(async (reader) => {
        const contacts: Contact[] = [];
        const scope = { book: bookOf(reader, options), isolated };
        for await (const record of search(reader, scope, query, onDay(reader.today))) contacts.push(v1Of(record));
        return contacts.sort(compare);
      }),
    sync: ({ remotes, dryRun = false, decision, full, signal } = {}) =>
      during(async () => {
        const { syncRemotes } = await import('../sync/sync.js');
        return syncResultOf(await syncRemotes(workspace, { remotes, dryRun, decision, full, signal }), dryRun);
      }),
    import: (inputs, options) =>
      during(async () => (await import('../../formats/import/import.js')).importFiles(tree, [inputs].flat(), options)),
    export: (options) =>
      during(async () => (await import('../../formats/export/export.js')).exportContacts(tree, options)),
    close,
  };
}
