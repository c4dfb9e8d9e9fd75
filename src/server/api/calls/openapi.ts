// The OpenAPI document. Its inputs are the very schemas that check the requests.
import { createRequire } from 'node:module';
import { STATUSES } from '../errors.js';
import { type JsonSchema, jsonSchemaOf } from '../input.js';
import { givesList, needOf } from './offers.js';
import { RESULT_SCHEMAS } from './result-schemas.js';
import { inputSchemaOf, LINES_TYPE, ROUTES, type Route } from './routes.js';

const TEXT = { type: 'string' } as const;
const TEXT_OR_NULL = { type: ['string', 'null'] };
const listOf = (items: object) => ({ type: 'array', items });
const objectOf = (properties: object) => ({ type: 'object', properties, required: Object.keys(properties) });
const named = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object) => ({ 'application/json': { schema } });
const inPath = (name: string) => ({ name, in: 'path', required: true, schema: TEXT });

const SCHEMAS = {
  List: objectOf({ items: listOf({}), next: TEXT_OR_NULL }),
  Error: objectOf({
    code: { ...TEXT, enum: Object.keys(STATUSES) },
    message: TEXT,
    hint: TEXT_OR_NULL,
    details: listOf(TEXT),
    next: listOf(objectOf({ operation: TEXT, input: { type: 'object' }, needs: listOf(TEXT) })),
  }),
};

function answering(description: string, content: object) {
  const error = { description: 'An error.', content: json(objectOf({ error: named('Error') })) };
  return { responses: { 200: { description, content }, default: error } };
}

function answerOf({ operation }: Route) {
  if (operation === 'export') return answering('The file.', { '*/*': {} });
  const known = RESULT_SCHEMAS[operation];
  const { $schema: _dialect, ...one }: JsonSchema = known ? jsonSchemaOf(known) : {};
  const result = givesList(operation)
    ? objectOf({ items: listOf(one), next: TEXT_OR_NULL })
    : { type: 'object', ...one };
  return answering(`What the library's \`${operation}\` gives.`, { ...json(result), [LINES_TYPE]: {} });
}

function requestOf({ method, path, operation }: Route) {
  const { $schema: _dialect, ...schema }: JsonSchema = inputSchemaOf(operation);
  const { properties = {}, required = [] } = schema;
  if (method === 'POST') return { requestBody: { required: required.length > 0, content: json(schema) } };
  const parameters = Object.entries(properties).map(([name, member]) =>
    path.includes(`:${name}`) ? inPath(name) : { name, in: 'query', required: required.includes(name), schema: member },
  );
  return { parameters };
}

function operationOf(route: Route) {
  const { method, path, operation } = route;
  const { role, session } = needOf(operation);
  const isOwnPath = path === `/${operation}`;
  const stem = isOwnPath ? operation : path.includes(':') ? 'contact' : 'contacts';
  return {
    operationId:
      method === 'POST' ? operation : `${method.toLowerCase()}${stem.charAt(0).toUpperCase()}${stem.slice(1)}`,
    summary: operation.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`),
    description: `It needs at least the role ${role}.`,
    ...(session && { security: [{ session: [] }] }),
    ...requestOf(route),
    ...answerOf(route),
  };
}

const plain = (operationId: string, summary: string, content: object = json({ type: 'object' })) => ({
  operationId,
  summary,
  ...answering('Done.', content),
});

const OTHER_PATHS = {
  '/session': {
    get: plain('getSession', 'who is calling'),
    post: {
      ...plain('startSession', "trade a one-time link for a cookie, or move to another of one's workspaces"),
      security: [],
      requestBody: {
        required: true,
        content: json({ oneOf: [objectOf({ link: TEXT }), objectOf({ workspace: TEXT })] }),
      },
    },
    delete: plain('signOut', 'end this session'),
  },
  '/workspaces': { get: plain('getWorkspaces', "the member's workspaces", json(named('List'))) },
  '/sign-in': { get: { ...plain('getSignIn', 'whether there is a sign-in provider'), security: [] } },
  '/events': { get: plain('getEvents', 'be told of changes', { 'text/event-stream': {} }) },
  '/photos/{name}': { get: { ...plain('getPhoto', 'a photo', { '*/*': {} }), parameters: [inPath('name')] } },
  '/backup': { get: plain('getBackup', 'a backup file', { 'application/octet-stream': {} }) },
};

/** `root` is the path under which a proxy has put the server. */
export function openApiOf(root: string, cookieName: string): object {
  const paths: Record<string, object> = {};
  for (const route of ROUTES) {
    const path = route.path.replace(/:(\w+)/, '{$1}');
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operationOf(route) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'tempodex', version: createRequire(import.meta.url)('tempodex/package.json').version },
    servers: [{ url: `${root}api/v1` }],
    security: [{ token: [] }, { session: [] }],
    paths: { ...paths, ...OTHER_PATHS },
    components: {
      schemas: SCHEMAS,
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer' },
        session: { type: 'apiKey', in: 'cookie', name: cookieName },
      },
    },
  };
}
