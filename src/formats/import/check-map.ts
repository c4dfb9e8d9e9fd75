import { TempodexError } from '../../base/errors.js';
import { checkChoices, namesColumn } from '../csv/mapping/choices.js';
import type { ReadContext } from './entries.js';
import { collectionsOf } from './inputs.js';
import { noNotices } from './notices.js';
import type { Source } from './sources.js';

/** Throws if `map` names a field or a column that there is not, so that a slip of the finger imports nothing. */
export async function checkMap(sources: readonly Source[], context: ReadContext): Promise<void> {
  checkChoices(context.map);
  const notices = noNotices();
  for (const source of sources) {
    for await (const { stories } of collectionsOf(source, context, notices)) for await (const _ of stories);
  }
  // The import itself tells why a file could not be opened.
  if (notices.tables.length === 0 && notices.problems.length > 0) return;
  const columns = notices.tables.flatMap((table) => table.columns);
  const missing = Object.keys(context.map ?? {}).find(
    (name) => !columns.some(({ header, number }) => namesColumn(name, header ?? '', number)),
  );
  if (missing === undefined) return;
  const names = [...new Set(columns.map(({ header, number }) => (header === null ? `${number}` : `"${header}"`)))];
  throw new TempodexError('usage', `There is no column "${missing}" to map.`, {
    hint:
      names.length > 0 ? `The columns are ${names.slice(0, 100).join(', ')}.` : 'Only CSV and xlsx files have columns.',
  });
}
