import { groupsNaming } from '../../books/groups/groups.js';
import { changesIn, transitionsOf } from '../../books/log/log.js';
import type { ContactRecord, RecordId, RunId } from '../../books/records/record.js';
import { mergePartnerIn } from '../../books/records/record.js';
import { refreshRecord, reindex } from '../../books/records/save.js';
import { CHANGES, type Change, changeKey, RECORDS } from '../../books/tree/tables.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { FactId } from '../../history/facts/fact.js';
import { POINT_ALIASES } from '../../osid/points.js';
import { leaveRun } from './erase-log.js';
import { type Erasure, isMembership } from './erasure.js';

// The person's records, and what other records hold of them. These writes are not logged: the log would keep it.

async function rewrite(writer: Writer, before: ContactRecord, after: ContactRecord): Promise<void> {
  await reindex(writer, before.id, before, after);
  refreshRecord(writer, after);
}

/** By record, the runs in which one of these was merged with it or split from it. */
async function formerMerges(writer: Writer, records: readonly ContactRecord[]): Promise<Map<RecordId, RunId[]>> {
  const merges = new Map<RecordId, RunId[]>();
  for (const record of records) {
    for (const { run, before, after } of await transitionsOf(writer, record)) {
      const other = mergePartnerIn(before, after);
      if (other && !records.some(({ id }) => id === other)) merges.set(other, [...(merges.get(other) ?? []), run]);
    }
  }
  return merges;
}

/** A contact that the person was once merged into has their values in its log. The merge leaves that log whole. */
async function eraseFromSurvivor(
  writer: Writer,
  survivor: ContactRecord,
  merges: readonly RunId[],
  names: ReadonlySet<string>,
) {
  const { data } = writer;
  const withoutNames = (aliases: readonly string[]) => aliases.filter((alias) => !names.has(alias));
  const lent = new Set<FactId | undefined>();
  const runs: RunId[] = [];
  for (const run of survivor.runs) {
    const kept: Change[] = [];
    for (const change of await changesIn(writer, run, survivor.id)) {
      if (change.created) kept.push(change);
      else if (change.source === 'edit' && merges.includes(run)) {
        for (const [was, is] of change.facts)
          if (!was && !survivor.facts.some(({ id }) => id === is?.id)) lent.add(is?.id);
      } else {
        const standing = (side: typeof change.before) =>
          side.aliases ? { ...side, aliases: withoutNames(side.aliases) } : side;
        const facts = change.facts.filter(([was, is]) => !lent.has((was ?? is)?.id));
        kept.push({ ...change, facts, before: standing(change.before), after: standing(change.after) });
      }
    }
    if (kept.length > 0) {
      data.put(CHANGES, changeKey(run, survivor.id), kept);
      runs.push(run);
    } else await leaveRun(writer, run, survivor);
  }
  await rewrite(writer, survivor, { ...survivor, runs, aliases: withoutNames(survivor.aliases) });
}

export async function eraseRecords(writer: Writer, erasure: Erasure): Promise<void> {
  const { records, identifiers, memberUids } = erasure;
  for (const [id, runs] of await formerMerges(writer, records)) {
    for (const survivor of await writer.records([id])) await eraseFromSurvivor(writer, survivor, runs, identifiers);
  }
  for (const group of await groupsNaming(writer, memberUids))
    await rewrite(writer, group, { ...group, facts: group.facts.filter((fact) => !isMembership(erasure, fact)) });
  for (const record of records) {
    erasure.erasedItems.push(...record.facts);
    await reindex(writer, record.id, record);
    writer.data.delete(RECORDS, record.id);
    // The feed keeps the id, which says nothing of the person, so that devices are told that the card is gone.
    writer.touch(record.id);
  }
}

export async function erasePointAliases({ data }: Writer, { records }: Erasure): Promise<void> {
  for (const { id } of records) {
    for await (const [alias, point] of data.scan(POINT_ALIASES, id)) {
      if (point.startsWith(id)) data.delete(POINT_ALIASES, alias);
    }
  }
}
