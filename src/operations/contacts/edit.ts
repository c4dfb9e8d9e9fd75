import { TempodexError } from '../../base/errors.js';
import { named } from '../../books/log/entries.js';
import { type ContactRecord, nameOn, type RecordId } from '../../books/records/record.js';
import { onDay, search } from '../../books/search/search.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { type Fact, holdsOn } from '../../history/facts/fact.js';
import { fold } from '../../history/facts/fold.js';
import { read } from '../../history/v1/members.js';
import { formatBookPath, parseBookPath, ROOT } from '../../schema/book-path.js';
import { ValidationError } from '../../schema/values/validation-error.js';
import { fieldValueOf } from '../describe.js';
import { addRecord, editRecord, findEditable } from '../editing/edit.js';
import { titleKept } from '../editing/employment.js';
import { requestOf } from '../editing/request.js';
import { openSheet, type Sheet, saveSheet, sheetText } from '../editing/sheet.js';
import { isAtproto } from '../editing/values.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import type { AddContactResult, EditResult, ValueChange } from './results.js';

function changeOf(action: ValueChange['action'], fact: Fact): ValueChange {
  const did = read(fact, 'did');
  const range = { from: fact.from?.day ?? null, until: fact.until?.day ?? null };
  return { action, ...fieldValueOf(fact), ...range, ...(did && { did }) };
}

export function editResultOf(writer: Writer, before: readonly Fact[], after: ContactRecord): EditResult {
  const old = new Map(before.map((fact) => [fact.id, fact]));
  const staying = new Set(after.facts.map(({ id }) => id));
  const removed = before.filter(({ id }) => !staying.has(id)).map((fact) => changeOf('removed', fact));
  const set = after.facts
    .filter((fact) => JSON.stringify(old.get(fact.id)) !== JSON.stringify(fact))
    .map((fact) => changeOf(old.has(fact.id) ? 'changed' : 'added', fact));
  const title = titleKept(before, after.facts, writer.today);
  return {
    ...named(after, writer),
    books: after.books.map(formatBookPath),
    run: writer.runId ?? null,
    changes: [...removed, ...set],
    keptTitle: title ? fieldValueOf(title) : null,
  };
}

/** A wrong value in the input is wrong usage. */
export function asUsage(error: unknown): never {
  throw error instanceof ValidationError
    ? new TempodexError('usage', error.message, { hint: error.hint, cause: error })
    : error;
}

async function namesakeOf(reader: Reader, name: string): Promise<ContactRecord | undefined> {
  for await (const record of name.trim() ? search(reader, { book: ROOT }, name, onDay(reader.today)) : []) {
    if (fold(nameOn(record, reader.today)) === fold(name)) return record;
  }
  return undefined;
}

/** The book is made if need be. */
export async function addContact(workspace: Workspace, input: InputOf<'addContact'>): Promise<AddContactResult> {
  const { tree } = workspace;
  const contact = { name: input.name, book: parseBookPath(input.book ?? ''), isOrganization: !!input.organization };
  const request = await requestOf(workspace, input, async () => undefined).catch(asUsage);
  return tree.write({ kind: 'edit' }, async (writer) => {
    const namesake = await namesakeOf(writer, input.name);
    const record = await addRecord(writer, contact, request).catch(asUsage);
    return { ...editResultOf(writer, [], record), namesake: namesake ? named(namesake, writer) : null };
  });
}

async function atprotoHandleOf(reader: Reader, who: string): Promise<string | undefined> {
  const { facts } = await findEditable(reader, who);
  const identity = facts.find((fact) => isAtproto(fact) && holdsOn(fact, reader.today));
  return identity && read(identity, 'identity');
}

export async function editContact(workspace: Workspace, input: InputOf<'editContact'>): Promise<EditResult> {
  const { tree } = workspace;
  const knownHandle = () => tree.read((reader) => atprotoHandleOf(reader, input.who));
  const request = await requestOf(workspace, input, knownHandle).catch(asUsage);
  return tree.write({ kind: 'edit' }, async (writer) => {
    const record = await findEditable(writer, input.who);
    return editResultOf(writer, record.facts, await editRecord(writer, record, request).catch(asUsage));
  });
}

/** A contact as text for an editor. */
interface ContactText {
  readonly id: RecordId;
  readonly handle: string;
  readonly sheet: Sheet;
  readonly text: string;
  /** Saves how `text` differs from the sheet that it began as. Without a text, it changes nothing. */
  save(sheet: Sheet, text: string | undefined): Promise<EditResult>;
}

export async function openContactText({ tree }: Workspace, who: string): Promise<ContactText> {
  const { opened, fresh } = await tree.read(async (reader) => {
    const record = await findEditable(reader, who);
    return { opened: record, fresh: openSheet(record, reader.today, reader.context) };
  });
  const save: ContactText['save'] = (sheet, text) =>
    tree.write({ kind: 'edit' }, async (writer) => {
      if (text === undefined) return editResultOf(writer, opened.facts, opened);
      const record = await findEditable(writer, opened.id);
      if (record.id !== opened.id) {
        throw new TempodexError('invalid-input', `This contact was merged into ${record.handle} while it was open.`);
      }
      return editResultOf(writer, record.facts, await saveSheet(writer, record, sheet, text));
    });
  return { id: opened.id, handle: opened.handle, sheet: fresh, text: sheetText(opened, fresh), save };
}
