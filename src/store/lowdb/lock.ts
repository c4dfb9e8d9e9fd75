import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { hostname, uptime } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCode, TempodexError } from '../../base/errors.js';

export type Release = () => void;

const HEARTBEAT_MS = 10_000;
/** How long the claim of a process that we cannot see, in another container, counts without a heartbeat. */
const FOREIGN_CLAIM_MS = 120_000;
/** One who waits may have been suspended, and is given no longer than this to take its turn. */
const GIVE_WAY_MS = 100;
const MENTION_AFTER_MS = 2_000;
const GIVE_UP_AFTER_MS = 15 * 60_000;

function attempt(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** When a process started, which tells it from a later one with its id. Only Linux says. */
function startOf(pid: number): string | undefined {
  const stat = attempt(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? 'ended' : fields?.[19];
}

/** Names the set of processes whose ids mean the same as ours. */
function processSpace(): string {
  const namespace = attempt(() => fs.readlinkSync('/proc/self/ns/pid'));
  // A Mac changes its host name with the network.
  const host = process.platform === 'darwin' ? '' : hostname();
  return createHash('sha1').update(`${host} ${namespace}`).digest('hex').slice(0, 8);
}

const SPACE = processSpace();
const OWNER = `${SPACE}.${process.pid}.${startOf(process.pid) ?? 0}`;

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/** `age` is measured by the file system's clock, so that a process with a wrong clock misjudges nobody. */
function isAlive(claim: string, age: number): boolean {
  const [, space, pid, start] = claim.split('.');
  if (space !== SPACE) return age < FOREIGN_CLAIM_MS;
  if (!isRunning(Number(pid))) return false;
  const started = startOf(Number(pid));
  return started === undefined ? age < uptime() * 1000 : started === start;
}

const modified = (folder: string, claim: string) =>
  fs.statSync(join(folder, claim), { throwIfNoEntry: false })?.mtimeMs;

/** The first other claim on the lock whose process lives. The claims of dead processes are removed. */
function rival(folder: string, name: string, own: string, claims = fs.readdirSync(folder)): string | undefined {
  for (const claim of claims) {
    if (claim === own || !claim.startsWith(`${name}.`)) continue;
    const time = modified(folder, claim);
    if (time === undefined) continue;
    if (isAlive(claim, (modified(folder, own) ?? time) - time)) return claim;
    fs.rmSync(join(folder, claim), { force: true });
  }
  return undefined;
}

function makeClaim(folder: string, name: string): string {
  const claim = `${name}.${OWNER}.${randomBytes(4).toString('hex')}`;
  fs.closeSync(fs.openSync(join(folder, claim), 'wx', 0o600));
  return claim;
}

function keepClaim(path: string): Release {
  const heartbeat = setInterval(() => fs.truncate(path, () => {}), HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    fs.rmSync(path, { force: true });
  };
}

/** Takes a lock that any number may hold at once. */
export function shareLock(folder: string, name: string): Release {
  return keepClaim(join(folder, makeClaim(folder, name)));
}

/** Whether a living process has a share of the lock. Two must not ask at once, as each would see the other's claim. */
export function isShared(folder: string, name: string): boolean {
  if (!fs.readdirSync(folder).some((claim) => claim.startsWith(`${name}.`))) return false;
  const claim = makeClaim(folder, name);
  try {
    return rival(folder, name, claim) !== undefined;
  } finally {
    fs.unlinkSync(join(folder, claim));
  }
}

/** The name under which those who found a lock taken leave a claim, until they have it. */
const queueOf = (name: string) => `waiting-${name}`;

/** Each contender makes a file named after itself, and then looks for others. */
function tryLock(folder: string, name: string, givesWay: boolean) {
  const claim = makeClaim(folder, name);
  const claims = fs.readdirSync(folder);
  const holder = rival(folder, name, claim, claims);
  const isOthersTurn = holder === undefined && givesWay && rival(folder, queueOf(name), claim, claims) !== undefined;
  if (holder === undefined && !isOthersTurn) return { release: keepClaim(join(folder, claim)) };
  fs.unlinkSync(join(folder, claim));
  return { holder };
}

function heldTooLong(name: string, holder: string): TempodexError {
  return new TempodexError('busy', `Process ${holder.split('.')[2]} has held the ${name} lock for 15 minutes.`, {
    hint: 'Let it finish, or stop it, and try again.',
  });
}

/**
 * Takes a lock across processes. A contender holds the lock if its claim is the only one, and otherwise withdraws and
 * tries again. No name is used twice, so removing a dead process's claim can never remove a live one, which is the race
 * in breaking a single lock file.
 *
 * A newcomer first gives way to those who are waiting. Otherwise an import, which asks again as soon as it has let go,
 * would keep a phone out until its end.
 */
export async function acquireLock(folder: string, name: string, onWait?: (name: string) => void): Promise<Release> {
  const began = performance.now();
  let leaveQueue: Release | undefined;
  let mentioned = false;
  try {
    for (let pause = 1; ; pause = Math.min(pause * 2, mentioned ? 40 : 10)) {
      const waited = performance.now() - began;
      const { release, holder } = tryLock(folder, name, !leaveQueue && waited < GIVE_WAY_MS);
      if (release) return release;
      if (holder !== undefined) leaveQueue ??= shareLock(folder, queueOf(name));
      if (holder !== undefined && waited > GIVE_UP_AFTER_MS) throw heldTooLong(name, holder);
      if (waited > MENTION_AFTER_MS && !mentioned) {
        mentioned = true;
        onWait?.(name);
      }
      await sleep(pause * (0.5 + Math.random()));
    }
  } finally {
    leaveQueue?.();
  }
}

/** The id of a process that holds or is taking the lock. It changes nothing. */
export function lockHolder(folder: string, name: string): number | undefined {
  const claims = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  const claim = claims.find((other) => {
    const time = other.startsWith(`${name}.`) ? modified(folder, other) : undefined;
    return time !== undefined && isAlive(other, Date.now() - time);
  });
  return claim === undefined ? undefined : Number(claim.split('.')[2]);
}
