import { TempodexError } from '../../base/errors.js';
import { stated } from '../../history/facts/fact.js';
import { read } from '../../history/v1/members.js';
import { parseDay } from '../arguments.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import { atprotoItems, parseDid } from './atproto.js';
import { resolveDid, systemNetwork } from './did.js';
import type { EditRequest } from './edit.js';
import { parseField } from './fields.js';
import type { TypedValue } from './values.js';

type Changes = Omit<InputOf<'editContact'>, 'who'>;

const SINGLE = ['name', 'name-parts', 'org', 'department', 'title', 'birthday', 'note', 'photo', 'orcid', 'atproto'];

const usage = (message: string, hint: string) => new TempodexError('usage', message, { hint });

/** Reads a value or a selector. */
function typed<Given extends { field: string; value?: string | undefined }>({ field, value, ...details }: Given) {
  return { ...details, field: parseField(field.trim()), text: value as Given['value'] };
}

export const boundOf = (day: string | null | undefined) => (typeof day === 'string' ? stated(parseDay(day)) : day);

async function identityOf(
  { isGuest }: Workspace,
  values: readonly TypedValue[],
  changes: Changes,
  known: () => Promise<string | undefined>,
) {
  if (changes.did === undefined && !changes.resolveDid) return undefined;
  const given = values.find(({ field }) => field === 'atproto');
  const handle = (given ? read(atprotoItems(given.text)[0], 'identity') : await known())?.toLowerCase();
  if (!handle) throw usage('A DID belongs to an AT Protocol handle, and there is none.', 'Add --atproto HANDLE.');
  return {
    handle,
    did:
      changes.did === undefined
        ? await resolveDid(handle, await systemNetwork({ isDnsOnly: isGuest }))
        : parseDid(changes.did),
  };
}

/** What an input asks of a contact. This may wait for the network, so it is not for use within a transaction. */
export async function requestOf(
  workspace: Workspace,
  changes: Changes,
  knownHandle: () => Promise<string | undefined>,
): Promise<EditRequest> {
  const values = changes.values?.map(typed) ?? [];
  const ends = changes.end?.map(typed) ?? [];
  const removals = changes.remove?.map(typed) ?? [];
  const dates = { from: boundOf(changes.from), until: boundOf(changes.until) };
  const repeated = SINGLE.find((single) => values.filter(({ field }) => field === single).length > 1);
  if (repeated) {
    throw usage(`A contact has one ${repeated} at a time.`, 'Give each in a command of its own, with its dates.');
  }
  const isDated = dates.from !== undefined || dates.until !== undefined;
  if (isDated && values.length + ends.length + removals.length === 0) {
    throw usage(
      '--from and --until date the values that are given with them, and none is.',
      'Name the value to date, as in: --email ada@example.org --from 2019',
    );
  }
  return { values, ends, removals, dates, identity: await identityOf(workspace, values, changes, knownHandle) };
}
