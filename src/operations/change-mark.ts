import { createHash } from 'node:crypto';
import { CONFLICTS, DISTINCT } from '../books/tree/tables.js';
import { DEVICES } from '../sides/devices/device.js';
import { deviceHolds } from '../sides/guard/device-holds.js';
import { MOUNTS } from '../sync/state.js';
import { allOf, MEMBERS, SESSIONS, TOKENS } from './access/tables.js';
import type { Workspace } from './workspace.js';

/** A text that differs whenever something that a person can see may, whichever process changed it. It opens no record. */
export async function changeMarkOf({ tree, settings, status }: Workspace): Promise<string> {
  const stored = await tree.read(async (reader) => {
    const { data, head, today } = reader;
    const lists = [
      await allOf(data, CONFLICTS),
      await allOf(data, DISTINCT),
      await allOf(data, DEVICES),
      await allOf(data, TOKENS),
      await allOf(data, SESSIONS),
    ];
    const roles = (await allOf(data, MEMBERS)).map(({ key, role }) => `${key} ${role}`).sort();
    const waiting = [];
    // The token tells one hold from the next of the same size.
    for await (const [name, { token, held, setAside }] of data.scan(MOUNTS))
      waiting.push(`${name} ${token} ${held.length} ${setAside.length}`);
    return [
      head,
      today,
      roles,
      waiting.sort(),
      await deviceHolds(reader),
      lists.map((list) => list.map(({ key }) => key).sort()),
    ];
  });
  const state = [stored, await settings.version(), [...(await status.lastSyncs())]];
  return createHash('sha256').update(JSON.stringify(state)).digest('hex').slice(0, 16);
}
