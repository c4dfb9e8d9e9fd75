import { once } from 'node:events';
import { TempodexError } from '../base/errors.js';
import { certificateFolderOf } from '../config/home.js';
import { createLink, LINK_MINUTES } from '../operations/access/sessions.js';
import type { Workspace } from '../operations/workspace.js';
import type { RunningServer } from '../server/server.js';
import { openSecretInBrowser } from './browser.js';
import { print, printJson, warn } from './terminal.js';

/** The same port each time keeps a browser's session and bookmarks working. */
const USUAL_PORT = 5234;

export interface PageOptions {
  readonly browser?: boolean | undefined;
  readonly json?: boolean | undefined;
  /** In place of the usual one. 0 is any that is free. */
  readonly port?: number;
}

/** Prints a one-time link to the page of the server at `serverUrl`, and opens it. */
export async function showLink(workspace: Workspace, serverUrl: string, { browser, json }: PageOptions): Promise<void> {
  const { secret, expiresAt } = await createLink(workspace);
  // A browser sends no fragment, so the secret reaches no proxy's log, and a preview of the link does not spend it.
  const url = `${serverUrl}app/#link=${secret}`;
  if (json) printJson({ url, expiresAt });
  else print(url);
  warn(`This link signs one browser in. It works once, within ${LINK_MINUTES} minutes.`);
  if (!browser) return;
  warn('If the page does not open, paste the link into a browser.');
  await openSecretInBrowser(url, workspace.home.stateFolder);
}

/** Serves the page on loopback, and shows a link to it, until `signal` fires. */
export async function servePage(workspace: Workspace, options: PageOptions, signal: AbortSignal): Promise<void> {
  const { startServer } = await import('../server/server.js');
  const startOn = (port: number): Promise<RunningServer> =>
    startServer({
      tree: () => workspace.tree,
      workspace: () => workspace,
      listen: `127.0.0.1:${port}`,
      certificateFolder: certificateFolderOf(workspace.home),
      onEvent: ({ level, message }) => level === 'info' || warn(message),
    });
  const server = await startOn(options.port ?? USUAL_PORT).catch((error) =>
    error instanceof TempodexError ? startOn(0) : Promise.reject(error),
  );
  try {
    await showLink(workspace, server.url, options);
    warn('The page is served until you press Ctrl+C.');
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    await server.close();
  }
}
