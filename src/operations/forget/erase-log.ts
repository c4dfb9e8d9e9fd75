import { isSameJson } from '../../base/same-json.js';
import { changedBy, changesIn, runNumbered, withoutFacts } from '../../books/log/log.js';
import type { ContactRecord, RunId } from '../../books/records/record.js';
import { CHANGES, CONFLICTS, changeKey, RUNS } from '../../books/tree/tables.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { Source } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { type Erasure, isMembership } from './erasure.js';

const FORGOTTEN_FILE: Source = 'file:(forgotten)';

/** Takes one record out of a run, and returns the values that the run had of it. */
export async function leaveRun(writer: Writer, id: RunId, record: ContactRecord): Promise<Item[]> {
  const run = await runNumbered(writer, id);
  const changes = await changesIn(writer, id, record.id);
  writer.data.delete(CHANGES, changeKey(id, record.id));
  // A file that held nobody else may well be named after the person.
  const files = new Set(changes.map(({ source }) => source).filter((source) => /^(?:file|backup):/.test(source)));
  for await (const other of files.size > 0 ? changedBy(writer, run) : []) {
    for (const { source } of await changesIn(writer, id, other)) files.delete(source);
    if (files.size === 0) break;
  }
  const sources = [...new Set(run.sources.map((source) => (files.has(source) ? FORGOTTEN_FILE : source)))];
  writer.data.put(RUNS, String(id), { ...run, sources, contacts: run.contacts - 1 });
  return changes.flatMap((change) => (change.created ? [] : change.facts.flat().filter((fact) => fact !== null)));
}

export async function eraseChanges(writer: Writer, erasure: Erasure): Promise<void> {
  const { data } = writer;
  const isTrace = (item: Item | null) => isMembership(erasure, item);
  for await (const [key, changes] of data.scan(CHANGES, 'MEMBER')) {
    const kept = withoutFacts(changes, isTrace);
    if (!isSameJson(kept, changes)) data.put(CHANGES, key, kept);
  }
  for (const record of erasure.records) {
    for (const run of record.runs) erasure.erasedItems.push(...(await leaveRun(writer, run, record)));
  }
}

export async function eraseConflicts({ data }: Writer, erasure: Erasure): Promise<void> {
  const others = (items: readonly Item[]) => items.filter((item) => !isMembership(erasure, item));
  for await (const [key, conflict] of data.scan(CONFLICTS)) {
    const [kept, lost] = [others(conflict.kept), others(conflict.lost)];
    const remaining = kept.length + lost.length;
    if (erasure.ids.has(conflict.record)) {
      erasure.erasedItems.push(...kept, ...lost);
      data.delete(CONFLICTS, key);
    } else if (remaining < conflict.kept.length + conflict.lost.length) {
      if (remaining === 0) data.delete(CONFLICTS, key);
      else data.put(CONFLICTS, key, { ...conflict, kept, lost });
    }
  }
}
