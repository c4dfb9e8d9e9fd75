import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { TempodexError } from '../base/errors.js';
import { safe } from './terminal.js';

export const canAsk = () => process.stdin.isTTY === true;

/** Asks on standard error and reads one line. With `hidden`, what is typed is not shown. */
export async function ask(question: string, options: { hidden?: boolean; signal?: AbortSignal } = {}): Promise<string> {
  const output = options.hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const reader = createInterface({ input: process.stdin, output, terminal: canAsk(), historySize: 0 });
  if (options.hidden) process.stderr.write(safe(question));
  try {
    return await new Promise<string>((resolve, reject) => {
      const cancel = () => reject(new TempodexError('usage', 'No answer was given, and nothing was changed.'));
      reader.once('SIGINT', cancel).once('close', () => setImmediate(cancel));
      reader.question(safe(question), { signal: options.signal }).then(resolve, cancel);
    });
  } finally {
    reader.close();
    if (options.hidden) process.stderr.write('\n');
  }
}
