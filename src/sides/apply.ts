import { categoryName, groupNamed, isCategory, join, leave } from '../books/groups/groups.js';
import { noteClashes } from '../books/log/conflicts.js';
import { saveBlobs } from '../books/records/blobs.js';
import { changeRecord, deleteRecord } from '../books/records/change.js';
import { type ContactRecord, covers } from '../books/records/record.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import { isInStep } from '../history/merge/baseline.js';
import { type Link, type Side, setLink } from './links.js';
import type { Proposal } from './propose.js';
import { showsAsCard, viewOf } from './view.js';

/** Writes what a proposal says: the record, the link, any conflict, and the groups that follow from its categories. */
export async function applyRevision(writer: Writer, side: Side, proposal: Proposal): Promise<ContactRecord> {
  const { source } = side;
  await saveBlobs(writer, proposal.incoming.contents.blobs, proposal.history.facts);
  const record = await changeRecord(writer, proposal.before, proposal.history, source);
  // The side that restyled a value need not be told of that, nor need one that joins with a style of its own.
  const { oldLink, before } = proposal;
  const hasLatestStyle = !oldLink || oldLink.restyles === before?.restyles;
  const link = { ...proposal.link, ...(hasLatestStyle && { restyles: record.restyles }) };
  setLink(writer, side, (proposal.mergedAway ?? record).id, oldLink, link);
  noteClashes(writer, record.id, proposal.clashes);

  await leave(writer, side, record, proposal.removed.filter(isCategory).map(categoryName), source);
  for (const category of side.groups === 'categories' ? proposal.added.filter(isCategory) : []) {
    const group = await groupNamed(writer, side, categoryName(category));
    if (group && !(await showsAsCard(writer, side, group))) await join(writer, group, [record], source);
  }
  return record;
}

/** Whether a card's removal from a side is a deletion of the record. It is not if the side has missed an edit. */
export async function isDeletion(reader: Reader, side: Side, record: ContactRecord, link: Link): Promise<boolean> {
  const view = await viewOf(reader, side, record, link);
  if (view && link.presumed && isInStep(link.presumed, view, reader.context)) return true;
  if (!view || link.intent) return false;
  if (isInStep(link.baseline, view, reader.context)) return true;
  // A range that has started or ended since is the calendar's doing and nobody's edit.
  const isEdited = record.revisions.some(({ day }) => day > link.toldOn);
  const earlier = !isEdited && link.toldOn < reader.today && (await viewOf(reader, side, record, link, link.toldOn));
  return Boolean(earlier && isInStep(link.baseline, earlier, reader.context));
}

/** A side deleted its card. A record that is also in books beyond that side's reach only leaves those within it. */
export function applyDeletion(writer: Writer, side: Side, record: ContactRecord): Promise<ContactRecord> {
  const books = record.books.filter((book) => !covers(side, book));
  return books.length > 0
    ? changeRecord(writer, record, { ...record, books }, side.source)
    : deleteRecord(writer, record, side.source);
}
