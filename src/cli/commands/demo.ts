import type { Command } from 'commander';
import { EXIT, withExamples } from '../command.js';
import { stopSignal } from '../signals.js';

async function run(): Promise<void> {
  // An interrupted demo still removes its folder.
  const signal = stopSignal();
  const [{ withStage }, { tell, tellWhatNext }] = await Promise.all([
    import('../demo/stage.js'),
    import('../demo/story.js'),
  ]);
  try {
    await withStage(signal, tell);
  } catch (error) {
    if (error !== signal.reason) throw error;
    process.exitCode = EXIT.failed;
    return;
  }
  tellWhatNext();
}

export function define(command: Command): void {
  withExamples(command, 'demo')
    .description(
      'Sync two servers with made-up contacts on this machine, and show a merge, a timeline and a past date. It works in a temporary folder, and touches none of your contacts or settings.',
    )
    .action(run);
}
