// What only the operator can do. None of it is in the catalogue, so no token or member reaches it.
import { rm } from 'node:fs/promises';
import { TempodexError } from '../../base/errors.js';
import { configIn, orDefaultIfBroken } from '../../config/file.js';
import { checkWorkspaceName, DEFAULT_WORKSPACE } from '../../config/workspace-name.js';
import { type Instant, instantOf } from '../../schema/day.js';
import type { Quota, Usage } from '../../store/postgres/usage.js';
import {
  allWorkspaces,
  deleteWorkspace,
  insertWorkspace,
  updateQuota,
  type WorkspaceRow,
  workspacesWithMember,
} from '../../store/postgres/workspaces.js';
import { addressesOf, aftermathOf } from '../upkeep/restores.js';
import type { Host } from './host.js';
import { dropStraySecrets } from './secrets.js';
import { saveSettings } from './settings.js';

export interface WorkspaceSummary extends Usage, Quota {
  readonly name: string;
  readonly createdAt: Instant;
}

const UNREADABLE_TOO = { toleratesBrokenConfig: true };

function summaryOf({ name, createdAt, contacts, bytes, maxContacts, maxBytes }: WorkspaceRow): WorkspaceSummary {
  return { name, createdAt: instantOf(createdAt), contacts, bytes, maxContacts, maxBytes };
}

export async function workspaces({ database }: Host): Promise<WorkspaceSummary[]> {
  return (await allWorkspaces(database)).map(summaryOf);
}

/** A quota that is not given is that of the machine's `hosting` settings. */
export async function addWorkspace(
  { database, machine }: Host,
  input: { name: string } & Partial<Quota>,
): Promise<WorkspaceSummary> {
  const {
    name,
    maxContacts = machine.hosting?.maxContacts ?? null,
    maxBytes = machine.hosting?.maxBytes ?? null,
  } = input;
  checkWorkspaceName(name);
  const row = await insertWorkspace(database, name, { maxContacts, maxBytes });
  if (row) return summaryOf(row);
  throw new TempodexError('usage', `There is already a workspace "${name}".`, { hint: 'Choose another name.' });
}

/** Of several that ask at once, one makes it. */
export async function ensureWorkspace(host: Host, name: string): Promise<void> {
  await addWorkspace(host, { name }).catch(async (error) => {
    if (!(await host.find(name))) throw error;
  });
}

export function workspacesOf({ database }: Host, email: string): Promise<string[]> {
  return workspacesWithMember(database, email);
}

/** `null` lifts a limit, and one that is not given stays. */
export async function setQuota(host: Host, input: { name: string } & Partial<Quota>): Promise<WorkspaceSummary> {
  const { store } = await host.get(input.name, UNREADABLE_TOO);
  return store.locked(async (session, row) => {
    const { maxContacts = row.maxContacts, maxBytes = row.maxBytes } = input;
    await updateQuota(session, row.id, { maxContacts, maxBytes });
    return summaryOf({ ...row, maxContacts, maxBytes });
  });
}

/** Deletes a workspace, and what its restores have saved on this machine. Its remotes keep their cards. */
export async function removeWorkspace(
  host: Host,
  { name, yes }: { name: string; yes?: boolean | undefined },
): Promise<WorkspaceSummary> {
  if (name === DEFAULT_WORKSPACE) {
    throw new TempodexError('usage', 'The workspace "default" always exists.', { hint: 'Only others can be removed.' });
  }
  const { store, home } = await host.get(name, UNREADABLE_TOO);
  const remove = () =>
    store.locked(async (session, row) => {
      if (row.bytes > 0 && !yes) {
        throw new TempodexError('usage', `The workspace "${name}" is in use, and removing it cannot be undone.`, {
          hint: `Save it with \`tempodex --workspace ${name} backup create FILE\`, and then add --yes.`,
        });
      }
      await deleteWorkspace(session, row);
      return summaryOf(row);
    });
  const removed = await store.exclusive('sync', remove);
  await rm(home.backupsFolder, { recursive: true, force: true });
  return removed;
}

/** The text of a workspace's settings. */
export async function workspaceSettings(host: Host, { name }: { name: string }): Promise<string> {
  return (await (await host.get(name, UNREADABLE_TOO)).settings.text()) ?? '';
}

/** Replaces them, if the new ones are valid. Returns the remotes whose saved login went, as they now lead elsewhere. */
export async function replaceWorkspaceSettings(
  host: Host,
  input: { name: string; text: string; label: string },
): Promise<string[]> {
  const { id, store, settings } = await host.get(input.name, UNREADABLE_TOO);
  const config = await configIn({ ...input, home: host.home });
  return store.exclusive('sync', async () => {
    const before = addressesOf(await orDefaultIfBroken(settings.load(), true));
    await store.locked(async (session) => {
      await saveSettings(session, id, input.text);
      await dropStraySecrets(session, id, before, config);
    });
    return aftermathOf(config, before).moved;
  });
}
