// The routes that carry out operations, as data. The server and the OpenAPI document are both made from it.
import { OPERATIONS } from '../../../operations/catalogue.js';
import { type JsonSchema, jsonSchemaOf } from '../input.js';
import type { CallName } from '../types.js';
import { CALL_NAMES, givesList } from './offers.js';
import { PAGING } from './paging.js';

export const LINES_TYPE = 'application/x-ndjson';

export interface Route {
  readonly method: 'GET' | 'POST' | 'DELETE';
  /** A `:who` in it gives that member of the input. */
  readonly path: string;
  readonly operation: CallName;
}

export const ROUTES: readonly Route[] = [
  { method: 'GET', path: '/contacts', operation: 'people' },
  { method: 'GET', path: '/contacts/:who', operation: 'person' },
  { method: 'DELETE', path: '/contacts/:who', operation: 'deleteContacts' },
  ...CALL_NAMES.flatMap((operation) =>
    (OPERATIONS[operation].writes ? (['POST'] as const) : (['GET', 'POST'] as const)).map((method) => ({
      method,
      path: `/${operation}`,
      operation,
    })),
  ),
];

/** An operation's input as JSON Schema, with a list's `limit` and `cursor`. */
export function inputSchemaOf(name: CallName): JsonSchema {
  const schema = jsonSchemaOf(OPERATIONS[name].apiInput);
  const paging = givesList(name) ? jsonSchemaOf(PAGING).properties : {};
  return { ...schema, properties: { ...schema.properties, ...paging } };
}
