import type { ContactName } from '../../operations/results.js';
import { count } from '../terminal.js';

const MOST_NAMES = 10;

/** @example someNames(contacts) // 'Ada Lovelace, Bo Brook and 3 other contacts' */
export function someNames(contacts: readonly ContactName[]): string {
  const names = contacts.slice(0, MOST_NAMES).map(({ name }) => name);
  const last = contacts.length > MOST_NAMES ? count(contacts.length - MOST_NAMES, 'other contact') : names.pop();
  return names.length > 0 ? `${names.join(', ')} and ${last}` : (last ?? '');
}
