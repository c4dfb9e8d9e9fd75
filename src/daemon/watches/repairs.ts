import { createHash } from 'node:crypto';
import type { Workspace } from '../../operations/workspace.js';

/** Changes with `remote login`, and with a `sync` by hand that goes through. */
async function markOf({ secrets, status }: Workspace, name: string): Promise<string> {
  const logins = (['password', 'oauth'] as const).map((kind) => secrets.read(name, kind).catch(() => undefined));
  const state = [await Promise.all(logins), (await status.lastSyncs()).get(name)?.lastSuccess];
  return createHash('sha256').update(JSON.stringify(state)).digest('hex');
}

/** Notices that someone has mended a failing remote, which then need not sit out its pause. */
export class RepairWatch {
  private marks = new Map<string, string>();

  async poll(workspace: Workspace, failing: readonly string[]): Promise<string[]> {
    const earlier = this.marks;
    this.marks = new Map();
    for (const name of failing) this.marks.set(name, await markOf(workspace, name));
    return failing.filter((name) => earlier.has(name) && earlier.get(name) !== this.marks.get(name));
  }
}
