import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { messageOf, TempodexError } from '../../base/errors.js';
import { Refusal } from '../http/http.js';
import type { ApiContext, ApiServer } from './context.js';
import type { ApiError, ApiErrorCode } from './types.js';

export const STATUSES: Readonly<Record<ApiErrorCode, ContentfulStatusCode>> = {
  usage: 400,
  unauthorized: 401,
  forbidden: 403,
  'wrong-host': 403,
  'not-found': 404,
  'wrong-method': 405,
  ambiguous: 409,
  stale: 409,
  'too-large': 413,
  'wrong-type': 415,
  'invalid-input': 422,
  config: 422,
  // It is a remote that refused the login. 401 would say that the caller's own has ended.
  login: 422,
  'too-many': 429,
  internal: 500,
  network: 502,
  remote: 502,
  store: 503,
  busy: 503,
  quota: 507,
};

/** A request that the API itself turns down. */
export class ApiRefusal extends Error {
  constructor(
    readonly code: ApiErrorCode,
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

export const statusOf = ({ code }: ApiError) => STATUSES[code];

function apiErrorOf(error: unknown): ApiError {
  const plain = (code: ApiErrorCode, message: string, hint?: string) => ({
    code,
    message,
    hint: hint ?? null,
    details: [],
    next: [],
  });
  if (error instanceof TempodexError)
    return { ...plain(error.code, error.message, error.hint), details: error.details, next: error.next };
  if (error instanceof ApiRefusal) return plain(error.code, error.message, error.hint);
  if (error instanceof Refusal)
    return plain(error.status === 413 ? 'too-large' : error.status === 415 ? 'wrong-type' : 'usage', error.message);
  return plain('internal', 'The server failed.', "The daemon's log says why.");
}

/** An error as the caller is told it. One that is the server's own fault also goes to its log. */
export function reported({ req, var: { caller } }: ApiContext, { onEvent }: ApiServer, error: unknown): ApiError {
  const told = apiErrorOf(error);
  if (told.code !== 'store' && told.code !== 'internal') return told;
  onEvent({ level: 'error', message: `A ${req.method} request to the API failed: ${messageOf(error)}` });
  // The store's message may name the server's files or its database, which only the machine's own user may know.
  const isOperator = caller !== undefined && caller.workspace.member === undefined && !caller.workspace.isGuest;
  if (isOperator || told.code === 'internal') return told;
  return { ...apiErrorOf(undefined), code: 'store', message: 'The contacts cannot be reached at the moment.' };
}
