import { groupBy } from '../../base/group-by.js';
import { isMember, membersAmong, memberValue } from '../../books/groups/groups.js';
import {
  type ContactRecord,
  existsOn,
  isGroupRecord,
  neverExisted,
  type RecordId,
  type Scope,
} from '../../books/records/record.js';
import { findById } from '../../books/search/identity.js';
import { recordsInScope } from '../../books/tree/book-records.js';
import type { Reader } from '../../books/tree/transaction.js';
import { fillersFor, project } from '../../history/cards/project.js';
import type { Envelope } from '../../history/cards/to-card.js';
import { datedItemOf } from '../../history/facts/fact.js';
import type { DatedItem } from '../../history/facts/item.js';
import { bareUid } from '../../history/facts/properties.js';
import type { Day, Instant } from '../../schema/day.js';
import { viewOf } from '../../sides/view.js';

/** Which contacts an export holds: those of one day, or with `history` all that there ever were. */
export interface Selection extends Scope {
  readonly at?: Day | undefined;
  readonly history?: boolean | undefined;
  readonly only?: ReadonlySet<RecordId> | undefined;
}

/** One record as an export shows it, whatever the format. */
export interface Exported extends Omit<Envelope, 'version'> {
  readonly items: readonly DatedItem[];
}

export interface Selected<Draft> {
  readonly id: RecordId;
  readonly handle: string;
  readonly uid: string;
  readonly draft: Draft;
}

/** In no set order. */
export async function* recordsIn(reader: Reader, selection: Selection): AsyncGenerator<ContactRecord> {
  for await (const record of recordsInScope(reader, selection)) {
    if (selection.only && !selection.only.has(record.id)) continue;
    const isWanted = selection.history ? !neverExisted(record) : existsOn(record, selection.at ?? reader.today);
    if (isWanted && !record.mergedInto) yield record;
  }
}

async function historyOf(reader: Reader, scope: Scope, record: ContactRecord): Promise<Exported> {
  const { uid, rev, handle, facts } = record;
  const members = await membersAmong(reader, scope, facts);
  const items = facts.map(datedItemOf).map((item) => {
    const written = bareUid(item.property.value);
    // Aliases are not exported, so a member goes by the UID that its card has.
    const member = isMember(item) ? members.get(written) : undefined;
    const isAlias = member && bareUid(member.uid) !== written;
    const named = isAlias ? { ...item, property: { ...item.property, value: memberValue(member.uid) } } : item;
    return item.from && item.until && item.until < item.from ? { ...named, until: item.from } : named;
  });
  return { uid, rev, handle, deletedOn: record.effective.until, items: [...fillersFor(items), ...items] };
}

/** The UIDs that some group names. To ask the index for each record's groups would take most of a large export's time. */
async function memberUids(reader: Reader): Promise<Set<string>> {
  const uids = new Set<string>();
  for await (const { facts } of reader.allRecords('MEMBER'))
    for (const { property } of facts.filter(isMember)) uids.add(bareUid(property.value));
  return uids;
}

/** Gives each record's card, or nothing for a group that only stands for a category. */
export async function exporterFor(
  reader: Reader,
  selection: Selection,
): Promise<(record: ContactRecord) => Promise<Exported | undefined>> {
  if (selection.history) return (record) => historyOf(reader, selection, record);
  const { at = reader.today } = selection;
  const members = await memberUids(reader);
  return async (record) => {
    const isAlone = !isGroupRecord(record) && ![record.uid, ...record.aliases].some((uid) => members.has(bareUid(uid)));
    const items = isAlone
      ? project(record, at, reader.context)
      : await viewOf(reader, { ...selection, groups: 'keep' }, record, undefined, at);
    // With today's REV, the card of another day would replace the present when it is imported.
    const rev = at === reader.today ? record.rev : (`${at}T12:00:00.000Z` as Instant);
    return items && { uid: record.uid, rev, items };
  };
}

/** Of the records that share a UID, all but the one that an import would find by it. They go by their ids. */
async function namesakesAmong(reader: Reader, scope: Scope, selected: readonly Selected<unknown>[]) {
  const namesakes: RecordId[] = [];
  for (const [uid, sharers] of groupBy(selected, (one) => bareUid(one.uid))) {
    if (sharers.length === 1) continue;
    const ids = sharers.map(({ id }) => id);
    const keeper = await findById(reader, { ...scope, isTaken: ({ id }) => !ids.includes(id) }, { uid });
    namesakes.push(...ids.filter((id) => id !== keeper?.id));
  }
  return new Set(namesakes);
}

/** What `draftOf` makes of each selected record, by handle. No two have one UID. */
export async function selectRecords<Draft>(
  reader: Reader,
  selection: Selection,
  draftOf: (record: ContactRecord) => Promise<Draft | undefined>,
): Promise<Selected<Draft>[]> {
  const selected: Selected<Draft>[] = [];
  for await (const record of recordsIn(reader, selection)) {
    const draft = await draftOf(record);
    if (draft !== undefined) selected.push({ id: record.id, handle: record.handle, uid: record.uid, draft });
  }
  const namesakes = await namesakesAmong(reader, selection, selected);
  return selected
    .map((one) => (namesakes.has(one.id) ? { ...one, uid: one.id } : one))
    .sort((a, b) => (a.handle < b.handle ? -1 : 1));
}
