// The page is entered by a link that works once. Opening it starts a session, whose secret the browser keeps.
import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { Instant } from '../../schema/day.js';
import { hashOf } from '../../sides/devices/passwords.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import { isCallers } from './ownership.js';
import type { Session } from './results.js';
import { newSecret } from './secrets.js';
import { allOf, deleteExpired, later, PAGE_LINKS, SESSIONS, type StoredSession } from './tables.js';

const DAY_MS = 24 * 60 * 60_000;
export const LINK_MINUTES = 15;
/** How long a session lasts without being used. */
const SESSION_MS = 90 * DAY_MS;

const idOf = (hash: string) => hash.slice(0, 8);

function sessionOf(hash: string, { browser, startedAt, expiresAt, member }: StoredSession): Session {
  return { id: idOf(hash), browser, startedAt, expiresAt, member: member ?? null };
}

export function createLink(workspace: Workspace): Promise<{ readonly secret: string; readonly expiresAt: Instant }> {
  const secret = newSecret(workspace);
  return workspace.tree.write({ kind: 'edit' }, async ({ data, moment }) => {
    const expiresAt = later(moment.now, LINK_MINUTES * 60_000);
    await deleteExpired(data, PAGE_LINKS, moment.now);
    data.put(PAGE_LINKS, hashOf(secret), { expiresAt });
    return { secret, expiresAt };
  });
}

/** Gives the new session's secret. */
export async function startSession(
  workspace: Workspace,
  { data, moment: { now } }: Writer,
  holder: Pick<StoredSession, 'browser' | 'member'>,
): Promise<string> {
  const secret = newSecret(workspace);
  await deleteExpired(data, SESSIONS, now);
  data.put(SESSIONS, hashOf(secret), { ...holder, startedAt: now, expiresAt: later(now, SESSION_MS) });
  return secret;
}

/** Spends a link on a session, and gives its secret. Nothing if the link is unknown, spent or too old. */
export async function openLink(workspace: Workspace, link: string, browser: string): Promise<string | undefined> {
  const [{ tree }, key] = [workspace, hashOf(link)];
  // A stranger's guess must not cost a write lock.
  if (!(await tree.read(({ data }) => data.get(PAGE_LINKS, key)))) return undefined;
  return tree.write({ kind: 'edit' }, async (writer) => {
    const found = await writer.data.get(PAGE_LINKS, key);
    if (!found || found.expiresAt <= writer.moment.now) return undefined;
    writer.data.delete(PAGE_LINKS, key);
    return startSession(workspace, writer, { browser });
  });
}

/** The live session that has this secret. Its end is moved on at most once a day, so that reading seldom writes. */
export async function findSession({ tree }: Workspace, secret: string): Promise<Session | undefined> {
  const key = hashOf(secret);
  const session = await tree.read(({ data }) => data.get(SESSIONS, key));
  const { now } = tree.moment();
  if (!session || session.expiresAt <= now) return undefined;
  if (session.expiresAt < later(now, SESSION_MS - DAY_MS)) {
    const renewal = tree.write({ kind: 'edit' }, async ({ data }) => {
      if (await data.get(SESSIONS, key)) data.put(SESSIONS, key, { ...session, expiresAt: later(now, SESSION_MS) });
    });
    // A full disk must not keep anyone from reading their contacts.
    await renewal.catch(() => {});
  }
  return sessionOf(key, session);
}

/** The latest first. */
export function sessions(workspace: Workspace): Promise<Session[]> {
  return workspace.tree.read(async ({ data, moment }) =>
    (await allOf(data, SESSIONS))
      .filter((session) => session.expiresAt > moment.now && isCallers(workspace, session))
      .map((session) => sessionOf(session.key, session))
      .sort((a, b) => b.startedAt.localeCompare(a.startedAt)),
  );
}

export async function endSessions(
  workspace: Workspace,
  { ids = [], all = false }: InputOf<'endSessions'>,
): Promise<{ readonly ended: readonly string[] }> {
  const hint = advise`${step('sessions')} shows the sessions there are.`;
  const namesSome = ids.length > 0;
  if (all === namesSome) throw new TempodexError('usage', 'Either name the sessions to end, or end all.', { hint });
  return workspace.tree.write({ kind: 'edit' }, async ({ data }) => {
    const keys = (await allOf(data, SESSIONS)).filter((one) => isCallers(workspace, one)).map(({ key }) => key);
    const unknown = ids.find((id) => !keys.map(idOf).includes(id));
    if (unknown !== undefined)
      throw new TempodexError('usage', `There is no session ${JSON.stringify(unknown)}.`, { hint });
    const ending = keys.filter((key) => all || ids.includes(idOf(key)));
    for (const key of ending) data.delete(SESSIONS, key);
    // Whoever ends them all means to let nobody back in.
    if (all && isCallers(workspace, {})) data.clear(PAGE_LINKS);
    return { ended: ending.map(idOf) };
  });
}
