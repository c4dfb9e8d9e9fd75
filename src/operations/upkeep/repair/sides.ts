// A remote's book or a device is named in two tables: `sides`, and `mounts` or `devices`. Each can mend the other.

import { isInScope, type RecordId } from '../../../books/records/record.js';
import type { Reader, Writer } from '../../../books/tree/transaction.js';
import type { Config } from '../../../config/settings.js';
import type { Source } from '../../../history/facts/fact.js';
import { allDevices, DEVICES, deviceKey } from '../../../sides/devices/device.js';
import { allSides, closeSide, linksOf, SIDES } from '../../../sides/links.js';
import type { Table } from '../../../store/table.js';
import { freshState, MOUNTS, type MountState } from '../../../sync/state.js';
import { ACCOUNTS, addressOf, mountSettingsOf } from '../../remotes/accounts.js';
import { tableKindOf } from '../catalogue.js';
import { storedTable } from '../loader.js';
import { storedMounts } from '../stored-mounts.js';
import type { Repair } from './state.js';

/** Returns false if the owner, from an older copy, is of a side that has since been closed. */
async function agreeOn(repair: Repair, { data }: Writer, source: Source, id: string, owner: [Table<unknown>, string]) {
  const side = await data.get(SIDES, source);
  if (side?.id === id) return true;
  const isSideSure = side ? !repair.isDoubtful(SIDES, source) : !repair.mayHaveLost(SIDES, source);
  if (isSideSure && repair.isDoubtful(...owner)) {
    data.delete(...owner);
    return false;
  }
  data.put(SIDES, source, { ...side, id });
  return true;
}

/** The state that the settings give a mount, unless they have changed since its links were made. */
async function stateFromSettings(
  reader: Reader,
  config: Config,
  source: Source,
  id: string,
): Promise<MountState | undefined> {
  for (const [remote, settings] of config.remotes) {
    const account = await reader.data.get(ACCOUNTS, remote);
    if (account?.address !== addressOf(settings)) continue;
    const mount = mountSettingsOf(remote, settings, account).find(({ name }) => `remote:${name}` === source);
    if (!mount) continue;
    for await (const [key] of reader.data.scan(linksOf({ id }))) {
      const [record] = await reader.records([key as RecordId]);
      if (record && isInScope(record, mount))
        return { ...freshState(id, mount), cursor: reader.head.position, listedOn: account.discoveredOn };
    }
  }
  return undefined;
}

async function mendOwnerless(repair: Repair, writer: Writer, config: Config, source: Source, id: string) {
  const name = source.slice(source.indexOf(':') + 1);
  if (source.startsWith('device:')) {
    if (repair.mayHaveLost(DEVICES, deviceKey(name))) repair.lostDevices.push(name);
    await closeSide(writer, source);
    return;
  }
  const isLost = repair.mayHaveLost(MOUNTS, name);
  const state = isLost ? await stateFromSettings(writer, config, source, id) : undefined;
  if (state) writer.data.put(MOUNTS, name, state);
  else await closeSide(writer, source);
  if (isLost && !state)
    repair.notes.push(
      `Remote ${name} starts afresh: its next sync matches its cards with the contacts, and deletes nothing.`,
    );
}

/** `forget` would not find them. */
async function clearTablesOfNoSide(writer: Writer): Promise<void> {
  const ids = new Set(Array.from((await allSides(writer)).values(), ({ id }) => id));
  for (const table of await writer.data.tableNames()) {
    const id = table.slice(`${tableKindOf(table)}-`.length);
    if (id !== '' && !ids.has(id)) writer.data.clear(storedTable(table));
  }
}

export function mendSides(repair: Repair, config: Config): Promise<void> {
  return repair.write(async (writer) => {
    const owned = new Set<Source>();
    for (const { name, side } of await storedMounts(writer))
      if (await agreeOn(repair, writer, side.source, side.id, [MOUNTS, name])) owned.add(side.source);
    for (const { name, source, id } of await allDevices(writer)) {
      if (!(await agreeOn(repair, writer, source, id, [DEVICES, deviceKey(name)]))) continue;
      owned.add(source);
      if (repair.isDoubtful(DEVICES, deviceKey(name)))
        repair.notes.push(
          `The login of device ${name} is from an older copy. If its password has changed since, run \`tempodex device reset-password ${name}\`.`,
        );
    }
    for (const [source, { id }] of await allSides(writer))
      if (!owned.has(source)) await mendOwnerless(repair, writer, config, source, id);
    await clearTablesOfNoSide(writer);
  });
}
