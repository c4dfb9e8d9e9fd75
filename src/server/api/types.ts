// The API as its callers see it. The page imports this file, and nothing else of the server.
import type * as z from 'zod';
import type { ErrorCode } from '../../base/errors.js';
import type { NextStep } from '../../base/next-step.js';
import type { Role } from '../../operations/access/results.js';
import type { OPERATIONS, ResultOf } from '../../operations/catalogue.js';
import type { InputOf, OperationName } from '../../operations/inputs.js';
import type { Day } from '../../schema/day.js';

export type { ColumnMapping, ExportFormat, ImportResult, TableMapping } from '../../formats/types.js';
export type * from '../../operations/access/results.js';
export type * from '../../operations/books/results.js';
export type * from '../../operations/browsing/results.js';
export type * from '../../operations/contacts/results.js';
export type * from '../../operations/devices/results.js';
export type * from '../../operations/forms/results.js';
export type * from '../../operations/log/results.js';
export type * from '../../operations/remotes/results.js';
export type * from '../../operations/results.js';
export type * from '../../operations/sync/results.js';
export type { InputOf, NextStep, ResultOf };

/** Part of a list. `next` is the `cursor` that gives the following part. */
export interface List<Item> {
  readonly items: readonly Item[];
  readonly next: string | null;
}

export interface Paging {
  readonly limit?: number | undefined;
  readonly cursor?: string | undefined;
}

type SchemaOf<Name extends OperationName> = (typeof OPERATIONS)[Name]['apiInput'];

/** The operations that the API offers. */
export type CallName = { [Name in OperationName]: SchemaOf<Name> extends undefined ? never : Name }[OperationName];

type SentInput<Name extends CallName> =
  unknown extends z.input<SchemaOf<Name>> ? InputOf<Name> : z.input<SchemaOf<Name>>;

/** What `POST /api/v1/NAME` takes and gives. */
export type Calls = {
  readonly [Name in CallName]: ResultOf<Name> extends readonly (infer Item)[]
    ? {
        readonly input: (string extends keyof SentInput<Name> ? unknown : SentInput<Name>) & Paging;
        readonly result: List<Item>;
      }
    : { readonly input: SentInput<Name>; readonly result: ResultOf<Name> extends object ? ResultOf<Name> : object };
};

export type ApiErrorCode =
  | ErrorCode
  | 'unauthorized'
  | 'forbidden'
  | 'wrong-host'
  | 'wrong-method'
  | 'wrong-type'
  | 'too-large'
  | 'too-many'
  | 'internal';

export interface ApiError {
  readonly code: ApiErrorCode;
  readonly message: string;
  readonly hint: string | null;
  readonly details: readonly string[];
  /** The operations that would get past it. */
  readonly next: readonly NextStep[];
}

export interface Progress {
  /** The remote, or nothing for an import. */
  readonly remote: string | null;
  readonly label: string;
  readonly done: number;
  readonly total: number | null;
}

/** One line of an answer in `application/x-ndjson`. The last has the result or the error, and an empty one nothing. */
export interface StreamLine<Result = unknown> {
  readonly progress?: Progress;
  readonly result?: Result;
  readonly error?: ApiError;
}

/** Who is asking, and of which workspace. */
export interface SessionInfo {
  /** The session's id. A token has none. */
  readonly id: string | null;
  readonly role: Role;
  readonly member: string | null;
  readonly workspace: string;
  readonly today: Day;
  readonly timeZone: string;
}

/** One of the workspaces of the member who is signed in. */
export interface OwnWorkspace {
  readonly name: string;
  readonly role: Role;
}
