import { changedBy, changesIn, runNumbered } from '../../books/log/log.js';
import type { ContactRecord, RunId } from '../../books/records/record.js';
import { CHANGES, changeKey, RUNS } from '../../books/tree/tables.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { Source } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';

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
