import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import type { Connection } from '../../remotes/connection.js';
import { connect, kindOf } from '../../remotes/kinds.js';
import { deviceHolds, settleDeviceHolds } from '../../sides/guard/device-holds.js';
import { type Mount, remoteOf } from '../../sync/mount.js';
import type { SyncOptions } from '../../sync/mount-sync.js';
import { needsCompleteListing } from '../../sync/plan.js';
import { emptyReport, type RemoteReport, remoteFailure, type Step } from '../../sync/report.js';
import { sync as syncMounts } from '../../sync/sync.js';
import type { InputOf } from '../inputs.js';
import {
  ACCOUNTS,
  type Account,
  accountOf,
  addressOf,
  mountsOf,
  unsyncedBooks,
  unsyncedNotice,
} from '../remotes/accounts.js';
import { connectionOptions, settingsOf } from '../remotes/connections.js';
import { backUpIfDue } from '../upkeep/backup/automatic.js';
import type { Workspace } from '../workspace.js';
import { betweenSyncs } from './between-syncs.js';
import { noteSyncs } from './last-syncs.js';
import { stepJson, syncResultOf, type WorkspaceSyncReport } from './reports.js';
import type { SyncResult, SyncStep } from './results.js';
import { treeMountsOf } from './tree-mounts.js';

export interface SyncRequest extends SyncOptions {
  /** By default, all that are not paused. */
  readonly remotes?: readonly string[] | undefined;
  /** Those whose holds the decision settles. By default all, unless remotes are named. */
  readonly devices?: readonly string[] | undefined;
  /** A dry run may name a paused remote. */
  readonly evenPaused?: boolean | undefined;
  /** Breaks off the requests under way, which `signal` lets finish. That is as safe as a crash. */
  readonly cutOff?: AbortSignal | undefined;
  /** If the configuration file has become invalid, go on with the configuration that the workspace has. */
  readonly keepsGoodConfig?: boolean;
}

/** The account's books as they are known. They are looked for again as often as a complete listing is taken. */
async function loadAccount(
  workspace: Workspace,
  name: string,
  connection: Connection,
  { full, dryRun }: SyncRequest,
): Promise<{ account: Account; unsynced: string[] }> {
  const { tree } = workspace;
  const settings = settingsOf(workspace, name);
  const { today } = tree.moment();
  const known = await tree.read(({ data }) => data.get(ACCOUNTS, name));
  const isCurrent =
    known?.address === addressOf(settings) && !needsCompleteListing({ listedOn: known.discoveredOn }, today);
  if (isCurrent && !full) return { account: known, unsynced: [] };
  const account = accountOf(settings, await connection.discover(), known, today);
  if (!dryRun) await tree.write({ kind: 'sync' }, async ({ data }) => data.put(ACCOUNTS, name, account));
  return { account, unsynced: await tree.read((reader) => unsyncedBooks(reader, account)) };
}

function chosen(workspace: Workspace, { remotes: names, dryRun, evenPaused }: SyncRequest): string[] {
  if (!names) return [...workspace.config.remotes].filter(([, { paused }]) => !paused).map(([name]) => name);
  for (const name of names) {
    if (!settingsOf(workspace, name).paused || (dryRun && evenPaused)) continue;
    throw new TempodexError('usage', `Remote "${name}" is paused.`, {
      hint: advise`Run ${step('resumeRemote', { name })} first.`,
    });
  }
  return [...new Set(names)];
}

/** Syncs the configured remotes. It waits for a sync that is under way in any process. */
export function syncRemotes(opened: Workspace, request: SyncRequest = {}): Promise<WorkspaceSyncReport> {
  return betweenSyncs(opened, (workspace) => syncInTurn(workspace, request), request);
}

async function syncInTurn(workspace: Workspace, request: SyncRequest): Promise<WorkspaceSyncReport> {
  const names = chosen(workspace, request);
  const tree = request.dryRun ? workspace.tree.scratch() : workspace.tree;
  const connections: Connection[] = [];
  const unreached: RemoteReport[] = [];
  const notices = new Map<string, string[]>();
  const mountsFor = async (name: string): Promise<Mount[]> => {
    const settings = settingsOf(workspace, name);
    try {
      const connection = await connect({ ...connectionOptions(workspace, name, settings), signal: request.cutOff });
      connections.push(connection);
      if (kindOf(settings.url).hasBookTree) {
        const found = await treeMountsOf(tree, name, settings, connection, request.decision);
        notices.set(name, found.notices);
        unreached.push(...found.failed);
        return found.mounts;
      }
      const { account, unsynced } = await loadAccount(workspace, name, connection, request);
      notices.set(name, unsynced.map(unsyncedNotice));
      return mountsOf(name, settings, account, connection);
    } catch (error) {
      unreached.push({ ...emptyReport(name), error: remoteFailure(error) });
      return [];
    }
  };
  try {
    // A decision about the remotes that were named says nothing of a device.
    const isForDevices = request.devices !== undefined || request.remotes === undefined;
    const settled =
      request.decision && isForDevices ? await settleDeviceHolds(tree, request.decision, request.devices) : [];
    const devices = await tree.read(deviceHolds);
    const report = await syncMounts(tree, (await Promise.all(names.map(mountsFor))).flat(), request);
    const remotes = [...report.remotes, ...unreached].sort((a, b) => (a.remote < b.remote ? -1 : 1));
    for (const { remote, warnings } of remotes) warnings.push(...(notices.get(remote) ?? []));
    const failureOf = (name: string) => remotes.find(({ remote, error }) => error && remoteOf(remote) === name)?.error;
    if (!request.dryRun && !request.signal?.aborted && names.length > 0) {
      await workspace.settings.remember();
      await noteSyncs(workspace, new Map(names.map((name) => [name, failureOf(name)])));
    }
    return { ...report, remotes, devices, settled };
  } finally {
    for (const connection of connections) connection.close();
  }
}

type SyncHooks = Pick<SyncOptions, 'signal' | 'onProgress'>;

/** A remote that fails is reported in the result, and stops no other. */
export async function sync(workspace: Workspace, input: InputOf<'sync'>, hooks: SyncHooks = {}): Promise<SyncResult> {
  const { steps: tellsSteps, ...request } = input;
  const steps: SyncStep[] = [];
  const onStep = tellsSteps ? (step: Step) => steps.push(stepJson(step)) : undefined;
  const report = await syncRemotes(workspace, { ...request, ...hooks, onStep });
  const backup = input.dryRun ? undefined : await backUpIfDue(workspace, hooks.signal);
  return {
    ...syncResultOf(report, input.dryRun ?? false),
    ...(tellsSteps && { steps }),
    ...(backup?.problem && { backupProblem: backup.problem }),
  };
}
