import * as z from 'zod';
import { TempodexError } from '../base/errors.js';
import { type Contact, makeContact, VERSION, withoutUnset } from './contact.js';
import { parseDateString } from './day.js';
import {
  CONTACT_KINDS,
  EMAIL_TYPES,
  FEED_TYPES,
  parseContactKind,
  parseEmailType,
  parseFeedType,
  parseServiceKind,
} from './kinds.js';
import type { Range } from './temporal.js';

function expecting(what: string): { error: (issue: { input?: unknown }) => string } {
  return { error: ({ input }) => (input === undefined || input === null ? 'is missing' : `must be ${what}`) };
}

// YAML reads a bare key as null, which is how Sortal writes an empty list.
function optional<Value>(schema: z.ZodType<Value>) {
  return schema.nullish().transform((value) => value ?? undefined);
}

function list<Entry>(entry: z.ZodType<Entry>) {
  return z
    .array(entry, expecting('a list'))
    .nullish()
    .transform((entries) => entries ?? []);
}

// Strict, because to skip a member that we do not know would be to lose it in silence.
function object<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.strictObject(shape, expecting('an object'));
}

/** Text that `parse` accepts. YAML reads a year alone as a number, so a number counts as its digits. */
function parsed<Value>(parse: (text: string) => Value | undefined, what: string) {
  return z.union([z.string(), z.number()], expecting(what)).transform((input, context) => {
    const value = parse(String(input));
    if (value !== undefined) return value;
    context.addIssue({ code: 'custom', message: `must be ${what}, not ${JSON.stringify(input)}` });
    return z.NEVER;
  });
}

const text = z.string(expecting('text'));
const optionalText = optional(text);
const day = optional(parsed(parseDateString, 'a real date written YYYY, YYYY-MM or YYYY-MM-DD'));
const range = optional(object({ from: day, until: day }));

const contactSchema = object({
  version: z.literal(VERSION, expecting(String(VERSION))),
  kind: optional(parsed(parseContactKind, CONTACT_KINDS.join(' or '))),
  handle: text.min(1, 'is empty'),
  names: list(text),
  emails: list(
    object({
      address: text,
      type: optional(parsed(parseEmailType, `one of ${EMAIL_TYPES.join(', ')}`)),
      range,
      note: optionalText,
    }),
  ),
  organizations: list(
    object({
      name: text,
      title: optionalText,
      department: optionalText,
      range,
      email: optionalText,
      url: optionalText,
      address: optionalText,
    }),
  ),
  urls: list(object({ url: text, label: optionalText, range })),
  services: list(
    object({
      url: text,
      kind: optional(text.transform(parseServiceKind)),
      handle: optionalText,
      label: optionalText,
      range,
      primary: optional(z.boolean(expecting('true or false'))).transform((primary) => primary ?? false),
    }),
  ),
  icon: optionalText,
  thumbnail: optionalText,
  orcid: optionalText,
  feeds: z
    .array(
      object({
        type: parsed(parseFeedType, `one of ${FEED_TYPES.join(', ')}`),
        url: text,
        name: optionalText,
        hint: optionalText,
      }),
      expecting('a list'),
    )
    .nullable()
    .transform((feeds) => feeds ?? [])
    .optional(),
  atproto: optional(object({ handle: text, did: optionalText, services: list(object({ type: text, url: text })) })),
});

function describeIssue(issue: z.core.$ZodIssue): string {
  if (issue.code !== 'unrecognized_keys') return `${z.core.toDotPath(issue.path) || 'it'} ${issue.message}`;
  return issue.keys.map((key) => `${z.core.toDotPath([...issue.path, key])} is not a member of V1`).join('; ');
}

/** Reads a contact from parsed JSON or YAML. The error names each member that is wrong. */
export function decodeContact(input: unknown): Contact {
  const result = contactSchema.safeParse(input);
  if (result.success) return encodeContact(makeContact(result.data));
  const handle = z.object({ handle: text.min(1) }).safeParse(input).data?.handle;
  const subject = handle === undefined ? 'This' : JSON.stringify(handle);
  const problems = result.error.issues.slice(0, 5).map(describeIssue).join('; ');
  throw new TempodexError('invalid-input', `${subject} is not a valid V1 contact: ${problems}.`, {
    hint: 'Correct it and try again; docs/reference/schema.md lists the members.',
    cause: result.error,
  });
}

function encodeRange(range: Range | undefined): Range | undefined {
  return range && withoutUnset({ from: range.from, until: range.until });
}

/** The contact with its members in wire order and none unset, ready for `JSON.stringify` or a YAML writer. */
export function encodeContact(contact: Contact): Contact {
  const { atproto } = contact;
  return makeContact({
    ...contact,
    emails: contact.emails.map(({ address, type, range, note }) =>
      withoutUnset({ address, type, range: encodeRange(range), note }),
    ),
    organizations: contact.organizations.map(({ name, title, department, range, email, url, address }) =>
      withoutUnset({ name, title, department, range: encodeRange(range), email, url, address }),
    ),
    urls: contact.urls.map(({ url, label, range }) => withoutUnset({ url, label, range: encodeRange(range) })),
    services: contact.services.map(({ url, kind, handle, label, range, primary }) =>
      withoutUnset({ url, kind, handle, label, range: encodeRange(range), primary }),
    ),
    feeds: contact.feeds?.map(({ type, url, name, hint }) => withoutUnset({ type, url, name, hint })),
    atproto:
      atproto &&
      withoutUnset({
        handle: atproto.handle,
        did: atproto.did,
        services: atproto.services.map(({ type, url }) => ({ type, url })),
      }),
  });
}
