import { join } from 'node:path';
import type { Home } from '../../config/home.js';
import { readIfThere, writePrivately } from '../../config/private-file.js';

/** Reads a note that one process leaves for others. It holds no contact data, so one that is unreadable is none. */
export async function readStateFile<Value>(home: Home, name: string): Promise<Value | undefined> {
  try {
    return JSON.parse((await readIfThere(join(home.stateFolder, name))) ?? '') ?? undefined;
  } catch {
    return undefined;
  }
}

export function writeStateFile(home: Home, name: string, value: unknown): Promise<void> {
  return writePrivately(join(home.stateFolder, name), `${JSON.stringify(value, null, 2)}\n`);
}
