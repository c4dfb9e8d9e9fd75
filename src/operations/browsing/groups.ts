import { categoriesOn, categoryName, categoryOf, groupNamed, join, leave } from '../../books/groups/groups.js';
import { amendRecord } from '../../books/records/change.js';
import type { ContactRecord } from '../../books/records/record.js';
import type { Reader } from '../../books/tree/transaction.js';
import { fold } from '../../history/facts/fold.js';
import { carried } from '../../history/v1/lines.js';
import { ROOT } from '../../schema/book-path.js';
import { findEach } from '../arguments.js';
import type { InputOf } from '../inputs.js';
import type { RunResult } from '../log/results.js';
import { inOneRun } from '../log/runs.js';
import type { Workspace } from '../workspace.js';

const categoriesNamed = ({ today }: Reader, record: ContactRecord, name: string) =>
  categoriesOn(record, today).filter((fact) => fold(categoryName(fact)) === fold(name));

/** A card that someone made for the group, in one of the record's books. */
async function groupCardFor(reader: Reader, record: ContactRecord, name: string): Promise<ContactRecord | undefined> {
  for (const book of record.books) {
    const card = await groupNamed(reader, { book, isolated: true }, name);
    if (card && !card.isDerived) return card;
  }
  return undefined;
}

/** Each joins the group's card if their book has one, and otherwise gets the category. */
export function joinGroup(workspace: Workspace, { who, group }: InputOf<'joinGroup'>): Promise<RunResult> {
  const name = carried(group);
  return inOneRun(workspace, async (writer) => {
    const joining = new Map<string, { card: ContactRecord; members: ContactRecord[] }>();
    for (const record of await findEach(writer, who)) {
      if (categoriesNamed(writer, record, name).length > 0) continue;
      const card = await groupCardFor(writer, record, name);
      if (card) joining.set(card.id, { card, members: [...(joining.get(card.id)?.members ?? []), record] });
      else await amendRecord(writer, record, { add: [categoryOf(name)] }, 'edit');
    }
    for (const { card, members } of joining.values()) await join(writer, card, members, 'edit');
    return {};
  });
}

export function leaveGroup(workspace: Workspace, { who, group }: InputOf<'leaveGroup'>): Promise<RunResult> {
  return inOneRun(workspace, async (writer) => {
    for (const record of await findEach(writer, who)) {
      const remove = categoriesNamed(writer, record, group);
      if (remove.length > 0) await amendRecord(writer, record, { remove }, 'edit');
      await leave(writer, { book: ROOT }, record, [group], 'edit');
    }
    return {};
  });
}
