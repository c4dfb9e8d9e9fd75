import type { RecordId, RunId } from '../books/records/record.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import type { BookPath } from '../schema/book-path.js';
import type { Day } from '../schema/day.js';
import { keepAllLinks } from '../sides/former-links.js';
import type { Held } from '../sides/guard/rule.js';
import { closeSide } from '../sides/links.js';
import { AS_IS, listOf, shape } from '../store/codec.js';
import { defineTable } from '../store/table.js';
import type { Mount } from './mount.js';
import type { Href } from './remote.js';
import type { SetAside } from './report.js';

/** All that a sync needs to know of a mount before it opens any record. */
export interface MountState {
  /** The id of its side. */
  readonly id: string;
  readonly address: string;
  readonly book: BookPath;
  /** The settings that decide what it is shown. When they change, every record is looked at again. */
  readonly shape: string;
  readonly token?: string | undefined;
  /** The day of its last complete listing. */
  readonly listedOn?: Day | undefined;
  /** How far our clock was ahead of the server's at the last sync, if they differed by over a day. */
  readonly clockOffsetDays?: number | undefined;
  /** The runs that took in what the remote held before we came. */
  readonly firstRuns: readonly RunId[];
  /** How much of the feed it has been told, except for the records in `pending`. */
  readonly cursor: number;
  readonly pending: readonly RecordId[];
  /** Cards to fetch whatever the listing says: held, unreadable for now, or with a write that was not read back. */
  readonly retry: readonly Href[];
  /**
   * Cards that we wrote or read after the token was issued. Xandikos's token is a hash of the content, so if someone
   * takes such a change back, the next listing does not mention the card.
   */
  readonly unlisted: readonly Href[];
  readonly held: readonly Held[];
  /** It has shown a card from a backup, and the removals that came with that have yet to be judged. */
  readonly showsBackup?: true | undefined;
  readonly setAside: readonly SetAside[];
}

const HELD = shape<Held>({ record: AS_IS, name: AS_IS, direction: AS_IS, action: AS_IS });
const SET_ASIDE = shape<SetAside>({
  direction: AS_IS,
  href: AS_IS,
  record: AS_IS,
  name: AS_IS,
  reason: AS_IS,
  version: AS_IS,
  leftOut: AS_IS,
  backoff: AS_IS,
});

/** By mount name. */
export const MOUNTS = defineTable(
  'mounts',
  shape<MountState>({
    id: AS_IS,
    address: AS_IS,
    book: AS_IS,
    shape: AS_IS,
    token: AS_IS,
    listedOn: AS_IS,
    clockOffsetDays: AS_IS,
    firstRuns: AS_IS,
    cursor: AS_IS,
    pending: AS_IS,
    retry: AS_IS,
    unlisted: AS_IS,
    held: listOf(HELD),
    showsBackup: AS_IS,
    setAside: listOf(SET_ASIDE),
  }),
);

type Shape = Pick<Mount, 'mode' | 'groups' | 'isolated'>;

export const shapeOf = ({ mode, groups, isolated }: Shape) => `${mode} ${groups}${isolated ? ' isolated' : ''}`;

export function parseShape(text: string): Shape {
  const [mode, groups, isolated] = text.split(' ');
  return { mode, groups, isolated: isolated !== undefined } as Shape;
}

/** The state of a mount that has never been synced. */
export function freshState(id: string, mount: Shape & Pick<Mount, 'address' | 'book'>): MountState {
  const lists = { firstRuns: [], pending: [], retry: [], unlisted: [], held: [], setAside: [] };
  return { id, address: mount.address, book: mount.book, shape: shapeOf(mount), cursor: 0, ...lists };
}

/** The states of a remote's mounts: one, or one for each of its books. */
export async function statesOf(reader: Reader, remote: string): Promise<Map<string, MountState>> {
  const states = new Map<string, MountState>();
  for await (const [name, state] of reader.data.scanPrefix(MOUNTS, remote)) {
    if (name === remote || name.startsWith(`${remote}/`)) states.set(name, state);
  }
  return states;
}

/** Forgets a mount's tokens, and makes its links former ones. Its contacts stay. */
export async function forgetMount(writer: Writer, name: string): Promise<void> {
  const source = `remote:${name}` as const;
  const state = await writer.data.get(MOUNTS, name);
  if (state) await keepAllLinks(writer, { id: state.id, source, address: state.address });
  await closeSide(writer, source);
  writer.data.delete(MOUNTS, name);
}
