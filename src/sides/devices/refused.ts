import { noteConflict } from '../../books/log/conflicts.js';
import { saveBlobs } from '../../books/records/blobs.js';
import type { ContactRecord } from '../../books/records/record.js';
import { CONFLICTS, type Conflict } from '../../books/tree/tables.js';
import type { Writer } from '../../books/tree/transaction.js';
import { project } from '../../history/cards/project.js';
import { digestOf } from '../../history/facts/key.js';
import { difference } from '../../sync/plan.js';
import type { Link } from '../links.js';
import { type IncomingCard, propose } from '../propose.js';
import type { Device } from './device.js';

/**
 * Keeps, as a conflict, what a write that failed its precondition would have changed: DAVx5 throws such an edit away.
 * Returns false if it would have changed nothing, or is kept already, as when a client tries again.
 */
export async function keepRefused(
  writer: Writer,
  device: Device,
  incoming: IncomingCard,
  record: ContactRecord,
  link: Link | undefined,
): Promise<boolean> {
  const { today, context } = writer;
  const { history, clashes } = await propose(writer, device, incoming, record, link);
  const { added, removed } = difference(project(record, today, context), project(history, today, context), context);
  const beaten = clashes.filter(
    ({ lostSource, keptSource }) => lostSource === device.source && keptSource !== lostSource,
  );
  const edit = {
    kept: [...removed, ...beaten.map(({ kept }) => kept)],
    lost: [...added, ...beaten.map(({ lost }) => lost)],
  };
  if (edit.kept.length + edit.lost.length === 0) return false;

  const digest = ({ kept, lost }: Pick<Conflict, 'kept' | 'lost'>) => `${digestOf(kept)} ${digestOf(lost)}`;
  for await (const [, other] of writer.data.scan(CONFLICTS, record.id)) {
    if (other.record === record.id && other.lostSource === device.source && digest(other) === digest(edit))
      return false;
  }
  const blobs = [...incoming.contents.blobs].filter(([name]) => edit.lost.some(({ blob }) => blob === name));
  await saveBlobs(writer, new Map(blobs));
  noteConflict(writer, { record: record.id, reason: 'refused', ...edit, lostSource: device.source });
  return true;
}
