import { type Command, Option } from 'commander';
import { TempodexError } from '../base/errors.js';
import { parseDay } from '../operations/arguments.js';
import type { InputOf } from '../operations/inputs.js';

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

export type GivenValue = NonNullable<InputOf<'editContact'>['values']>[number];
export type Selector = NonNullable<InputOf<'editContact'>['end']>[number];

export interface ValueOptions {
  readonly from?: string;
  readonly until?: string;
  readonly did?: string;
  readonly resolveDid?: true;
  readonly json?: true;
}

const usage = (message: string, hint: string) => new TempodexError('usage', message, { hint });

export function parseSelector(typed: string): Selector {
  const [, field = '', value] = /^([^=]*)(?:=(.*))?$/s.exec(typed) ?? [];
  return { field, value };
}

function parseAssignment(typed: string): GivenValue {
  const { field, value } = parseSelector(typed);
  if (value === undefined) throw usage(`--set ${typed} has no value.`, 'Write it as --set FIELD=VALUE.');
  return { field, value };
}

const parseBound = (text: string) => (text === 'none' ? text : parseDay(text));

/** Adds the options that set values. The list that it returns fills, in the order typed, as they are parsed. */
export function withValueOptions(command: Command, first: typeof VALUE_OPTIONS = []): readonly GivenValue[] {
  const values: GivenValue[] = [];
  const qualify = (option: string, detailsOf: (text: string, value: GivenValue) => Partial<GivenValue>) =>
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
    command
      .option(`--${field} <${argument}>`, description)
      .on(`option:${field}`, (text) => values.push({ field, value: text }));
  }
  command
    .option('--set <field=value>', 'any other field or vCard property: role=Chair, X-SHOE-SIZE=39')
    .on('option:set', (typed) => values.push(parseAssignment(typed)))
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

/** What these options ask for, as `addContact` and `editContact` take it. */
export function valuesInput(values: readonly GivenValue[], { from, until, did, resolveDid }: ValueOptions) {
  const bound = (day: string | undefined) => (day === 'none' ? null : day);
  return { values: values.length > 0 ? values : undefined, from: bound(from), until: bound(until), did, resolveDid };
}
