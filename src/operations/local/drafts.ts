import { existsSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { RecordId } from '../../books/records/record.js';
import type { Home } from '../../config/home.js';
import { readIfThere, writePrivately } from '../../config/private-file.js';
import type { Sheet } from '../editing/sheet.js';
import { readStateFile, writeStateFile } from './state-files.js';

// The text that an editor works on, and the sheet that it began as. Both stay until the edit is saved or given up.

const sheetName = (id: RecordId) => join('drafts', `${id}.json`);

/** It is named by the record's id, so that no text from a card is part of a path. */
export const draftPath = (home: Home, id: RecordId) => join(home.stateFolder, 'drafts', `${id}.txt`);

export async function readDraft(home: Home, id: RecordId): Promise<{ sheet: Sheet; text: string } | undefined> {
  const [sheet, text] = [await readStateFile<Sheet>(home, sheetName(id)), await readIfThere(draftPath(home, id))];
  return sheet && text !== undefined ? { sheet, text } : undefined;
}

export async function writeDraft(home: Home, id: RecordId, sheet: Sheet, text: string): Promise<void> {
  await writeStateFile(home, sheetName(id), sheet);
  await writePrivately(draftPath(home, id), text);
}

/** With it go the backup and swap files that an editor keeps beside it, which it names after it. */
export async function discardDraft(home: Home, id: RecordId): Promise<void> {
  const folder = dirname(draftPath(home, id));
  for (const name of existsSync(folder) ? await readdir(folder) : [])
    if (name.includes(id)) await rm(join(folder, name), { force: true });
}
