import type { Role } from '../../../operations/access/results.js';
import { claimUnused, type Identity, memberFor, ownWorkspaceName } from '../../../operations/access/sign-in.js';
import { DEFAULT_WORKSPACE, type Workspace } from '../../../operations/workspace.js';
import { type ApiServer, workspaceNamed } from '../context.js';

interface Membership {
  readonly name: string;
  readonly role: Role;
  readonly workspace: Workspace;
}

/** The oldest first, so that being added to another workspace never changes where a person lands. */
export async function membershipsOf(server: ApiServer, identity: Identity): Promise<Membership[]> {
  const found = [];
  for (const name of (await server.workspacesOf?.(identity.email)) ?? [DEFAULT_WORKSPACE]) {
    const workspace = await workspaceNamed(server, name);
    const member = workspace && (await memberFor(workspace, identity));
    if (member) found.push({ name, workspace, ...member });
  }
  return found.sort((a, b) => a.addedAt.localeCompare(b.addedAt));
}

/** Makes a person a workspace of their own, where the server can have several. */
export async function giveOwnWorkspace(server: ApiServer, identity: Identity): Promise<void> {
  const name = ownWorkspaceName(identity);
  await server.ensureWorkspace?.(name);
  const workspace = await workspaceNamed(server, name);
  if (workspace) await claimUnused(workspace, identity);
}
