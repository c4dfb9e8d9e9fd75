import { Buffer } from 'node:buffer';
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { messageOf, systemCode, TempodexError } from '../../base/errors.js';

/** Set inside a git hook, these would point git at another repository than the folder's. */
const LOCATING_VARIABLE = /^GIT_(?:DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|OBJECT_DIRECTORY|NAMESPACE|PREFIX)$/;
const KEPT_COMPLAINT = 2000;

/** A running git whose output is read piece by piece. Reading past the end of a failed one throws its error. */
export class GitProcess {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #chunks: AsyncIterator<Buffer>;
  readonly #failure: Promise<TempodexError | undefined>;
  #unread: Buffer = Buffer.alloc(0);

  constructor(folder: string, parameters: readonly string[]) {
    const inherited = Object.entries(process.env).filter(([name]) => !LOCATING_VARIABLE.test(name));
    // Failures are told apart by git's English words.
    const env = { ...Object.fromEntries(inherited), LC_ALL: 'C' };
    this.#child = spawn('git', ['-C', folder, ...parameters], { env, windowsHide: true });
    this.#chunks = this.#child.stdout[Symbol.asyncIterator]();
    // Node discards the output of a child that ends with nobody listening, and we may not have read any by then.
    this.#child.stdout.on('readable', () => {});
    // A write to a git that has died is reported by the next read, with git's own reason.
    this.#child.stdin.on('error', () => {});
    let complaint = '';
    this.#child.stderr.setEncoding('utf8').on('data', (text: string) => {
      complaint = (complaint + text).slice(-KEPT_COMPLAINT);
    });
    this.#failure = new Promise((resolve) => {
      this.#child.on('error', (error) => resolve(startFailure(error)));
      this.#child.on('close', (code) => resolve(code === 0 ? undefined : runFailure(folder, complaint.trim())));
    });
  }

  write(text: string): void {
    this.#child.stdin.write(text);
  }

  /** The bytes before the next `terminator`, or nothing at the end of the output. */
  async readUntil(terminator: number): Promise<Buffer | undefined> {
    const parts: Buffer[] = [];
    while (this.#unread.length > 0 || (await this.#refill())) {
      const end = this.#unread.indexOf(terminator);
      parts.push(this.#take(end < 0 ? this.#unread.length : end + 1));
      if (end >= 0) return Buffer.concat(parts).subarray(0, -1);
    }
    return undefined;
  }

  /** Exactly `length` bytes, or nothing if the output ends first. */
  async read(length: number): Promise<Buffer | undefined> {
    const bytes = Buffer.alloc(length);
    for (let filled = 0; filled < length; ) {
      if (this.#unread.length === 0 && !(await this.#refill())) return undefined;
      filled += this.#take(length - filled).copy(bytes, filled);
    }
    return bytes;
  }

  async stop(): Promise<void> {
    this.#child.stdin.destroy();
    this.#child.stdout.destroy();
    if (this.#child.pid !== undefined) this.#child.kill();
    await this.#failure;
  }

  #take(length: number): Buffer {
    const taken = this.#unread.subarray(0, length);
    this.#unread = this.#unread.subarray(length);
    return taken;
  }

  async #refill(): Promise<boolean> {
    const next = await this.#chunks.next();
    if (!next.done) this.#unread = next.value;
    const failure = next.done ? await this.#failure : undefined;
    if (failure !== undefined) throw failure;
    return !next.done;
  }
}

export function noCommits(folder: string): TempodexError {
  return new TempodexError('invalid-input', `Git has no commits for ${folder}.`, {
    hint: 'Import it without --git to read the files as they are now.',
  });
}

function startFailure(cause: Error): TempodexError {
  const message = systemCode(cause) === 'ENOENT' ? 'Git is not installed.' : `Git did not start: ${messageOf(cause)}`;
  return new TempodexError('config', message, {
    cause,
    hint: 'Install git and put it on the PATH, or import without --git.',
  });
}

function runFailure(folder: string, complaint: string): TempodexError {
  const cause = new Error(complaint);
  if (/cannot change to/.test(complaint)) {
    return new TempodexError('not-found', 'It is not a folder that can be opened.', {
      cause,
      hint: 'With --git, name a repository or a folder inside one.',
    });
  }
  if (/not a git repository/i.test(complaint)) {
    return new TempodexError('invalid-input', 'It is not in a git repository.', {
      cause,
      hint: 'Import it without --git to read the files as they are now.',
    });
  }
  if (/does not have any commits|bad default revision/.test(complaint)) return noCommits(folder);
  return new TempodexError(
    'invalid-input',
    `Git could not read the history of ${folder}: ${complaint || 'it was stopped.'}`,
    {
      cause,
      hint: 'Run "git log" in that folder, and mend what it reports.',
    },
  );
}
