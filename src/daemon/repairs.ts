import { createHash } from 'node:crypto';
import type { Home } from '../config/home.js';
import { readSecret } from '../config/secrets.js';
import { readOutcomes } from '../operations/sync/last-syncs.js';

/** Changes with `remote login`, and with a `sync` by hand that goes through. */
async function markOf(home: Home, name: string): Promise<string> {
  const secrets = (['password', 'oauth'] as const).map((kind) => readSecret(home, name, kind).catch(() => undefined));
  const state = [await Promise.all(secrets), (await readOutcomes(home)).get(name)?.lastSuccess];
  return createHash('sha256').update(JSON.stringify(state)).digest('hex');
}

/** Notices that someone has mended a failing remote, which then need not sit out its pause. */
export class RepairWatch {
  private marks = new Map<string, string>();

  async poll(home: Home, failing: readonly string[]): Promise<string[]> {
    const earlier = this.marks;
    this.marks = new Map();
    for (const name of failing) this.marks.set(name, await markOf(home, name));
    return failing.filter((name) => earlier.has(name) && earlier.get(name) !== this.marks.get(name));
  }
}
