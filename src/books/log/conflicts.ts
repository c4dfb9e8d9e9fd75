import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { describe } from '../../history/facts/describe.js';
import { holdsOn } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { keyOf, singleValueKey } from '../../history/facts/key.js';
import { amend } from '../../history/merge/amend.js';
import type { Clash } from '../../history/merge/rivals.js';
import { observed } from '../../history/merge/set.js';
import { survivorOf } from '../records/aliases.js';
import { changeRecord } from '../records/change.js';
import { type ContactRecord, existsOn, nameOn, type RecordId } from '../records/record.js';
import { releaseBlobs } from '../records/release-blobs.js';
import { CONFLICTS, type Conflict } from '../tree/tables.js';
import type { Reader, Writer } from '../tree/transaction.js';

export type { Conflict };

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

/** Those that were noted for this very record, and not for one that was merged into it. */
export async function* conflictsOf({ data }: Reader, record: RecordId): AsyncGenerator<Conflict> {
  for await (const [, conflict] of data.scan(CONFLICTS, record)) if (conflict.record === record) yield conflict;
}

export async function countConflicts({ data }: Reader): Promise<number> {
  let count = 0;
  for await (const _ of data.scan(CONFLICTS)) count++;
  return count;
}

/** A conflict, and how it stands today. */
export interface OpenConflict extends Conflict {
  /** Its record, or the one that that was merged into. */
  readonly contact: ContactRecord;
  /** Values that came later, and that choosing `lost` would replace. */
  readonly newer: readonly Item[];
}

async function opened(reader: Reader, conflict: Conflict): Promise<OpenConflict | undefined> {
  const { today, context } = reader;
  const contact = await survivorOf(reader, conflict.record);
  if (!contact) return undefined;
  const slots = new Set(conflict.lost.flatMap((item) => singleValueKey(item) ?? []));
  const known = new Set([...conflict.kept, ...conflict.lost].map((item) => keyOf(item, context)));
  const newer = contact.facts.filter(
    (fact) => holdsOn(fact, today) && slots.has(singleValueKey(fact) ?? '') && !known.has(keyOf(fact, context)),
  );
  return { ...conflict, contact, newer };
}

/** Oldest first. */
export async function listConflicts(reader: Reader): Promise<OpenConflict[]> {
  const conflicts: OpenConflict[] = [];
  for await (const [, conflict] of reader.data.scan(CONFLICTS)) {
    const open = await opened(reader, conflict);
    if (open) conflicts.push(open);
  }
  return conflicts.sort((a, b) => a.id - b.id);
}

export async function conflictNumbered(reader: Reader, id: number): Promise<OpenConflict> {
  const conflict = await reader.data.get(CONFLICTS, String(id));
  const open = conflict && (await opened(reader, conflict));
  if (open) return open;
  throw new TempodexError('not-found', `There is no conflict ${id}.`, {
    hint: advise`${step('conflicts')} lists those that are open.`,
  });
}

/** Leaves the contacts as they are. A photo that only a conflict held goes with it. */
export async function dismissConflicts(writer: Writer, conflicts: readonly Conflict[]): Promise<void> {
  for (const { id } of conflicts) writer.data.delete(CONFLICTS, String(id));
  await releaseBlobs(
    writer,
    conflicts.flatMap(({ lost }) => lost),
  );
}

function checkChoice({ today }: Reader, { id, contact, newer }: OpenConflict, force: boolean): void {
  const name = nameOn(contact, today);
  if (!existsOn(contact, today)) {
    throw new TempodexError('usage', `${name} is deleted.`, {
      hint: advise`Run ${step('restoreContact', { who: contact.handle })} first, or ${step('dismissConflicts', { ids: [id] })}.`,
    });
  }
  if (newer.length === 0 || force) return;
  throw new TempodexError('usage', `${name} has changed since conflict ${id}. Choosing would replace:`, {
    details: newer.map(describe).map(({ field, value }) => `${field} ${value}`),
    hint: advise`Run ${step('chooseConflict', { id, force: true })} to do that, or ${step('dismissConflicts', { ids: [id] })} to keep it.`,
  });
}

/** Makes the edit that did not stand, as of today. Without `force` it replaces no value newer than the conflict. */
export async function chooseLost(writer: Writer, conflict: OpenConflict, force: boolean): Promise<void> {
  checkChoice(writer, conflict, force);
  const { contact, kept, lost } = conflict;
  const { moment, context, today } = writer;
  const chosen = amend(contact, { add: lost, remove: kept }, { source: 'edit', moment }, context);
  // A value that began today would vanish as a correction, but the loser of a conflict stays in the history.
  const staying = new Set(chosen.facts.map(({ id }) => id));
  const overruled = contact.facts
    .filter(({ id }) => !staying.has(id))
    .map((fact) => ({ ...fact, until: observed(today) }));
  await changeRecord(
    writer,
    contact,
    { ...chosen, facts: [...chosen.facts, ...overruled].sort((a, b) => a.id - b.id) },
    'edit',
  );
  writer.data.delete(CONFLICTS, String(conflict.id));
}
