import { type Command, Option } from 'commander';
import { TempodexError } from '../../../base/errors.js';
import type { Config } from '../../../config/settings.js';
import { isHosted } from '../../../config/workspace-name.js';
import type { DaemonOptions } from '../../../daemon/daemon.js';
import type { WorkspaceEvent } from '../../../daemon/events.js';
import { instantOf } from '../../../schema/day.js';
import { EXIT, withExamples } from '../../command.js';
import { stopSignal } from '../../signals.js';
import { print } from '../../terminal.js';

type Options = Partial<Pick<Config['daemon'], 'schedule' | 'listen' | 'logFormat'>>;

/** After a request to stop: when requests still under way are broken off, and when nothing more is waited for. */
const CUT_OFF_MILLISECONDS = 2500;
const DEADLINE_MILLISECONDS = 6000;

/** The options obey the rules of the settings that they replace. */
async function check(options: Options): Promise<void> {
  const { configSchema } = await import('../../../config/settings.js');
  for (const [name, value] of Object.entries(options)) {
    const [issue] = configSchema.safeParse({ daemon: { [name]: value } }).error?.issues ?? [];
    if (issue) throw new TempodexError('usage', `--${name} ${issue.message}.`);
  }
}

async function startAlone(options: DaemonOptions): Promise<void> {
  const { openWorkspace } = await import('../../../operations/local/open.js');
  const { runDaemon } = await import('../../../daemon/daemon.js');
  const workspace = await openWorkspace();
  if (!options.signal.aborted) await runDaemon(workspace, options);
}

async function startOnDatabase(options: DaemonOptions): Promise<void> {
  const { Host } = await import('../../../operations/hosted/host.js');
  const { runHostedDaemon } = await import('../../../daemon/hosted/daemon.js');
  await runHostedDaemon(await Host.open(), options);
}

async function run(options: Options): Promise<void> {
  const signal = stopSignal();
  const cutOff = new AbortController();
  let giveUp: (() => void) | undefined;
  signal.addEventListener('abort', () => {
    setTimeout(() => cutOff.abort(), CUT_OFF_MILLISECONDS).unref();
    // Another process's lock or a password command may never end. Leaving then is as safe as a crash.
    setTimeout(() => {
      giveUp?.();
      process.exit(process.exitCode ?? EXIT.done);
    }, DEADLINE_MILLISECONDS).unref();
  });
  await check(options);
  const { logLine } = await import('../../render/daemon-log.js');
  const token = process.env.TEMPODEX_METRICS_TOKEN;
  const metrics = token ? new (await import('../../../daemon/metrics.js')).Metrics(token) : undefined;
  const onEvent = (event: WorkspaceEvent, config: Config) => {
    metrics?.countEvent(event);
    print(logLine(event, config, instantOf(new Date())));
    giveUp = event.event === 'stopped' ? undefined : () => onEvent({ event: 'stopped', isCutShort: true }, config);
  };
  const start = isHosted(process.env) ? startOnDatabase : startAlone;
  await start({ overrides: options, onEvent, signal, cutOff: cutOff.signal, metrics });
}

export function define(command: Command): void {
  withExamples(command, 'daemon', 'daemon --schedule "*/5 * * * *" --listen 127.0.0.1:5233', 'daemon --log-format json')
    .description(
      'Sync at the start, on a schedule and soon after each edit, and serve phones and mail clients. It stays in the foreground and logs to standard output. Each option replaces the setting of that name under `daemon`.',
    )
    .option(
      '--schedule <cron>',
      'when to sync the remotes that have no schedule of their own (default: "*/15 * * * *")',
    )
    .option('--listen <host:port>', 'serve devices on this address (default: no server)')
    .addOption(
      new Option('--log-format <format>', 'how log lines are written (default: text)').choices(['text', 'json']),
    )
    .action(run);
}
