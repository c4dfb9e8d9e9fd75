import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import type { Site } from '../../config/address.js';
import type { Role } from '../../operations/access/results.js';
import { DEFAULT_WORKSPACE, type Workspace } from '../../operations/workspace.js';
import type { Notify } from '../events.js';

/** What the API and the page need of whoever starts the server. */
export interface ApiService {
  /** The default workspace. Without it, only devices are served. */
  readonly workspace?: (() => Workspace) | undefined;
  /** Where there are several, any of them. */
  readonly workspaceNamed?: ((name: string) => Promise<Workspace | undefined>) | undefined;
  /** Where there are several, the names of those that have a member with this email. */
  readonly workspacesOf?: ((email: string) => Promise<string[]>) | undefined;
  /** Makes a workspace, unless there is one of that name. */
  readonly ensureWorkspace?: ((name: string) => Promise<void>) | undefined;
  /** Where the built page is. By default in the package. */
  readonly pageFolder?: string | undefined;
}

export interface ApiServer extends Site, ApiService {
  readonly workspace: () => Workspace;
  /** The path under which a proxy has put the server, ending in `/`. */
  readonly root: string;
  readonly closing: AbortSignal;
  readonly onEvent: Notify;
  readonly onWrite: () => void;
  /** Has the server wait for this work before it closes, even if whoever asked for it has gone. */
  track<Result>(work: Promise<Result>): Promise<Result>;
}

/** Whoever a request's token or cookie stands for. */
export interface Caller {
  readonly workspace: Workspace;
  readonly role: Role;
  /** Tells this login from every other. It is no secret. */
  readonly key: string;
  /** It is a token that was made to change nothing, whatever its holder may. */
  readonly isReadOnly: boolean;
  /** Unset for a token. */
  readonly sessionId: string | undefined;
}

export interface ApiEnv {
  readonly Bindings: HttpBindings;
  readonly Variables: { caller: Caller };
}

export type ApiContext = Context<ApiEnv>;

export async function workspaceNamed(server: ApiServer, name: string): Promise<Workspace | undefined> {
  if (server.workspaceNamed) return server.workspaceNamed(name);
  const only = server.workspace();
  return name === (only.name ?? DEFAULT_WORKSPACE) ? only : undefined;
}
