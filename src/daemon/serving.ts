import { certificateFolderOf } from '../config/home.js';
import type { Config } from '../config/settings.js';
import type { Workspace } from '../operations/workspace.js';
import type { RunningServer, ServerOptions } from '../server/server.js';
import { failureOf, type Report } from './events.js';

type Settings = Config['daemon'];

interface ServingContext
  extends Pick<
    ServerOptions,
    'health' | 'onWrite' | 'workspaceNamed' | 'workspacesOf' | 'ensureWorkspace' | 'metrics'
  > {
  readonly workspace: () => Workspace;
  readonly report: Report;
}

/** Changes when the server must start again. */
function markOf({ listen, tls, reverseProxy, publicUrl }: Settings): string {
  return listen === undefined ? '' : JSON.stringify([listen, tls, reverseProxy, publicUrl]);
}

/** Keeps the server for devices as the configuration asks: off, or on one address. */
export class Serving {
  private server: RunningServer | undefined;
  private working: Settings | undefined;
  private tried: string | undefined;

  constructor(private readonly context: ServingContext) {}

  get url(): string | undefined {
    return this.server?.url;
  }

  /** Whether the settings that were last tried have failed. */
  get isBehind(): boolean {
    return this.tried !== (this.working && markOf(this.working));
  }

  /** Has settings that failed tried once more, as a file that they name may be there by now. */
  forgetFailure(): void {
    if (this.isBehind) this.tried = undefined;
  }

  /** Throws if the server cannot start. */
  async start(settings: Settings): Promise<void> {
    this.tried = markOf(settings);
    await this.open(settings);
  }

  /** Restarts the server if its settings have changed, and says whether it did. Ones that fail leave it as it was. */
  async follow(settings: Settings): Promise<boolean> {
    const mark = markOf(settings);
    if (mark === this.tried) return false;
    this.tried = mark;
    await this.close();
    for (const choice of new Set([settings, this.working ?? settings])) {
      try {
        await this.open(choice);
        break;
      } catch (error) {
        this.context.report({ event: 'trouble', about: 'server', failure: failureOf(error) });
      }
    }
    return true;
  }

  async close(cutOff?: AbortSignal): Promise<void> {
    const { server } = this;
    this.server = undefined;
    await server?.close(cutOff);
  }

  private async open(settings: Settings): Promise<void> {
    const { workspace, report, ...service } = this.context;
    const { listen, tls, reverseProxy, publicUrl } = settings;
    if (listen !== undefined) {
      const { startServer } = await import('../server/server.js');
      this.server = await startServer({
        tree: () => workspace().tree,
        workspace,
        listen,
        tls,
        reverseProxy,
        publicUrl,
        certificateFolder: certificateFolderOf(workspace().home),
        ...service,
        onEvent: (event) => report({ event: 'server', ...event }),
      });
    }
    this.working = settings;
  }
}
