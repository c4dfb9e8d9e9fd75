import type { EditResult, ValueChange } from '../../operations/contacts/results.js';
import { paint, print, printJson, safe, warn } from '../terminal.js';
import { valueText } from './values.js';

const MARKS = { added: ['green', '+'], changed: ['yellow', '~'], removed: ['red', '-'] } as const;

function changeLine(change: ValueChange): string {
  const { action, did, from, until } = change;
  const [colour, mark] = MARKS[action];
  const notes = [did && safe(did), from && `from ${from}`, until && `until ${until}`].filter(Boolean);
  return `  ${paint(colour, `${mark} ${valueText(change)}`)}  ${notes.join(' ')}`.trimEnd();
}

function headlineOf({ name, handle, books, run }: EditResult, isNew: boolean): string {
  const who = `${name} (${handle})`;
  if (isNew) return `Added ${who} to the book ${books.join(', ')}.`;
  return run === null ? `${who} is unchanged.` : `Changed ${who}.`;
}

/** Reports what `add` or `edit` did to a contact. */
export function printEditResult(
  result: EditResult,
  { json, isNew = false }: { json?: boolean; isNew?: boolean },
): void {
  if (json) {
    printJson(result);
    return;
  }
  print(safe(headlineOf(result, isNew)), result.changes.map(changeLine));
  const { keptTitle } = result;
  if (keptTitle) warn(`The ${valueText(keptTitle)} goes on. --title gives another, and --end title ends it.`);
}
