import { type ContactRecord, nameOn } from '../../books/records/record.js';
import type { Writer } from '../../books/tree/transaction.js';
import { describe } from '../../history/facts/describe.js';
import type { Fact } from '../../history/facts/fact.js';
import { read } from '../../history/v1/members.js';
import { titleKept } from '../../operations/editing/employment.js';
import { formatBookPath } from '../../schema/book-path.js';
import { paint, print, printJson, safe, warn } from '../terminal.js';
import { itemText } from './items.js';

const MARKS = { added: ['green', '+'], changed: ['yellow', '~'], removed: ['red', '-'] } as const;

/** What `add` or `edit` did to a contact. */
export function editReport(writer: Writer, before: ContactRecord | undefined, after: ContactRecord) {
  const old = new Map(before?.facts.map((fact) => [fact.id, fact]));
  const changes: { action: keyof typeof MARKS; fact: Fact }[] = [];
  for (const fact of after.facts) {
    const was = old.get(fact.id);
    if (JSON.stringify(was) !== JSON.stringify(fact)) changes.push({ action: was ? 'changed' : 'added', fact });
    old.delete(fact.id);
  }
  changes.unshift(...Array.from(old.values(), (fact) => ({ action: 'removed' as const, fact })));
  const [name, run] = [nameOn(after, writer.today), writer.runId ?? null];
  return {
    record: after,
    name,
    isNew: !before,
    run,
    changes,
    keptTitle: titleKept(before?.facts ?? [], after.facts, writer.today),
  };
}

export type EditReport = ReturnType<typeof editReport>;

export function printEditReport(
  { record, name, isNew, run, changes, keptTitle }: EditReport,
  json: boolean | undefined,
): void {
  if (json) {
    const changeJson = ({ action, fact }: (typeof changes)[number]) => {
      const { field, value, label = null } = describe(fact);
      return { action, field, value, label, from: fact.from?.day ?? null, until: fact.until?.day ?? null };
    };
    const { id, handle, books } = record;
    printJson({ id, handle, name, books: books.map(formatBookPath), run, changes: changes.map(changeJson) });
    return;
  }
  const who = safe(`${name} (${record.handle})`);
  const lines = changes.map(({ action, fact }) => {
    const [colour, mark] = MARKS[action];
    const did = read(fact, 'did');
    const range = [
      did && safe(did),
      fact.from && `from ${fact.from.day}`,
      fact.until && `until ${fact.until.day}`,
    ].filter(Boolean);
    return `  ${paint(colour, `${mark} ${itemText(fact)}`)}  ${range.join(' ')}`.trimEnd();
  });
  const books = safe(record.books.map(formatBookPath).join(', '));
  print(
    isNew ? `Added ${who} to the book ${books}.` : run === null ? `${who} is unchanged.` : `Changed ${who}.`,
    lines,
  );
  if (keptTitle) warn(`The ${itemText(keptTitle)} goes on. --title gives another, and --end title ends it.`);
}
