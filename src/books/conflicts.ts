import type { Clash } from '../history/reviser.js';
import type { RecordId } from './record.js';
import { CONFLICTS, type Conflict } from './tables.js';
import type { Writer } from './transaction.js';

export function noteConflict(writer: Writer, conflict: Omit<Conflict, 'id' | 'at'>): void {
  const id = writer.head.lastConflict + 1;
  writer.head = { ...writer.head, lastConflict: id };
  writer.data.put(CONFLICTS, String(id), { id, at: writer.moment.now, ...conflict });
}

export function noteClashes(writer: Writer, record: RecordId, clashes: readonly Clash[]): void {
  for (const { kept, lost, ...sources } of clashes) {
    noteConflict(writer, { record, reason: 'clash', kept: [kept], lost: [lost], ...sources });
  }
}
