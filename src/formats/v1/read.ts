import { readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { TempodexError } from '../../base/errors.js';
import { blobNameOf } from '../../history/cards/from-card.js';
import type { DatedItem } from '../../history/facts/item.js';
import { fromContact } from '../../history/v1/from-contact.js';
import { decodeContact } from '../../schema/codec.js';
import type { Contact } from '../../schema/contact.js';
import { type FileCard, fileCardOf } from '../../sides/files/match.js';
import { LIMITS } from '../../vcard/limits.js';
import type { FileEntry } from '../import/file-entry.js';
import { testimonyOf } from './difference.js';

/** One parsed contact that is not checked yet, or why its text could not be parsed. */
export type Document = { readonly line: number | null } & ({ readonly value: unknown } | { readonly error: string });

/** The picture that a thumbnail names. A contact from a stranger must not make us read, and sync, any other file. */
function pictureIn(folder: string, thumbnail: string): Uint8Array | undefined {
  try {
    const path = realpathSync(resolve(folder, thumbnail));
    const stats = statSync(path);
    if (!path.startsWith(realpathSync(folder) + sep) || !stats.isFile() || stats.size > LIMITS.cardBytes) return;
    const bytes = readFileSync(path);
    return blobNameOf(bytes).endsWith('.bin') ? undefined : bytes;
  } catch {
    return undefined;
  }
}

function cardOf(contact: Contact, folder: string | undefined): FileCard {
  const picture = folder && contact.thumbnail ? pictureIn(folder, contact.thumbnail) : undefined;
  const blobs = new Map(picture ? [[blobNameOf(picture), picture]] : []);
  const photos = [...blobs.keys()].map((blob): DatedItem => {
    const TYPE = [blob.replace(/^.*\./, '').toUpperCase()];
    return { property: { name: 'PHOTO', params: { TYPE }, value: '' }, blob };
  });
  const items = [...fromContact(picture ? { ...contact, thumbnail: undefined } : contact), ...photos];
  const testify: FileCard['testify'] = (record, day) => testimonyOf(items, record, day);
  return { ...fileCardOf({ handle: contact.handle, items, blobs, unknown: [], problems: [] }), testify };
}

export function* entriesOfV1(documents: Iterable<Document>, folder: string | undefined): Generator<FileEntry> {
  for (const document of documents) {
    yield 'error' in document ? document : entryOf(document.line, document.value, folder);
  }
}

function entryOf(line: number | null, value: unknown, folder: string | undefined): FileEntry {
  try {
    const card = cardOf(decodeContact(value), folder);
    const { from, until } = card.items.find((item) => item.from && item.until && item.until < item.from) ?? {};
    if (!from) return { line, card };
    return { line, error: `A range of ${JSON.stringify(card.handle)} ends (${until}) before it begins (${from}).` };
  } catch (error) {
    if (error instanceof TempodexError) return { line, error: error.message };
    throw error;
  }
}
