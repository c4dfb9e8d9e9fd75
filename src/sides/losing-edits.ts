import { type Conflict, conflictsOf, noteConflict } from '../books/log/conflicts.js';
import { saveBlobs } from '../books/records/blobs.js';
import type { ContactRecord, RecordId } from '../books/records/record.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import { difference } from '../history/cards/difference.js';
import { project } from '../history/cards/project.js';
import { digestOf } from '../history/facts/key.js';
import type { Side } from './links.js';
import type { Proposal } from './propose.js';

// An edit that may not stand is never thrown away. It is kept as a conflict, which a person can still choose.

type Edit = Pick<Conflict, 'kept' | 'lost'>;

const digestOfEdit = ({ kept, lost }: Edit) => `${digestOf(kept)} ${digestOf(lost)}`;

/** What applying the proposal would take from the record and give to it, and what it would lose to another side. */
function editIn({ today, context }: Reader, side: Side, record: ContactRecord, proposal: Proposal): Edit {
  const [now, proposed] = [project(record, today, context), project(proposal.history, today, context)];
  const { added, removed } = difference(now, proposed, context);
  const beaten = proposal.clashes.filter(
    ({ lostSource, keptSource }) => lostSource === side.source && keptSource !== lostSource,
  );
  return {
    kept: [...removed, ...beaten.map(({ kept }) => kept)],
    lost: [...added, ...beaten.map(({ lost }) => lost)],
  };
}

async function isKeptAlready(reader: Reader, side: Side, record: RecordId, edit: Edit): Promise<boolean> {
  for await (const other of conflictsOf(reader, record)) {
    if (other.lostSource === side.source && digestOfEdit(other) === digestOfEdit(edit)) return true;
  }
  return false;
}

/**
 * Keeps what a proposal would have changed, and leaves the record as it is. Returns false if it would have changed
 * nothing, or is kept already, as when a client tries again.
 */
export async function keepLosingEdit(
  writer: Writer,
  side: Side,
  proposal: Proposal,
  reason: Exclude<Conflict['reason'], 'clash'>,
): Promise<boolean> {
  const record = proposal.before;
  if (!record) return false;
  const edit = editIn(writer, side, record, proposal);
  // What is removed from a copy is simply put back. Only what was written there could be lost.
  const isWorthKeeping = edit.lost.length > 0 || (edit.kept.length > 0 && reason !== 'overwritten');
  if (!isWorthKeeping || (await isKeptAlready(writer, side, record.id, edit))) return false;

  await saveBlobs(writer, proposal.incoming.contents.blobs, edit.lost);
  noteConflict(writer, { record: record.id, reason, ...edit, lostSource: side.source });
  return true;
}
