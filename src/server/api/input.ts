// Turns a request into an operation's input, which the catalogue then checks.
import * as z from 'zod';
import { readBody } from '../http/http.js';
import type { ApiContext } from './context.js';
import { ApiRefusal } from './errors.js';

export type Input = Readonly<Record<string, unknown>>;

/** An empty body is an empty input. */
export async function bodyOf({ env, req }: ApiContext, limit: number): Promise<Input> {
  const body = await readBody({ request: env.incoming, response: env.outgoing }, limit);
  if (body.length === 0) return {};
  // A form on another site cannot send this type.
  if (!/^application\/json\s*(?:;|$)/i.test(req.header('Content-Type') ?? ''))
    throw new ApiRefusal('wrong-type', 'The body must be JSON.', 'Send it with "Content-Type: application/json".');
  let input: unknown;
  try {
    input = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body));
  } catch {
    // The parser's own message quotes the text, which may hold a password.
    throw new ApiRefusal('usage', 'The body is not valid JSON in UTF-8.');
  }
  if (typeof input === 'object' && input !== null && !Array.isArray(input)) return input as Input;
  throw new ApiRefusal('usage', 'The body must be a JSON object.');
}

export type JsonSchema = z.core.JSONSchema.BaseSchema;

export const jsonSchemaOf = (schema: z.ZodType): JsonSchema => z.toJSONSchema(schema, { io: 'input' });

/** What cannot be read as its type stays text, for the schema to refuse. */
function typed(texts: readonly string[], type: unknown): unknown {
  const [text = '', ...others] = texts;
  if (type === 'array' || others.length > 0) return texts;
  if (type === 'integer' && /^-?\d+$/.test(text)) return Number(text);
  if (type === 'boolean' && ['', 'true', 'false'].includes(text)) return text !== 'false';
  return text;
}

/** The query's parameters, with the types that the schema gives them. A list is a repeated parameter. */
export function queryOf({ req }: ApiContext, { properties = {} }: JsonSchema): Input {
  return Object.fromEntries(
    Object.entries(req.queries()).map(([name, texts]) => {
      const member = properties[name];
      return [name, typed(texts, typeof member === 'object' ? member.type : undefined)];
    }),
  );
}
