import type { Atproto, Contact, Email, Feed, Organization, Service, UrlEntry } from '../../schema/contact.js';
import { activityPubVariantOf, parseServiceKind, type ServiceKind } from '../../schema/kinds.js';
import { makeRange, type Range } from '../../schema/temporal.js';
import { joinComponents } from '../../vcard/text.js';
import type { DatedItem, Item } from '../facts/item.js';
import { fieldOf } from './fields.js';
import { carried, grouped, labelled, line, PLACEHOLDER } from './lines.js';
import { withMark } from './marks.js';
import { GENERAL_TYPES, readingAs } from './members.js';
import { DETAILS, type Detail } from './organizations.js';

function dated(item: Item, range: Range | undefined): DatedItem {
  const bounds = makeRange(range?.from, range?.until);
  return range && !bounds ? withMark(item, 'empty', 'range') : { ...item, ...bounds };
}

function inField(item: Item, field: 'url' | 'service'): Item {
  return fieldOf(item) === field ? item : withMark(item, 'field', field);
}

function emailItem({ address, type, range, note }: Email): DatedItem {
  return dated(labelled(line('EMAIL', address, { TYPE: type === 'personal' ? 'home' : type }), note), range);
}

function urlItem({ url, label, range }: UrlEntry): DatedItem {
  return dated(inField(labelled(line('URL', url), label), 'url'), range);
}

/** The kind as other programs know it, provided that it can also stand among the TYPE values of 3.0. */
function serviceType(kind: ServiceKind = ''): string | undefined {
  const variant = activityPubVariantOf(kind) ?? '';
  const type = parseServiceKind(variant) === kind ? variant : kind;
  return /^[\w.:-]+$/.test(type) && !GENERAL_TYPES.has(type.toLowerCase()) ? type : undefined;
}

function serviceItems(services: readonly Service[]): DatedItem[] {
  const firstPlain = services.findIndex(({ primary }) => !primary);
  return services.map(({ url, kind, handle, label, range, primary }, index) => {
    const params = { 'SERVICE-TYPE': serviceType(kind), USERNAME: handle, PREF: primary ? '1' : undefined };
    const item = inField(labelled(readingAs(line('SOCIALPROFILE', url, params), { kind, handle }), label), 'service');
    return dated(primary && firstPlain >= 0 && firstPlain < index ? withMark(item, 'order', 'kept') : item, range);
  });
}

function orgLine({ name, department }: Organization): Item {
  const components = carried(department) ? [carried(name), carried(department)] : [carried(name) || PLACEHOLDER];
  return readingAs({ property: { name: 'ORG', value: joinComponents(components) } }, { name, department });
}

function organizationItems(organization: Organization, index: number): DatedItem[] {
  const { name, title, department, range } = organization;
  const details = Object.keys(DETAILS) as Detail[];
  const isTitleAlone = name === '' && department === undefined && carried(title) !== '';
  const lines = [
    ...(isTitleAlone ? [] : [orgLine(organization)]),
    ...details.flatMap((detail) =>
      carried(organization[detail]) ? line(DETAILS[detail], organization[detail] ?? '') : [],
    ),
  ];
  const blanks = Object.fromEntries(
    details.filter((detail) => !carried(organization[detail])).map((detail) => [detail, organization[detail]]),
  );
  return lines.map((item, at) => grouped(dated(at === 0 ? readingAs(item, blanks) : item, range), `org${index + 1}`));
}

function iconItem(icon: string): Item {
  // As a PHOTO, a data: URI would turn into a blob, and a path would mean nothing to a phone.
  return /^https?:\/\//i.test(icon) ? line('PHOTO', icon, { VALUE: 'uri' }) : line('X-SORTAL-ICON', icon);
}

function orcidItem(orcid: string): Item {
  const url = /^https?:/i.test(orcid) ? carried(orcid) : `https://orcid.org/${carried(orcid)}`;
  return readingAs(line('SOCIALPROFILE', url, { 'SERVICE-TYPE': 'ORCID' }), { orcid });
}

function feedItem({ type, url, name, hint }: Feed): Item {
  return readingAs(line('X-FEED', url, { 'X-FEED-TYPE': type, LABEL: name, 'X-FEED-HINT': hint }), {
    feed: name,
    hint,
  });
}

function atprotoItems({ handle, did, services }: Atproto): Item[] {
  const entries = services.length > 0 ? services : [{ type: undefined, url: `at://${carried(handle)}` }];
  return entries.map(({ type, url }) => {
    const item = line('X-ATPROTO', url, { USERNAME: handle, 'SERVICE-TYPE': type, 'X-ATPROTO-DID': did });
    return readingAs(item, { identity: handle, did, type });
  });
}

/** Marks each item that says what an earlier one says at the same time, or the two would be taken for one. */
function withCopiesMarked(items: readonly DatedItem[]): DatedItem[] {
  const seen = new Map<string, DatedItem[]>();
  const endsBefore = (a: Range, b: Range) => a.until !== undefined && b.from !== undefined && a.until < b.from;
  return items.map((item) => {
    const { group = '', name, value } = item.property;
    const key = `${group}.${name === 'NICKNAME' ? 'FN' : name}:${value.toLowerCase()}`;
    const earlier = seen.get(key) ?? [];
    seen.set(key, [...earlier, item]);
    const repeats = earlier.some((other) => !endsBefore(other, item) && !endsBefore(item, other));
    return repeats ? withMark(item, 'copy', String(earlier.length + 1)) : item;
  });
}

function withEmptiesMarked(items: readonly DatedItem[], { names, feeds }: Contact): DatedItem[] {
  const empties = [...(names.length === 0 ? ['names'] : []), ...(feeds?.length === 0 ? ['feeds'] : [])];
  if (empties.length === 0) return [...items];
  const [first = line('X-SORTAL-SCHEMA', '1'), ...rest] = items;
  return [empties.reduce((item, member) => withMark(item, 'empty', member), first), ...rest];
}

/** The items from which `toContact` rebuilds exactly this contact, on any day. The handle is not among them. */
export function fromContact(contact: Contact): DatedItem[] {
  const { icon, thumbnail, orcid, atproto } = contact;
  const items = withCopiesMarked([
    ...contact.names.map((name, index) => line(index === 0 ? 'FN' : 'NICKNAME', name)),
    ...(contact.kind === 'organization' ? [line('KIND', 'org')] : []),
    ...contact.emails.map(emailItem),
    ...contact.organizations.flatMap(organizationItems),
    ...contact.urls.map(urlItem),
    ...serviceItems(contact.services),
    ...(icon === undefined ? [] : [iconItem(icon)]),
    ...(thumbnail === undefined ? [] : [line('X-SORTAL-THUMBNAIL', thumbnail)]),
    ...(orcid === undefined ? [] : [orcidItem(orcid)]),
    ...(contact.feeds ?? []).map(feedItem),
    ...(atproto === undefined ? [] : atprotoItems(atproto)),
  ]);
  let labels = 0;
  return withEmptiesMarked(items, contact).map((item) => (item.companions ? grouped(item, `item${++labels}`) : item));
}
