import { type Command, Option } from 'commander';
import { TempodexError } from '../base/errors.js';
import { type Bound, stated } from '../history/facts/fact.js';
import { read } from '../history/v1/members.js';
import { atprotoItems, parseDid } from '../operations/editing/atproto.js';
import { resolveDid, systemNetwork } from '../operations/editing/did.js';
import type { EditRequest } from '../operations/editing/edit.js';
import { parseField } from '../operations/editing/fields.js';
import type { Selector } from '../operations/editing/selection.js';
import type { TypedValue } from '../operations/editing/values.js';
import type { Details } from '../osid/details.js';
import { ValidationError } from '../schema/values/validation-error.js';
import { parseDay } from './arguments.js';

/** The fields that have an option of their name. The others are reached through `--set`. */
const VALUE_OPTIONS: readonly (readonly [field: string, argument: string, description: string])[] = [
  ['email', 'address', 'an email address'],
  ['phone', 'number', 'a phone number, with + and its calling code or as dialled in the configured region'],
  ['address', 'address', 'a postal address: "STREET, CITY, ZIP, COUNTRY-CODE"'],
  ['url', 'url', 'a web page'],
  ['org', 'name', 'the organisation'],
  ['department', 'name', 'the department there'],
  ['title', 'title', 'the job title'],
  ['nickname', 'name', 'another name'],
  ['birthday', 'date', 'YYYY-MM-DD, or MM-DD without a year'],
  ['note', 'text', 'the note'],
  ['category', 'name', 'a category, or group'],
  ['photo', 'file|url', 'a JPEG, PNG or GIF file, or the address of a picture'],
  ['service', 'url', 'a profile on a service, such as https://github.com/ada'],
  ['feed', 'url', 'a feed'],
  ['orcid', 'id', 'the ORCID iD'],
  ['atproto', 'handle', 'the AT Protocol identity'],
];
const SINGLE = ['name', 'name-parts', 'org', 'department', 'title', 'birthday', 'note', 'photo', 'orcid', 'atproto'];

export interface ValueOptions {
  readonly from?: Bound | 'none';
  readonly until?: Bound | 'none';
  readonly did?: string;
  readonly resolveDid?: true;
  readonly end?: readonly Selector[];
  readonly remove?: readonly Selector[];
  readonly json?: true;
}

const usage = (message: string, hint: string) => new TempodexError('usage', message, { hint });

export function parseSelector(typed: string): Selector {
  const [, field = '', text] = /^([^=]*)(?:=(.*))?$/s.exec(typed) ?? [];
  return { field: parseField(field.trim()), text };
}

function parseAssignment(typed: string): TypedValue {
  const { field, text } = parseSelector(typed);
  if (text === undefined) throw usage(`--set ${typed} has no value.`, 'Write it as --set FIELD=VALUE.');
  return { field, text };
}

const parseBound = (text: string) => (text === 'none' ? text : stated(parseDay(text)));

/** Adds the options that set values. The list that it returns fills, in the order typed, as they are parsed. */
export function withValueOptions(command: Command, first: typeof VALUE_OPTIONS = []): readonly TypedValue[] {
  const values: TypedValue[] = [];
  const addValue = (value: TypedValue) => {
    if (SINGLE.includes(value.field) && values.some(({ field }) => field === value.field)) {
      throw usage(`A contact has one ${value.field} at a time.`, 'Give each in a command of its own, with its dates.');
    }
    values.push(value);
  };
  const qualify = (option: string, detailsOf: (text: string, value: TypedValue) => Details) =>
    command.on(`option:${option}`, (text: string) => {
      const value = values.pop();
      if (!value)
        throw usage(
          `--${option} describes the value before it, and there is none.`,
          'Write it as in: --email ada@example.org --type work',
        );
      values.push({ ...value, ...detailsOf(text, value) });
    });
  command.optionsGroup('Values:');
  for (const [field, argument, description] of [...first, ...VALUE_OPTIONS]) {
    command.option(`--${field} <${argument}>`, description).on(`option:${field}`, (text) => addValue({ field, text }));
  }
  command
    .option('--set <field=value>', 'any other field or vCard property: role=Chair, X-SHOE-SIZE=39')
    .on('option:set', (typed) => addValue(parseAssignment(typed)))
    .option('--did <did>', "the AT Protocol identity's DID")
    .addOption(new Option('--resolve-did', "look the DID up, in DNS and then at the handle's host").conflicts('did'))
    .optionsGroup('About the value just before:')
    .option('--type <types>', "work, home, cell…; a service's kind; atom, rss or json; bluesky or tangled")
    .option('--label <text>', "its label, or a feed's name")
    .option('--preferred', 'it is the one to use')
    .option('--username <name>', "the account's name on a service")
    .optionsGroup('Dates, for all the values given:')
    .option('--from <date>', 'the first day on which they hold, past or future; "none" if it is not known', parseBound)
    .option('--until <date>', 'the first day on which they no longer hold; "none" for no end', parseBound);
  qualify('type', (text, { types = [] }) => ({
    types: [
      ...types,
      ...text
        .split(',')
        .map((type) => type.trim())
        .filter(Boolean),
    ],
  }));
  qualify('label', (label) => ({ label }));
  qualify('preferred', () => ({ preferred: true }));
  qualify('username', (username) => ({ username }));
  return values;
}

async function identityOf(
  values: readonly TypedValue[],
  options: ValueOptions,
  known: () => Promise<string | undefined>,
) {
  if (options.did === undefined && !options.resolveDid) return undefined;
  const typed = values.find(({ field }) => field === 'atproto');
  const handle = (typed ? read(atprotoItems(typed.text)[0], 'identity') : await known())?.toLowerCase();
  if (!handle) throw usage('A DID belongs to an AT Protocol handle, and there is none.', 'Add --atproto HANDLE.');
  return {
    handle,
    did: options.did === undefined ? await resolveDid(handle, await systemNetwork()) : parseDid(options.did),
  };
}

/** What the options ask for. This may wait for the network, so it is not for use within a transaction. */
export async function requestOf(
  values: readonly TypedValue[],
  options: ValueOptions,
  knownHandle: () => Promise<string | undefined>,
): Promise<EditRequest> {
  const { end: ends = [], remove: removals = [] } = options;
  const [from, until] = [options.from, options.until].map((bound) => (bound === 'none' ? null : bound));
  if ((options.from || options.until) && values.length + ends.length + removals.length === 0) {
    throw usage(
      '--from and --until date the values that are given with them, and none is.',
      'Name the value to date, as in: --email ada@example.org --from 2019',
    );
  }
  return { values, ends, removals, dates: { from, until }, identity: await identityOf(values, options, knownHandle) };
}

/** A wrong value in an option is wrong usage. */
export function asUsage(error: unknown): never {
  throw error instanceof ValidationError
    ? new TempodexError('usage', error.message, { hint: error.hint, cause: error })
    : error;
}
