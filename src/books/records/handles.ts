import { randomBytes } from 'node:crypto';
import { holdsOn } from '../../history/facts/fact.js';
import { fold } from '../../history/facts/fold.js';
import { displayName, NO_NAME } from '../../history/facts/name.js';
import { handleKey } from '../search/index-keys.js';
import { INDEX } from '../tree/tables.js';
import type { Reader } from '../tree/transaction.js';
import type { ContactRecord } from './record.js';

/** So many namesakes get a number. Any more get a random ending, which takes no search. */
const NUMBERED = 9;
/** In characters, before any number or ending. */
const LONGEST = 60;

const numbered = (handle: string, number: number) => (number === 1 ? handle : `${handle}-${number}`);

function handleFor(name: string): string {
  const words = fold(name)
    .replace(/['’]/g, '')
    .match(/[\p{L}\p{N}\p{M}]+/gu) ?? ['contact'];
  const handle = words.join('-').normalize();
  return handle.length > LONGEST ? [...handle].slice(0, LONGEST).join('') : handle;
}

export async function withFreeHandle(reader: Reader, record: ContactRecord): Promise<ContactRecord> {
  const name = displayName(record.facts.filter((fact) => holdsOn(fact, reader.today))) || displayName(record.facts);
  const wanted = record.handle || handleFor(name);
  for (let attempt = 1; ; attempt++) {
    const handle = attempt <= NUMBERED ? numbered(wanted, attempt) : `${wanted}-${randomBytes(3).toString('hex')}`;
    if (await reader.data.get(INDEX, handleKey(handle))) continue;
    // A file that names the record by its handle must find it again.
    const aliases = record.handle && handle !== record.handle ? [...record.aliases, record.handle] : record.aliases;
    return { ...record, handle, aliases };
  }
}

/** The handles that the first few contacts of this name get. */
export function firstHandlesFor(name: string): string[] {
  const handle = handleFor(name === NO_NAME ? '' : name);
  return Array.from({ length: NUMBERED }, (_, index) => numbered(handle, index + 1));
}
