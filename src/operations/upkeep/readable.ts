import { RECORD } from '../../books/records/stored.js';
import { HEAD } from '../../books/tree/tables.js';
import type { Item } from '../../history/facts/item.js';
import { DEVICES } from '../../sides/devices/device.js';
import { linksOf } from '../../sides/links.js';
import type { TableKind } from '../../store/table.js';
import { MOUNTS } from '../../sync/state.js';
import { tableKindOf } from './catalogue.js';

const areTexts = (values: readonly unknown[]) => values.every((value) => typeof value === 'string');
const isItem = ({ property }: Item) => areTexts([property.name, property.value]);

function isRecord(stored: object, key: string): boolean {
  const { id, uid, handle, rev, books, aliases, effective, runs, revisions, facts } = RECORD.decode(stored);
  const hasFields = id === key && areTexts([uid, handle, rev, ...books, ...aliases]) && typeof effective === 'object';
  const hasHistory = runs.every(Number.isInteger) && revisions.every(({ day, source }) => areTexts([day, source]));
  return hasFields && hasHistory && facts.every((fact) => isItem(fact) && areTexts([fact.source]));
}

function isLink(stored: object): boolean {
  const { href, uid, baseline } = linksOf({ id: '' }).codec.decode(stored);
  return (
    areTexts([href, uid]) && baseline.every(({ shown, sent }) => [shown, sent].every((item) => !item || isItem(item)))
  );
}

function isHead(stored: object): boolean {
  const { books, dueDays, position, lastRun, lastConflict } = HEAD.codec.decode(stored);
  return areTexts([...books, ...dueDays]) && [position, lastRun, lastConflict].every(Number.isInteger);
}

function isMount(stored: object): boolean {
  const { id, address, book, shape, cursor, pending, retry, held, setAside } = MOUNTS.codec.decode(stored);
  return (
    areTexts([id, address, book, shape, ...pending, ...retry]) &&
    Number.isInteger(cursor) &&
    [held, setAside].every(Array.isArray)
  );
}

function isDevice(stored: object): boolean {
  const { id, source, name, book, passwordHash } = DEVICES.codec.decode(stored);
  return areTexts([id, source, name, book, passwordHash]);
}

const CHECKS: Partial<Record<TableKind, (stored: object, key: string) => boolean>> = {
  records: isRecord,
  links: isLink,
  head: isHead,
  mounts: isMount,
  devices: isDevice,
  feed: (stored) => Array.isArray(stored) && areTexts(stored),
};

/**
 * Whether an entry from a damaged store or a backup has the members that everything else relies on. Checksums catch
 * nearly all harm; this is for lines that have none. `stored` is left as it is.
 */
export function isReadable(table: string, key: string, stored: unknown): boolean {
  const kind = tableKindOf(table);
  if (!kind || stored === null || stored === undefined) return false;
  try {
    // Decoding takes its input apart.
    return CHECKS[kind]?.(JSON.parse(JSON.stringify(stored)), key) ?? true;
  } catch {
    return false;
  }
}
