import { CommanderError } from 'commander';
import { messageOf, systemCode, TempodexError } from '../base/errors.js';
import { EXIT } from './command.js';
import { buildProgram } from './program.js';
import { warn } from './terminal.js';

/** Words an error, and returns the exit code for it. */
function report(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  if (error instanceof TempodexError) {
    warn(`error: ${error.message}`, ...error.details.map((line) => `  ${line}`), ...(error.hint ? [error.hint] : []));
    return error.code === 'usage' || error.code === 'config' || error.code === 'ambiguous' ? EXIT.usage : EXIT.failed;
  }
  const stack = process.env.TEMPODEX_DEBUG && error instanceof Error ? error.stack?.split('\n') : undefined;
  warn(
    `error: ${messageOf(error)}`,
    ...(stack ?? ['Your contacts are intact. To report this, run it again with TEMPODEX_DEBUG=1.']),
  );
  return EXIT.failed;
}

// A reader such as `head` may close the pipe early. Work that is cut off is as safe as after a crash.
process.stdout.on('error', (error) => process.exit(systemCode(error) === 'EPIPE' ? undefined : report(error)));
process.stderr.on('error', () => {});

const isWorkspaceOption = (word: string, before: string | undefined) =>
  /^--workspace(?:=|$)/.test(word) || before === '--workspace';
const [first, second] = process.argv.slice(2).filter((word, index, all) => !isWorkspaceOption(word, all[index - 1]));
buildProgram((name) => name === (first === 'help' ? second : first))
  .then((program) => program.parseAsync())
  .catch((error) => {
    process.exitCode = report(error);
  });
