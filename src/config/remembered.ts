import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Home } from './home.js';
import { writePrivately } from './private-file.js';
import type { Config } from './settings.js';

// Loading the YAML parser and the schema is a fifth of a sync with no change, so a checked configuration is kept as JSON.

const fileIn = (home: Home) => join(home.stateFolder, 'checked-config.json');

/** Names this text as read by this very build, since another may have other defaults. */
function keyOf(text: string): string {
  const { mtimeMs, size } = statSync(fileURLToPath(import.meta.url));
  return createHash('sha1').update(`${mtimeMs} ${size} ${text}`).digest('hex');
}

export function recall(home: Home, text: string): Config | undefined {
  try {
    const { key, config } = JSON.parse(readFileSync(fileIn(home), 'utf8'));
    return key === keyOf(text) ? { ...config, remotes: new Map(config.remotes) } : undefined;
  } catch {
    return undefined;
  }
}

/** Failing to remember costs only time. */
export async function remember(home: Home, text: string, config: Config): Promise<void> {
  const content = JSON.stringify({ key: keyOf(text), config: { ...config, remotes: [...config.remotes] } });
  await writePrivately(fileIn(home), content).catch(() => {});
}
