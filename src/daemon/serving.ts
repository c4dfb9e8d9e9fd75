import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { App } from '../app/app.js';
import type { Config } from '../config/settings.js';
import type { startServer } from '../server/server.js';
import { failureOf, type Report } from './events.js';

type Options = Parameters<typeof startServer>[0];
type Settings = Pick<Config['daemon'], 'listen' | 'tls' | 'reverseProxy' | 'publicUrl'>;

export interface ServingContext extends Pick<Options, 'health' | 'onWrite'> {
  readonly app: () => App;
  readonly report: Report;
}

/** Changes when the server must start again, which a renewed certificate also asks for. */
async function markOf({ listen, tls, reverseProxy, publicUrl }: Settings): Promise<string> {
  if (listen === undefined) return '';
  const files = typeof tls === 'object' ? [tls.certFile, tls.keyFile] : [];
  const times = await Promise.all(files.map(async (file) => (await stat(file).catch(() => undefined))?.mtimeMs));
  return JSON.stringify([listen, tls, reverseProxy, publicUrl, times]);
}

/** Keeps the server for devices as the configuration asks: off, or on one address. */
export class Serving {
  private server: Awaited<ReturnType<typeof startServer>> | undefined;
  private working: Settings | undefined;
  private tried: string | undefined;

  constructor(private readonly context: ServingContext) {}

  get url(): string | undefined {
    return this.server?.url;
  }

  /** Throws if the server cannot start. */
  async start(settings: Settings): Promise<void> {
    this.tried = await markOf(settings);
    await this.open(settings);
  }

  /** Restarts the server if its settings have changed, and says whether it did. Ones that fail leave it as it was. */
  async follow(settings: Settings): Promise<boolean> {
    const mark = await markOf(settings);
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

  async close(): Promise<void> {
    const { server } = this;
    this.server = undefined;
    await server?.close();
  }

  private async open(settings: Settings): Promise<void> {
    const { app, report, health, onWrite } = this.context;
    const { listen, tls, reverseProxy, publicUrl } = settings;
    if (listen !== undefined) {
      const { startServer } = await import('../server/server.js');
      this.server = await startServer({
        tree: () => app().tree,
        listen,
        tls,
        reverseProxy,
        publicUrl,
        certificateFolder: join(app().home.secretsFolder, 'server'),
        health,
        onWrite,
        onEvent: (event) => report({ event: 'server', ...event }),
      });
    }
    this.working = settings;
  }
}
