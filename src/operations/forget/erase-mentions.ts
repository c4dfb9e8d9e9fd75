import { isMember } from '../../books/groups/groups.js';
import { changesIn, transitionsOf } from '../../books/log/log.js';
import { identifiersOf } from '../../books/records/aliases.js';
import type { ContactRecord, RecordId, RunId } from '../../books/records/record.js';
import { refreshRecord, reindex, same } from '../../books/records/save.js';
import { lookUp, memberKey, uidKey } from '../../books/search/index-keys.js';
import { CHANGES, type Change, CONFLICTS, changeKey } from '../../books/tree/tables.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { FactId } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { bareUid } from '../../history/facts/properties.js';
import { allSides, type Link, linksOf } from '../../sides/links.js';
import { leaveRun } from './erase-from-run.js';

// What other records hold of a person who is being forgotten. These writes are not logged: the log would keep it.

async function rewrite(writer: Writer, before: ContactRecord, after: ContactRecord): Promise<void> {
  await reindex(writer, before.id, before, after);
  refreshRecord(writer, after);
}

/** By record, the runs in which one of these was merged with it or split from it. */
async function formerMerges(writer: Writer, records: readonly ContactRecord[]): Promise<Map<RecordId, RunId[]>> {
  const merges = new Map<RecordId, RunId[]>();
  for (const record of records) {
    for (const { run, before, after } of await transitionsOf(writer, record)) {
      const other = before.mergedInto === after.mergedInto ? undefined : (after.mergedInto ?? before.mergedInto);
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
  names: Set<string>,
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

/** The side's card still names the member, and no baseline says so now. In doubt, the card is written again. */
function withoutLines(link: Link, isTrace: (item: Item | undefined) => boolean): Link {
  const baseline = link.baseline.filter(({ shown, sent }) => !isTrace(shown) && !isTrace(sent));
  const { intent } = link;
  const kept = intent?.action === 'put' ? { ...intent, sent: intent.sent.filter((item) => !isTrace(item)) } : intent;
  return baseline.length === link.baseline.length && same(kept, intent)
    ? link
    : { ...link, baseline, intent: kept, isInDoubt: true };
}

async function eraseMemberships(writer: Writer, uids: ReadonlySet<string>): Promise<void> {
  const { data } = writer;
  const isTrace = (item: Item | null | undefined) =>
    Boolean(item && isMember(item) && uids.has(bareUid(item.property.value)));
  for (const group of await lookUp(writer, [...uids].map(memberKey)))
    await rewrite(writer, group, { ...group, facts: group.facts.filter((fact) => !isTrace(fact)) });
  for await (const [key, changes] of data.scan(CHANGES, 'MEMBER')) {
    const kept = changes.map((one) =>
      one.created ? one : { ...one, facts: one.facts.filter((pair) => !pair.some(isTrace)) },
    );
    if (!same(kept, changes)) data.put(CHANGES, key, kept);
  }
  for await (const [key, conflict] of data.scan(CONFLICTS, 'MEMBER')) {
    const [kept, lost] = [
      conflict.kept.filter((item) => !isTrace(item)),
      conflict.lost.filter((item) => !isTrace(item)),
    ];
    if (kept.length + lost.length === 0) data.delete(CONFLICTS, key);
    else data.put(CONFLICTS, key, { ...conflict, kept, lost });
  }
  for (const side of (await allSides(writer)).values()) {
    for await (const [id, link] of data.scan(linksOf(side), 'MEMBER')) {
      const kept = withoutLines(link, isTrace);
      if (kept === link) continue;
      data.put(linksOf(side), id, kept);
      writer.touch(id as RecordId);
    }
  }
}

export async function eraseMentions(writer: Writer, records: readonly ContactRecord[]): Promise<void> {
  const names = new Set(records.flatMap(identifiersOf));
  for (const [id, runs] of await formerMerges(writer, records)) {
    for (const survivor of await writer.records([id])) await eraseFromSurvivor(writer, survivor, runs, names);
  }
  const uids = new Set<string>();
  for (const uid of records.flatMap((record) => [record.id, record.uid, ...record.aliases])) {
    // A contact in another book may have the same UID, and its groups must keep it.
    const holders = await lookUp(writer, [uidKey(uid)]);
    if (holders.every((holder) => records.some(({ id }) => id === holder.id))) uids.add(bareUid(uid));
  }
  await eraseMemberships(writer, uids);
}
