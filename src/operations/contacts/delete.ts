import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { named } from '../../books/log/entries.js';
import { deleteRecord } from '../../books/records/change.js';
import { type ContactRecord, existsOn } from '../../books/records/record.js';
import { deletedRecords, restoreRecord } from '../../books/records/restore.js';
import { findWho } from '../../books/search/search.js';
import type { Reader } from '../../books/tree/transaction.js';
import { formatBookPath } from '../../schema/book-path.js';
import { findEach, optionalDay } from '../arguments.js';
import type { InputOf } from '../inputs.js';
import { inOneRun } from '../log/runs.js';
import { scratchIf, type Workspace } from '../workspace.js';
import type { DeletedContact, DeleteResult, RestoreResult } from './results.js';

function deletedContactOf(record: ContactRecord, reader: Reader): DeletedContact {
  return { ...named(record, reader), deletedOn: record.effective.until ?? '', books: record.books.map(formatBookPath) };
}

export function deleteContacts(workspace: Workspace, { who }: InputOf<'deleteContacts'>): Promise<DeleteResult> {
  return inOneRun(workspace, async (writer) => {
    const found = await findEach(writer, who);
    const exists = (record: ContactRecord) => existsOn(record, writer.today);
    for (const { id } of found) {
      // Deleting a group changes its members, so each is read in its turn.
      for (const record of await writer.records([id])) if (exists(record)) await deleteRecord(writer, record, 'edit');
    }
    return {
      deleted: found.filter(exists).map((record) => named(record, writer)),
      alreadyDeleted: found.filter((record) => !exists(record)).map((record) => deletedContactOf(record, writer)),
    };
  });
}

export function deletedContacts({ tree }: Workspace): Promise<DeletedContact[]> {
  return tree.snapshot(async (reader) =>
    (await deletedRecords(reader)).map((record) => deletedContactOf(record, reader)),
  );
}

/** Brings back a deleted contact, or with `at`, the values of that day. */
export async function restoreContact(workspace: Workspace, input: InputOf<'restoreContact'>): Promise<RestoreResult> {
  const { who, fields = [] } = input;
  const day = optionalDay(input.at);
  if (!day && fields.length > 0) {
    throw new TempodexError('usage', '--field needs --at, the day whose value is to come back.', {
      hint: advise`${step('log', {}, ['who', 'field'])} shows when it changed.`,
    });
  }
  return inOneRun(scratchIf(input.dryRun, workspace), async (writer) => {
    const found = await findWho(writer, who, day ? 'living' : 'deleted');
    return { contact: named(await restoreRecord(writer, found, day && { day, fields }), writer) };
  });
}
