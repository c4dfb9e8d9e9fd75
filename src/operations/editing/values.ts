import { TempodexError } from '../../base/errors.js';
import type { Moment } from '../../history/facts/dating.js';
import { type Fact, holdsOn, itemOf, neverHeld } from '../../history/facts/fact.js';
import type { FactList } from '../../history/facts/fact-list.js';
import type { Item } from '../../history/facts/item.js';
import { employmentOf, keyOf } from '../../history/facts/key.js';
import type { Context } from '../../history/facts/properties.js';
import { isMark, patchTraits } from '../../history/facts/traits.js';
import { type Dates, hasSameDays, isRivalOf, type Placement, place, spellOf } from '../../history/merge/set.js';
import { fieldOf } from '../../history/v1/fields.js';
import { read, textOf } from '../../history/v1/members.js';
import { type Details, isTypeWord, withDetails } from '../../osid/details.js';
import { withParameters } from '../../vcard/card.js';
import { atprotoItems } from './atproto.js';
import { colleaguesOf, dayMeant, inPost, postMeant, rivalsOfOrg, withDepartment } from './employment.js';
import { feedItem, parseValue, type Reading } from './fields.js';
import { placeParts } from './names.js';

/** One value as a person typed it, with what they said about it. */
export interface TypedValue extends Details {
  /** From `parseField`. */
  readonly field: string;
  readonly text: string;
}

interface Terms {
  readonly dates: Dates;
  readonly moment: Moment;
  readonly reading: Reading;
}

export const POST_FIELDS = ['org', 'department', 'title'];

/** Whether an editor's sheet and the page's form have a row for it. */
export const isEditable = (fact: Fact) => !neverHeld(fact) && !isMark(fact.property.name);

export const isAtproto = (item: Item) => fieldOf(item) === 'atproto';

export function checkedTypes(types: readonly string[]): readonly string[] {
  const wrong = types.find((type) => !isTypeWord(type));
  if (wrong === undefined) return types;
  throw new TempodexError('usage', `${JSON.stringify(wrong)} is not a type.`, {
    hint: 'A type is one word, such as work, home or cell. A label can be any text.',
  });
}

/** What cannot hold beside the item. Besides the slots, clients show one note, and V1 one ORCID iD and one identity. */
export function rivalTestFor(item: Item): (fact: Fact) => boolean {
  if (item.property.name === 'NOTE') return ({ property }) => property.name === 'NOTE';
  if (fieldOf(item) === 'orcid') return (fact) => fieldOf(fact) === 'orcid';
  if (isAtproto(item)) return (fact) => isAtproto(fact) && read(fact, 'identity') !== read(item, 'identity');
  return (fact) => isRivalOf(item, fact);
}

/** Setting a value that the contact has already only re-dates or re-labels it. */
function placementOf(
  facts: FactList,
  item: Item,
  { dates, moment, reading: { context } }: Terms,
  details: Details = {},
): Placement {
  const identity = (some: Item, within: Context) => `${employmentOf(some)} ${keyOf(some, within)}`;
  const spells = facts.all().filter((fact) => identity(fact, context) === identity(item, context));
  const known = spellOf(spells, dates, moment.today);
  return { item: withDetails(known ? itemOf(known) : item, details), known, dates, isRival: rivalTestFor(item) };
}

/** The ORG that was typed, if it is news, or the post's own with what was typed applied to it. */
function orgMeant(named: Item | undefined, department: Item | undefined, post: Fact | undefined): Item | undefined {
  const base = post ?? named;
  if (base && department) return withDepartment(base, textOf(department));
  if (department) {
    throw new TempodexError('usage', 'A department needs an organisation, and this contact has none on that day.', {
      hint: 'Add --org NAME.',
    });
  }
  return named && (post && read(named, 'department') === undefined ? itemOf(post) : inPost(named, post));
}

/** Sets the organisation, department and title together, since each says which post the others are about. */
export function setPost(facts: FactList, values: readonly TypedValue[], terms: Terms): void {
  const { dates, moment, reading } = terms;
  const [org, department, title] = POST_FIELDS.map((name) => values.find(({ field }) => field === name));
  if (!org && !department && !title) return;
  const day = dayMeant(dates, moment.today);
  const named = org && parseValue('org', org.text, reading);
  const post = postMeant(facts.all(), named, dates, moment.today);
  const item = orgMeant(named, department && parseValue('title', department.text, reading), post);
  const role = title && placementOf(facts, inPost(parseValue('title', title.text, reading), post), terms, title);
  const employer = item && placementOf(facts, item, terms, org);
  const known = employer?.known;
  // Beside one of several titles held there, an employer's name only says which post is meant.
  const onlyPicks = role && known && holdsOn(known, day) && !(role.known && hasSameDays(role.known, known));
  if (employer && !onlyPicks) {
    place(facts, { ...employer, isRival: rivalsOfOrg(facts.all(), employer.item, day) }, moment);
    // What began and ended with a post moves with it.
    for (const fact of known ? colleaguesOf(facts.all(), known).filter((other) => hasSameDays(other, known)) : []) {
      if (role && fact.property.name === 'TITLE') continue;
      place(facts, { item: itemOf(fact), known: fact, dates, isRival: (other) => isRivalOf(fact, other) }, moment);
    }
  }
  if (role) place(facts, role, moment);
}

function setAtproto(facts: FactList, { text, types }: TypedValue, terms: Terms): void {
  const typed = atprotoItems(text, types);
  const own = facts.all().filter((fact) => isAtproto(fact) && read(fact, 'identity') === read(typed[0], 'identity'));
  const spell = spellOf(own, terms.dates, terms.moment.today);
  const did = spell && read(spell, 'did');
  // The handle alone stands for the identity with all of its services.
  const isBare = read(typed[0], 'type') === undefined;
  const items = isBare && spell ? own.filter(({ until }) => until?.day === spell.until?.day).map(itemOf) : typed;
  for (const item of items) place(facts, placementOf(facts, did ? withDid(item, did) : item, terms), terms.moment);
}

export function withDid<Kind extends Item>(item: Kind, did: string): Kind {
  return { ...item, property: withParameters(item.property, { 'X-ATPROTO-DID': did }) };
}

function setFeed(facts: FactList, { text, types, label }: TypedValue, terms: Terms): void {
  const typed = feedItem(text, types?.join(), label ?? undefined);
  const placement = placementOf(facts, typed, terms);
  const before = types ? undefined : feedItem(text);
  place(facts, { ...placement, item: patchTraits(placement.item, before, typed) }, terms.moment);
}

/** Sets a value that is neither a contact point nor part of a post. */
export function setValue(facts: FactList, value: TypedValue, terms: Terms): void {
  const { field, text, types } = value;
  if (field === 'atproto') setAtproto(facts, value, terms);
  else if (field === 'feed') setFeed(facts, value, terms);
  else {
    checkedTypes(types ?? []);
    const placement = placementOf(facts, parseValue(field, text, terms.reading), terms, value);
    if (placement.item.property.name === 'FN') placeParts(facts, placement, terms.moment);
    place(facts, placement, terms.moment);
  }
}
