// What the tables that are about to be rebuilt still tell of the others.
import type { RecordId } from '../../../books/records/record.js';
import { readFeed } from '../../../books/tree/feed.js';
import { RECORDS, SEARCH } from '../../../books/tree/tables.js';
import type { Reader } from '../../../books/tree/transaction.js';
import { allDevices } from '../../../sides/devices/device.js';
import { linksOf, placesOf, type Side } from '../../../sides/links.js';
import type { Mount } from '../../../sync/mount.js';
import { storedMounts } from '../stored-mounts.js';
import type { Repair } from './state.js';

export interface KnownSide {
  readonly side: Side;
  readonly mode: Mount['mode'] | 'device';
  /** The records of whose latest change a remote had not been told. */
  readonly behind: ReadonlySet<RecordId>;
  /** Where the cards were whose links are lost or doubtful. */
  readonly places: ReadonlyMap<RecordId, { readonly href: string; readonly etag?: string | undefined }>;
}

export interface Clues {
  /** The remotes' books come first. */
  readonly sides: readonly KnownSide[];
  /** The records that are gone, each with the lines of its search text. */
  readonly missing: Map<RecordId, readonly string[]>;
}

async function placesAtRisk(repair: Repair, { data }: Reader, side: Side): Promise<KnownSide['places']> {
  const [places, links] = [new Map(), linksOf(side)];
  if (!repair.mayHaveLost(links)) return places;
  for await (const [href, { id, etag }] of data.scan(placesOf(side))) {
    if (repair.isDoubtful(placesOf(side), href)) continue;
    const isLost = repair.mayHaveLost(links, id) && !(await data.get(links, id));
    if (isLost || repair.isDoubtful(links, id)) places.set(id, { href, etag });
  }
  return places;
}

async function knownSides(repair: Repair, reader: Reader): Promise<KnownSide[]> {
  const sides: KnownSide[] = [];
  for (const { side, mode, state } of await storedMounts(reader)) {
    const behind = new Set([...state.pending, ...(await readFeed(reader.data, state.cursor, reader.head.position))]);
    sides.push({ side, mode, behind, places: await placesAtRisk(repair, reader, side) });
  }
  for (const side of await allDevices(reader))
    sides.push({ side, mode: 'device', behind: new Set(), places: await placesAtRisk(repair, reader, side) });
  return sides;
}

/** Every record has a search text, so one that surely has none was forgotten, and an older copy must not bring it back. */
export async function wasForgotten(repair: Repair, { data }: Reader, id: string): Promise<boolean> {
  return !repair.mayHaveLost(SEARCH, id) && (await data.get(SEARCH, id)) === undefined;
}

export async function gatherClues(repair: Repair): Promise<Clues> {
  const sides = await repair.tree.read((reader) => knownSides(repair, reader));
  const missing: Clues['missing'] = new Map();
  if (!repair.mayHaveLost(RECORDS)) return { sides, missing };
  const present = new Set(await repair.keysOf(RECORDS));
  for (const table of [SEARCH, ...sides.map(({ side }) => linksOf(side))]) {
    const ids = (await repair.keysOf<RecordId>(table)).filter(
      (id) => !present.has(id) && repair.mayHaveLost(RECORDS, id),
    );
    await repair.tree.read(async (reader) => {
      for (const id of ids) {
        if (!(await wasForgotten(repair, reader, id)))
          missing.set(id, (await reader.data.get(SEARCH, id))?.split('\n') ?? []);
      }
    });
  }
  return { sides, missing };
}
