// The page's one way to the server.
import type { ApiError, Calls, List, OwnWorkspace, Progress, SessionInfo, StreamLine } from '../../server/api/types.js';

export type CallName = keyof Calls;
export type Input<Name extends CallName> = Calls[Name]['input'];
export type Result<Name extends CallName> = Calls[Name]['result'];

/** The most items that the API gives at once. */
export const LONGEST_LIST = 10_000;

/** This script is in /app/assets, perhaps under a path that a proxy gives. */
export const apiUrl = (path: string) => new URL(`../../api/v1/${path}`, import.meta.url).href;

export const photoUrl = (blob: string) => apiUrl(`photos/${encodeURIComponent(blob.replace(/^blobs\//, ''))}`);

type Told = Pick<ApiError, 'message'> & Partial<Pick<ApiError, 'hint' | 'details' | 'next'>> & { code: string };

/** What went wrong, in words for a person. */
export class Failure extends Error {
  constructor(readonly told: Told) {
    super(told.message);
  }
}

export function asFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  return new Failure({
    code: 'page',
    message: 'Something went wrong in this page.',
    hint: 'Reload it, and try again.',
  });
}

const unreachable = () =>
  new Failure({
    code: 'unreachable',
    message: 'tempodex does not answer.',
    hint: 'Check that it is still running, and that this device is online.',
  });

function refuse(): never {
  throw unreachable();
}

/** Tabs share a session, which another tab may move to another workspace. The server then refuses this one's calls. */
let shownWorkspace: string | undefined;

async function send(method: string, path: string, body?: unknown, accept = 'application/json'): Promise<Response> {
  const headers = {
    accept,
    ...(body !== undefined && { 'content-type': 'application/json' }),
    ...(shownWorkspace && { 'tempodex-workspace': shownWorkspace }),
  };
  const response = await fetch(apiUrl(path), { method, headers, body: JSON.stringify(body) }).catch(refuse);
  if (response.ok) return response;
  // A proxy's error page is no JSON.
  const { error } = await response.json().catch(refuse);
  throw error?.message ? new Failure(error) : unreachable();
}

export async function call<Name extends CallName>(name: Name, input: Input<Name>): Promise<Result<Name>> {
  return (await send('POST', name, input)).json().catch(refuse);
}

async function* linesOf(body: NonNullable<Response['body']>): AsyncGenerator<string> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (rest + piece.value).split('\n');
    rest = lines.pop() ?? '';
    yield* lines;
  }
}

/** `call` for long work. The answer keeps coming, so that no proxy gives up on it. */
export async function callWithProgress<Name extends CallName>(
  name: Name,
  input: Input<Name>,
  onProgress: (progress: Progress) => void = () => {},
): Promise<Result<Name>> {
  const { body } = await send('POST', name, input, 'application/x-ndjson');
  try {
    for await (const text of body ? linesOf(body) : []) {
      const line: StreamLine = JSON.parse(text);
      if ('result' in line) return line.result as Result<Name>;
      if ('error' in line && line.error) throw new Failure(line.error);
      if ('progress' in line && line.progress) onProgress(line.progress);
    }
  } catch (error) {
    if (error instanceof Failure) throw error;
  }
  throw unreachable();
}

/** It is fetched whole first, so that a failure is an error on the page and never half a file. */
export async function download(path: 'export' | 'backup', input?: unknown): Promise<void> {
  const response = await send(input ? 'POST' : 'GET', path, input, '*/*');
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await response.blob().catch(refuse));
  link.download = /filename="([^"]+)"/.exec(response.headers.get('content-disposition') ?? '')?.[1] ?? path;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function currentSession(): Promise<SessionInfo> {
  const session: SessionInfo = await (await send('GET', 'session')).json();
  shownWorkspace ??= session.workspace;
  return session;
}

export async function signIn(link: string): Promise<void> {
  await send('POST', 'session', { link });
  shownWorkspace = undefined;
}

/** Starts the page afresh, so that nothing of one workspace stays on it in another. */
export async function moveTo(workspace: string): Promise<void> {
  await send('POST', 'session', { workspace });
  location.assign(new URL('..', import.meta.url));
}

export const ownWorkspaces = async (): Promise<OwnWorkspace[]> =>
  (await (await send('GET', 'workspaces')).json()).items;
export const signOut = () => send('DELETE', 'session');
export const signInWays = async (): Promise<{ provider: boolean }> => (await send('GET', 'sign-in')).json();

type ListName = { [Name in CallName]: Result<Name> extends List<unknown> ? Name : never }[CallName];
type ItemOf<Name extends ListName> = Result<Name> extends List<infer Item> ? Item : never;

/** All parts of a list that takes no input. */
export async function wholeList<Name extends ListName>(name: Name): Promise<ItemOf<Name>[]> {
  const items: ItemOf<Name>[] = [];
  let cursor: string | undefined;
  do {
    const part: List<ItemOf<Name>> = await (await send('POST', name, { limit: LONGEST_LIST, cursor }))
      .json()
      .catch(refuse);
    items.push(...part.items);
    cursor = part.next ?? undefined;
  } while (cursor);
  return items;
}
