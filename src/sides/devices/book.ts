import { setImmediate } from 'node:timers/promises';
import { batchesOf } from '../../base/batches.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import { isDeviceHeld } from '../guard/device-holds.js';
import type { Conditions } from './conditions.js';
import { type DeleteOutcome, deleteCard } from './delete.js';
import { DEVICES, type Device, deviceKey } from './device.js';
import {
  computeEtags,
  type EtagsById,
  NO_PROGRESS,
  progressOf,
  saveEntries,
  turnsOf,
  unlistedFeed,
} from './entries.js';
import { type CardRequest, type GetOutcome, getCard } from './get.js';
import { changesAfter, type Listings, type Row } from './listing.js';
import { type PutOutcome, putCard, type Upload } from './put.js';
import { PROGRESS, type Progress } from './tables.js';
import { readToken, tokenOf } from './tokens.js';

const ENTRIES_A_TURN = 5000;

/** The device was removed while its request was under way. */
export class DeviceRemoved extends Error {}

/** What a write did besides its outcome. */
export interface WriteEffects {
  readonly hasChangedContact: boolean;
  readonly hasTrippedGuard: boolean;
}

/** The rows that a report gives a device, and what its next token is made of. */
interface Changes {
  readonly rows: Row[];
  readonly base: number;
  readonly progress: Progress;
}

/** One device's address book, for the length of one request. Every write is on disk before it resolves. */
export class DeviceBook {
  constructor(
    private readonly tree: Tree,
    private readonly device: Device,
    private readonly listings: Listings,
  ) {}

  /** A transaction with the device as it is by then: another process may have removed it, or moved its book. */
  async transact<Result>(work: (writer: Writer, device: Device) => Promise<Result>): Promise<Result> {
    // A turn that writes nothing waits for nothing, so many in a row would keep every other request out.
    await setImmediate();
    return this.tree.write({ kind: 'device' }, async (writer) => {
      const device = await writer.data.get(DEVICES, deviceKey(this.device.name));
      if (device?.id !== this.device.id) throw new DeviceRemoved();
      return work(writer, device);
    });
  }

  /** Brings the device's entries up to today, at the cost of what has changed since it last asked. */
  async catchUp(): Promise<Progress> {
    const { tree, device } = this;
    const seen = await tree.glance(PROGRESS, device.id);
    const known = seen?.value ?? NO_PROGRESS;
    if (known.cursor === seen?.head.position) return known;
    await tree.followCalendar();
    // The second round is for the groups that the first made out of categories.
    for (let round = 0; round < 2; round++) {
      const { slice, turns } = await tree.read(async (reader) => {
        const unlisted = await unlistedFeed(reader, device);
        return { slice: unlisted, turns: turnsOf(reader, unlisted) };
      });
      if (slice.length === 0) break;
      const etags: EtagsById = new Map();
      for (const turn of turns) await this.transact((writer, current) => computeEtags(writer, current, turn, etags));
      for (const turn of batchesOf(slice, ENTRIES_A_TURN))
        await this.transact((writer, current) => saveEntries(writer, current, turn, etags));
    }
    return tree.read((reader) => progressOf(reader, device));
  }

  async list(): Promise<Row[]> {
    await this.catchUp();
    return this.tree.read((reader) => this.listings.of(reader, this.device));
  }

  /** What changed since a token, or with none every card. Nothing if the device must start again without it. */
  async changesSince(token: string | undefined): Promise<Changes | undefined> {
    const { device } = this;
    const latest = await this.catchUp();
    if (token === tokenOf(device, latest)) return { rows: [], base: latest.changedAt, progress: latest };
    return this.tree.read(async (reader) => {
      const progress = await progressOf(reader, device);
      if (!token) return { rows: await this.listings.of(reader, device), base: progress.changedAt, progress };
      const position = await readToken(reader, device, progress, token);
      const rows = position && (await changesAfter(reader, device, position));
      return rows && { rows, base: position.base, progress };
    });
  }

  get(href: string, request: CardRequest): Promise<GetOutcome> {
    return this.transact((writer, device) => getCard(writer, device, href, request));
  }

  put(upload: Upload): Promise<PutOutcome & WriteEffects> {
    return this.write((writer, device) => putCard(writer, device, upload));
  }

  delete(href: string, conditions: Conditions): Promise<DeleteOutcome & WriteEffects> {
    return this.write((writer, device) => deleteCard(writer, device, href, conditions));
  }

  private write<Outcome>(work: (writer: Writer, device: Device) => Promise<Outcome>): Promise<Outcome & WriteEffects> {
    return this.transact(async (writer, device) => {
      const wasHeld = await isDeviceHeld(writer, device);
      const outcome = await work(writer, device);
      const hasTrippedGuard = !wasHeld && (await isDeviceHeld(writer, device));
      return { ...outcome, hasTrippedGuard, hasChangedContact: writer.runId !== undefined };
    });
  }
}
