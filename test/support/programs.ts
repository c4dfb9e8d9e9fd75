import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Those of these programs that are not installed. */
export function absent(...programs: string[]): string[] {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const ending = process.platform === 'win32' ? '.exe' : '';
  return programs.filter((program) => !folders.some((folder) => existsSync(join(folder, program + ending))));
}

/** Whether tests that lack these things can run. If not it says so, or fails under TEMPODEX_REQUIRE_PEERS=1. */
export function canRun(lacking: readonly string[]): boolean {
  if (lacking.length === 0) return true;
  if (process.env.TEMPODEX_REQUIRE_PEERS === '1')
    throw new Error(`TEMPODEX_REQUIRE_PEERS is set, and these tests need ${lacking.join(', ')}`);
  process.stderr.write(`Skipping the tests that need ${lacking.join(', ')}.\n`);
  return false;
}

export const hasProgram = (name: string) => canRun(absent(name));
