export type OsidErrorCode =
  | 'ALREADY_EXISTS'
  | 'ILLEGAL_STATE'
  | 'INVALID_ARGUMENT'
  | 'NOT_FOUND'
  | 'NULL_ARGUMENT'
  | 'OPERATION_FAILED'
  | 'PERMISSION_DENIED'
  | 'UNSUPPORTED';

/** What a session throws. The `cause` of an `OPERATION_FAILED` is the error that lay beneath it. */
export class OsidError extends Error {
  override readonly name = 'OsidError';

  constructor(
    readonly code: OsidErrorCode,
    message: string,
    options?: { cause: unknown },
  ) {
    super(message, options);
  }
}

/** Callers in JavaScript can pass anything. */
export function requireArguments(named: object): void {
  for (const [name, value] of Object.entries(named)) {
    if (value === null || value === undefined) throw new OsidError('NULL_ARGUMENT', `${name} is ${value}.`);
  }
}

export function notFound(what: string, id: string): OsidError {
  return new OsidError('NOT_FOUND', `There is no ${what} ${JSON.stringify(id)} in this view of the address book.`);
}
