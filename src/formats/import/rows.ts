import { contentsOf } from '../../history/cards/from-card.js';
import type { History } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { nameOf } from '../../history/facts/key.js';
import { type FileCard, fileCardOf } from '../../sides/files/match.js';
import { parameter } from '../../vcard/card.js';
import { unescapeText } from '../../vcard/text.js';
import { isEchoOf, withoutEchoes } from '../csv/echo.js';
import { KEPT_COLUMN } from '../csv/entry.js';
import type { ReadRow, TableResult } from '../csv/reading/table.js';
import type { FileEntry } from './file-entry.js';

/** What every CSV dialect has columns for. */
const IN_EVERY_CSV = /^(?:FN|N|EMAIL|TEL|ADR|ORG|TITLE|URL|BDAY|NOTE)$/;

/** A cell that our export wrote from a contact's kept text is that text again, whatever its header suggests. */
function rowFor({ facts }: History, card: FileCard, keeping: ReadRow['keeping']): FileCard {
  const kept = facts.filter(({ property }) => property.name === KEPT_COLUMN);
  if (keeping === undefined || kept.length === 0) return card;
  const isKept = (header: string, cell: string) =>
    kept.some(({ property }) => parameter(property, 'X-NAME') === header && unescapeText(property.value) === cell);
  return fileCardOf(contentsOf(keeping(isKept)));
}

/** The contacts of a list. A row is no witness against a kind of value that no row of its list has. */
export function entriesOfRows(results: Iterable<TableResult>): FileEntry[] {
  const names = new Set<string>();
  const speaksFor = (item: Item) => names.has(nameOf(item)) && IN_EVERY_CSV.test(nameOf(item));
  return Array.from(results, (result): FileEntry => {
    if ('error' in result) return result;
    const { line, warnings, keeping } = result;
    const card = fileCardOf(contentsOf(result.card));
    for (const item of card.items) names.add(nameOf(item));
    const row: FileCard = {
      ...card,
      testify: (record, day) => ({ items: withoutEchoes(rowFor(record, card, keeping).items, record, day), speaksFor }),
      isExportOf: (record, day) => isEchoOf(rowFor(record, card, keeping).digest, record, day),
    };
    return { line, warnings, card: row };
  });
}
