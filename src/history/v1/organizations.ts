import { type Organization, withoutUnset } from '../../schema/contact.js';
import type { Day } from '../../schema/day.js';
import { makeRange, type Range, validAt } from '../../schema/temporal.js';
import { parameter } from '../../vcard/card.js';
import type { DatedItem } from '../facts/item.js';
import { rangeOf, read, textOf } from './members.js';

/** The members of an organisation that have lines of their own, with their properties. */
export const DETAILS = { title: 'TITLE', email: 'EMAIL', url: 'URL', address: 'ADR' } as const;

export type Detail = keyof typeof DETAILS;

/** The items behind one entry. `head` is its ORG, or its TITLE where there is no ORG. */
type Post = { readonly head: DatedItem } & Readonly<Partial<Record<Detail, DatedItem>>>;

interface Tenure {
  readonly post: Post;
  range: Range | undefined;
}

/** The employment that an item is part of: '' for an ungrouped ORG or TITLE, nothing for an item that is of none. */
function organizationKeyOf({ property: { group = '', name } }: DatedItem): string | undefined {
  if (name === 'ORG' || name === 'TITLE') return /^item\d+$/i.test(group) ? '' : group.toLowerCase();
  return /^org\d+$/i.test(group) ? group.toLowerCase() : undefined;
}

/** Lines that share an ALTID say one thing in several languages, so the first stands for them all. */
function named(items: readonly DatedItem[], name: string): DatedItem[] {
  const all = items.filter((item) => item.property.name === name);
  if (all.length < 2) return all;
  const idOf = (item: DatedItem) => parameter(item.property, 'ALTID');
  return all.filter((item) => idOf(item) === undefined || all.find((other) => idOf(other) === idOf(item)) === item);
}

/**
 * The posts among items that hold at one time. A card does not say which TITLE goes with which ORG, so a title stays
 * with the ORG it had in the posts `before`, and a new one goes to the first ORG that has none, or else the last.
 */
function postsOf(items: readonly DatedItem[], before: readonly Post[]): Post[] {
  const orgs = named(items, 'ORG');
  const titles = named(items, 'TITLE');
  const first = (detail: Detail) => items.find(({ property }) => property.name === DETAILS[detail]);
  const [email, url, address] = [first('email'), first('url'), first('address')];
  const postOf = (head: DatedItem, title?: DatedItem): Post => ({ head, title, email, url, address });
  const heads = new Map<DatedItem, DatedItem>();
  for (const { head, title } of before) {
    if (title && orgs.includes(head) && titles.includes(title)) heads.set(title, head);
  }
  const titled = new Set(heads.values());
  const untitled = orgs.filter((org) => !titled.has(org));
  const withTitles = titles.map((title) => postOf(heads.get(title) ?? untitled.shift() ?? orgs.at(-1) ?? title, title));
  return withTitles.concat(untitled.map((head) => postOf(head)));
}

function isSamePost(a: Post, b: Post): boolean {
  return a.head === b.head && a.title === b.title && a.email === b.email && a.url === b.url && a.address === b.address;
}

/** Walks through the days on which an item starts or ends. A post that is the same on both sides of one goes on. */
function tenuresOf(items: readonly DatedItem[]): Tenure[] {
  if (items.every(({ from, until }) => from === items[0]?.from && until === items[0]?.until)) {
    return postsOf(items, []).map((post) => ({ post, range: rangeOf(post.head) }));
  }
  const bounds = [...new Set(items.flatMap(({ from, until }) => [from ?? [], until ?? []].flat()))].sort();
  const starts: (Day | undefined)[] = [undefined, ...bounds];
  const tenures = new Set<Tenure>();
  let open: Tenure[] = [];
  for (const [index, from] of starts.entries()) {
    const holding = items.filter((item) => (from === undefined ? item.from === undefined : validAt(item, from)));
    const before = open.map(({ post }) => post);
    open = postsOf(holding, before).map((post) => {
      const tenure = open.find((old) => isSamePost(old.post, post)) ?? { post, range: { from } };
      tenure.range = makeRange(tenure.range?.from, bounds[index]);
      tenures.add(tenure);
      return tenure;
    });
  }
  return [...tenures];
}

function entryOf({ post, range }: Tenure): Organization {
  const { head } = post;
  const isOrg = head.property.name === 'ORG';
  const detail = (member: Detail) => (post[member] ? textOf(post[member]) : read(head, member));
  return withoutUnset({
    name: (isOrg && read(head, 'name')) || '',
    title: detail('title'),
    department: isOrg ? read(head, 'department') : undefined,
    range,
    email: detail('email'),
    url: detail('url'),
    address: detail('address'),
  });
}

/** The organisations in the order of their ORGs, and the items that they leave for the rest of the contact. */
export function organizationsOf(items: readonly DatedItem[]): {
  organizations: Organization[];
  rest: readonly DatedItem[];
} {
  const employments = new Map<string, DatedItem[]>();
  for (const item of items) {
    const key = organizationKeyOf(item);
    if (key === undefined) continue;
    if (!employments.get(key)?.push(item)) employments.set(key, [item]);
  }
  if (employments.size === 0) return { organizations: [], rest: items };
  const tenures: Tenure[] = [];
  for (const employment of employments.values()) tenures.push(...tenuresOf(employment));
  tenures.sort((a, b) => items.indexOf(a.post.head) - items.indexOf(b.post.head));
  // An email or URL that outlasts its organisation is still a way to reach the person.
  const isTaken = (item: DatedItem) => {
    const own = tenures.filter(({ post }) => post.email === item || post.url === item);
    return own.some(({ range }) => range?.until === item.until);
  };
  return { organizations: tenures.map(entryOf), rest: items.filter((item) => !(item.property.group && isTaken(item))) };
}
