import { type Buffer, isUtf8 } from 'node:buffer';
import { TempodexError } from '../../base/errors.js';
import { type Instant, instantOf } from '../../schema/day.js';
import { LIMITS, mebibytes } from '../../vcard/limits.js';
import { GitProcess, noCommits } from './process.js';

/** Paths are relative to the folder that was asked for, with `/` between their parts. */
type GitChange =
  | { readonly path: string; readonly body: Uint8Array; readonly renamedFrom?: string }
  | { readonly path: string; readonly deleted: true };

export interface GitCommit {
  readonly commit: string;
  /** The author's date, which a rebase leaves alone. */
  readonly at: Instant;
  readonly changes: GitChange[];
}

/** One file's path before and after a commit. It has none where it is absent or no ordinary file. */
interface Difference {
  readonly before: string | undefined;
  readonly after: string | undefined;
  readonly blob: string;
}

interface LoggedCommit extends Omit<GitCommit, 'changes'> {
  readonly differences: Difference[];
}

const NUL = 0;
const LF = 0x0a;

/** Everything that a user's git configuration could change is spelled out. */
const LOG = [
  ...['-c', 'log.diffMerges=first-parent', 'log', '--first-parent', '-m', '--reverse', '--root'],
  ...['--raw', '-z', '--no-abbrev', '--relative', '--find-renames'],
  ...['--format=%H %at', '--encoding=UTF-8', '--no-color', '--no-show-signature'],
];

/**
 * The commits that changed a wanted file below `folder`, oldest first. A merge counts as one commit with all that it
 * brought in.
 *
 * However long the history, two gits run: one lists the changes and one hands over contents on request. A single
 * `fast-export` sends each content once and before its path, so every version of every file would have to be kept.
 */
export async function* readGitHistory(folder: string, wanted: (path: string) => boolean): AsyncGenerator<GitCommit> {
  const log = new GitProcess(folder, LOG);
  let blobs: GitProcess | undefined;
  try {
    for await (const { differences, ...commit } of commitsIn(log)) {
      blobs ??= new GitProcess(folder, ['cat-file', '--batch']);
      const ifWanted = (path: string | undefined) => (path !== undefined && wanted(path) ? path : undefined);
      const relevant = differences.map(({ before, after, blob }) => ({
        before: ifWanted(before),
        after: ifWanted(after),
        blob,
      }));
      const changes = await changesOf(relevant, blobs, commit.commit);
      if (changes.length > 0) yield { ...commit, changes };
    }
    if (blobs === undefined) throw noCommits(folder);
  } finally {
    await Promise.all([log.stop(), blobs?.stop()]);
  }
}

/** Reads fields that each end in NUL: `HASH TIME`, then for each file `:MODE MODE BLOB BLOB STATUS` and its paths. */
async function* commitsIn(log: GitProcess): AsyncGenerator<LoggedCommit> {
  let current: LoggedCommit | undefined;
  for (let field = await log.readUntil(NUL); field !== undefined; field = await log.readUntil(NUL)) {
    const [first = '', second = '', , blob = '', status = ''] = field.toString().trim().split(' ');
    if (first.startsWith(':')) {
      const before = pathOf(await log.readUntil(NUL));
      const after = status.startsWith('R') ? pathOf(await log.readUntil(NUL)) : before;
      current?.differences.push({
        before: isFile(first.slice(1)) ? before : undefined,
        after: isFile(second) ? after : undefined,
        blob,
      });
    } else {
      if (current?.differences.length) yield current;
      current = { commit: first, at: instantOf(new Date(Number(second) * 1000)), differences: [] };
    }
  }
  if (current?.differences.length) yield current;
}

/** Neither absent, nor a symbolic link, nor a submodule. */
function isFile(mode: string): boolean {
  return mode.startsWith('100');
}

/** Latin-1 keeps apart the names that are not UTF-8. */
function pathOf(bytes: Buffer | undefined): string | undefined {
  return bytes?.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

async function changesOf(differences: readonly Difference[], blobs: GitProcess, commit: string): Promise<GitChange[]> {
  blobs.write(differences.map(({ after, blob }) => (after === undefined ? '' : `${blob}\n`)).join(''));
  const changes: GitChange[] = [];
  for (const { before, after } of differences) {
    if (after !== undefined) {
      const body = await nextBlob(blobs, `${after} in commit ${commit.slice(0, 12)}`);
      changes.push(
        before === undefined || before === after ? { path: after, body } : { path: after, body, renamedFrom: before },
      );
    } else if (before !== undefined) changes.push({ path: before, deleted: true });
  }
  return changes;
}

/** Reads `HASH blob SIZE`, a line end, the content and another line end. */
async function nextBlob(blobs: GitProcess, what: string): Promise<Uint8Array> {
  const [, type, size] = (await blobs.readUntil(LF))?.toString().split(' ') ?? [];
  if (Number(size) > LIMITS.fileBytes) {
    throw new TempodexError('invalid-input', `${what} is larger than the limit of ${mebibytes(LIMITS.fileBytes)}.`, {
      hint: 'Import a folder of the repository that does not hold this file.',
    });
  }
  const content = type === 'blob' ? await blobs.read(Number(size) + 1) : undefined;
  if (content !== undefined) return content.subarray(0, -1);
  throw new TempodexError('invalid-input', `The repository lacks the content of ${what}.`, {
    hint: 'Run "git fsck" in it, or import from a complete clone.',
  });
}
