import type { Command } from 'commander';
import { EXIT, withExamples } from '../../command.js';
import { stopSignal } from '../../signals.js';
import { warn } from '../../terminal.js';

interface Options {
  readonly web?: true;
  readonly browser: boolean;
}

async function tellStory(signal: AbortSignal): Promise<void> {
  const [{ withStage }, { tell, tellWhatNext }] = await Promise.all([
    import('../../demo/stage.js'),
    import('../../demo/story.js'),
  ]);
  await withStage(signal, tell);
  tellWhatNext();
}

async function showTown(signal: AbortSignal, { browser }: Options): Promise<void> {
  const [{ withStage }, { buildTown }, { servePage }] = await Promise.all([
    import('../../demo/stage.js'),
    import('../../demo/town/town.js'),
    import('../../page.js'),
  ]);
  warn('Making up 300 people and nine years of their changes. All of it is thrown away when the demo ends.');
  await withStage(signal, async (stage) => {
    await buildTown(stage);
    await servePage(stage.bridge, { browser, port: 0 }, signal);
  });
}

async function run(options: Options): Promise<void> {
  // An interrupted demo still removes its folder.
  const signal = stopSignal();
  try {
    await (options.web ? showTown(signal, options) : tellStory(signal));
  } catch (error) {
    if (error !== signal.reason) throw error;
    process.exitCode = EXIT.failed;
  }
}

export function define(command: Command): void {
  withExamples(command, 'demo', 'demo --web')
    .description(
      'Sync two servers with made-up contacts on this machine, and show a merge, a timeline and a past date. It works in a temporary folder, and touches none of your contacts or settings.',
    )
    .option('--web', 'show the page instead, on a few hundred made-up people with years of history')
    .option('--no-browser', 'with --web, only print the link')
    .action(run);
}
