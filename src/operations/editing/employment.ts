import { TempodexError } from '../../base/errors.js';
import { type Fact, holdsOn, itemOf } from '../../history/facts/fact.js';
import { fold } from '../../history/facts/fold.js';
import type { Item } from '../../history/facts/item.js';
import { employmentOf } from '../../history/facts/key.js';
import { type Dates, isRivalOf, spellOf } from '../../history/merge/set.js';
import { read } from '../../history/v1/members.js';
import { addDays, type Day } from '../../schema/day.js';
import { componentsOf, joinComponents } from '../../vcard/text.js';

// A card from a phone has one ORG and one TITLE. A V1 contact has an `orgN` group for each post, maybe several at once.

const isOrg = ({ property }: Item) => property.name === 'ORG';
const employerOf = (item: Item) => fold(read(item, 'name') ?? '');

/** The day that an edit with these dates is about. */
export function dayMeant({ from, until }: Dates, today: Day): Day {
  return from?.day ?? (until && until.day <= today ? addDays(until.day, -1) : today);
}

/** The ORG that a title or a department is meant for: the one of that name, or else the only one of that day. */
export function postMeant(facts: readonly Fact[], named: Item | undefined, dates: Dates, today: Day): Fact | undefined {
  const orgs = facts.filter((fact) => isOrg(fact) && (!named || employerOf(fact) === employerOf(named)));
  const held = orgs.filter((fact) => holdsOn(fact, dayMeant(dates, today)));
  if (named) return held[0] ?? spellOf(orgs, dates, today);
  if (new Set(held.map(employmentOf)).size < 2) return held[0];
  throw new TempodexError('usage', `This contact has ${held.length} posts on that day:`, {
    details: held.map((fact) => read(fact, 'name') ?? ''),
    hint: 'Add --org NAME to say which one you mean.',
  });
}

export function inPost(item: Item, post: Item | undefined): Item {
  return post && employmentOf(post) ? { ...item, property: { ...item.property, group: post.property.group } } : item;
}

export function withDepartment(org: Item, department: string | undefined): Item {
  const [name = ''] = componentsOf(org.property.value);
  const value = joinComponents(department === undefined ? [name] : [name, department]);
  return { ...itemOf(org), property: { ...org.property, value } };
}

/** What an ORG displaces. Another employer ends the whole of the post before, unless the person held several. */
export function rivalsOfOrg(facts: readonly Fact[], org: Item, day: Day): (fact: Fact) => boolean {
  const posts = new Set(facts.filter((fact) => isOrg(fact) && holdsOn(fact, day)).map(employmentOf));
  const isNewEmployer = !facts.some(
    (fact) => isOrg(fact) && holdsOn(fact, day) && employerOf(fact) === employerOf(org),
  );
  const endsPosts = isNewEmployer && !employmentOf(org) && posts.size < 2;
  return (fact) => isRivalOf(org, fact) || (endsPosts && employmentOf(fact) !== undefined);
}

/** What goes with an ORG: the rest of its group, or the ungrouped title. */
export function colleaguesOf(facts: readonly Fact[], org: Fact): Fact[] {
  const group = employmentOf(org);
  return facts.filter(
    (fact) => !isOrg(fact) && employmentOf(fact) === group && (group || fact.property.name === 'TITLE'),
  );
}

/** A title that goes on under a new employer. That is right for a firm's new name, and wrong for a new job. */
export function titleKept(before: readonly Fact[], after: readonly Fact[], today: Day): Fact | undefined {
  const isNew = (fact: Fact) => !before.some(({ id }) => id === fact.id);
  const org = after.find((fact) => isOrg(fact) && isNew(fact));
  if (!org) return undefined;
  const day = org.from?.day ?? today;
  const held = before.filter((fact) => isOrg(fact) && holdsOn(fact, day));
  if (held.length === 0 || held.some((old) => employerOf(old) === employerOf(org))) return undefined;
  return colleaguesOf(after, org).find((fact) => fact.property.name === 'TITLE' && holdsOn(fact, day) && !isNew(fact));
}
