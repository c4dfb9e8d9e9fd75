import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { isSameAddress } from '../../books/search/search.js';
import { describe } from '../../history/facts/describe.js';
import { type Fact, holdsOn, neverHeld } from '../../history/facts/fact.js';
import { fold } from '../../history/facts/fold.js';
import { keyOf, nameOf } from '../../history/facts/key.js';
import type { Context } from '../../history/facts/properties.js';
import { fieldOf } from '../../history/v1/fields.js';
import { type Member, read } from '../../history/v1/members.js';
import { addressIdOf, addressKindOf, parseAddress } from '../../osid/address.js';
import type { Day } from '../../schema/day.js';
import { ValidationError } from '../../schema/values/validation-error.js';

/** `FIELD[=VALUE]`, as a person typed it. */
export interface Selector {
  readonly field: string;
  readonly text?: string | undefined;
}

/** What else a value of a field can be called by. */
const NICKNAMES = new Map<string, readonly Member[]>([
  ['org', ['name']],
  ['department', ['department']],
  ['service', ['kind', 'handle']],
  ['orcid', ['orcid']],
  ['feed', ['feed']],
  ['atproto', ['identity', 'type']],
]);

function isOfField(fact: Fact, field: string): boolean {
  if (field === 'department') return fact.property.name === 'ORG' && read(fact, 'department') !== undefined;
  if (field === 'orcid' || field === 'service') return fieldOf(fact) === field;
  return [describe(fact).field, fact.property.name, nameOf(fact)].includes(field);
}

function isSamePlace(fact: Fact, text: string, context: Context): boolean {
  try {
    return (
      addressKindOf(fact) === 'postal' &&
      addressIdOf(fact, context) === addressIdOf(parseAddress('postal', text, context), context)
    );
  } catch (error) {
    if (error instanceof ValidationError) return false;
    throw error;
  }
}

function hasValue(fact: Fact, { field, text = '' }: Selector, context: Context): boolean {
  const { value, label } = describe(fact);
  const names = [value, label, ...(NICKNAMES.get(field) ?? []).map((member) => read(fact, member))];
  return (
    names.some((name) => name !== undefined && fold(name) === fold(text)) ||
    isSameAddress(fact, text, context) ||
    isSamePlace(fact, text, context)
  );
}

function line(fact: Fact): string {
  const { value, label } = describe(fact);
  const notes = [label, fact.from && `from ${fact.from.day}`, fact.until && `until ${fact.until.day}`].filter(Boolean);
  return notes.length > 0 ? `${value} (${notes.join(', ')})` : value;
}

/**
 * The facts of the one value that a selector means: those that hold on the first of `days` on which any does. With
 * `orAnyDay`, failing that, the value's last spell.
 */
export function select(
  facts: readonly Fact[],
  selector: Selector,
  days: readonly Day[],
  orAnyDay: boolean,
  context: Context,
): Fact[] {
  const { field, text } = selector;
  const ofField = facts.filter((fact) => !neverHeld(fact) && isOfField(fact, field));
  const matching = text === undefined ? ofField : ofField.filter((fact) => hasValue(fact, selector, context));
  const held = days.map((day) => matching.filter((fact) => holdsOn(fact, day))).find((some) => some.length > 0);
  const chosen = held ?? (orAnyDay ? matching : []);
  const values = new Set(chosen.map((fact) => (field === 'atproto' ? read(fact, 'identity') : keyOf(fact, context))));
  if (values.size === 1) return held ?? chosen.filter(({ until }) => until?.day === chosen.at(-1)?.until?.day);
  const what = text === undefined ? field : `${field} ${JSON.stringify(text)}`;
  if (values.size > 1) {
    throw new TempodexError('ambiguous', `This contact has more than one ${what}:`, {
      details: chosen.map(line),
      hint: `Say which one, as ${field}=VALUE.`,
    });
  }
  throw new TempodexError('not-found', `This contact has no ${what}${matching.length > 0 ? ' to end' : ''}.`, {
    details: ofField.map((fact) => `It has ${line(fact)}`),
    hint: advise`Nothing was changed. ${step('person', {}, ['who'])} lists its values.`,
  });
}
