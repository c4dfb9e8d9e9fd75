import {
  type Atproto,
  type Contact,
  type Email,
  type Feed,
  makeContact,
  makeFeed,
  type Service,
  type UrlEntry,
  withoutUnset,
} from '../../schema/contact.js';
import type { Day } from '../../schema/day.js';
import { type EmailType, parseFeedType, parseServiceKind } from '../../schema/kinds.js';
import { validAt } from '../../schema/temporal.js';
import { isPreferred, parameter, typesOf } from '../../vcard/card.js';
import { datedItemOf, type Fact, neverHeld } from '../facts/fact.js';
import type { DatedItem } from '../facts/item.js';
import { type Field, fieldOf } from './fields.js';
import { isMarkedEmpty } from './marks.js';
import { preferredFirst, rangeOf, read, textOf } from './members.js';
import { namesOf } from './names.js';
import { organizationsOf } from './organizations.js';

const EMAIL_TYPES: ReadonlyMap<string, EmailType> = new Map([
  ['work', 'work'],
  ['home', 'personal'],
  ['personal', 'personal'],
  ['other', 'other'],
]);

function emailOf(item: DatedItem): Email {
  const type = typesOf(item.property)
    .map((written) => EMAIL_TYPES.get(written))
    .find(Boolean);
  return withoutUnset({ address: textOf(item), type, range: rangeOf(item), note: read(item, 'label') });
}

function urlOf(item: DatedItem): UrlEntry {
  return withoutUnset({ url: textOf(item), label: read(item, 'label'), range: rangeOf(item) });
}

function serviceOf(item: DatedItem): Service {
  return withoutUnset({
    url: textOf(item),
    kind: parseServiceKind(read(item, 'kind') ?? ''),
    handle: read(item, 'handle'),
    label: read(item, 'label'),
    range: rangeOf(item),
    primary: isPreferred(item.property),
  });
}

function feedOf(item: DatedItem): Feed {
  const type = parseFeedType(parameter(item.property, 'X-FEED-TYPE') ?? '') ?? 'manual';
  return makeFeed(type, textOf(item), { name: read(item, 'feed'), hint: read(item, 'hint') });
}

/** V1 holds one identity, so the first item's counts. */
function atprotoOf(items: readonly DatedItem[]): Atproto | undefined {
  if (items[0] === undefined) return undefined;
  const handle = read(items[0], 'identity');
  const own = items.filter((item) => read(item, 'identity') === handle);
  const did = own.map((item) => read(item, 'did')).find((text) => text !== undefined);
  const services = own.flatMap((item) => {
    const type = read(item, 'type');
    return type === undefined ? [] : { type, url: textOf(item) };
  });
  return withoutUnset({ handle: handle ?? '', did, services });
}

/**
 * The V1 view of all of a record's items, past and future too, in the order they were added. `day` chooses among the
 * values of the members that have no range in V1.
 */
export function toContact(handle: string, items: readonly DatedItem[], day: Day): Contact {
  const ranked = preferredFirst(items);
  const { organizations, rest } = organizationsOf(ranked);
  const fields: Partial<Record<Field, DatedItem[]>> = {};
  for (const item of rest) {
    const field = fieldOf(item);
    if (field === undefined) continue;
    fields[field] ??= [];
    fields[field].push(item);
  }
  const current = (field: Field) => fields[field]?.filter((item) => validAt(item, day)) ?? [];
  const [icon] = current('icon');
  const [photo] = current('photo');
  const [thumbnail] = current('thumbnail');
  const [orcid] = current('orcid');
  const feeds = current('feed').map(feedOf);
  // V1 holds one ORCID iD. Any other is still a page about the person.
  const urls = [...(fields.url ?? []), ...(fields.orcid ?? []).filter((item) => item !== orcid)];
  return makeContact({
    kind: current('kind').length > 0 ? 'organization' : 'person',
    handle,
    names: namesOf(ranked, day),
    emails: fields.email?.map(emailOf),
    organizations,
    urls: urls.map(urlOf),
    services: fields.service?.map(serviceOf),
    icon: icon && textOf(icon),
    thumbnail: photo ? `blobs/${photo.blob}` : thumbnail && textOf(thumbnail),
    orcid: orcid && read(orcid, 'orcid'),
    feeds: feeds.length > 0 || items.some((item) => isMarkedEmpty(item, 'feeds')) ? feeds : undefined,
    atproto: atprotoOf(current('atproto')),
  });
}

/** A record's V1 contact, with the members that have no range as they were on `day`. */
export function contactOn(
  { handle, facts }: { readonly handle: string; readonly facts: readonly Fact[] },
  day: Day,
): Contact {
  const held = facts.filter((fact) => !neverHeld(fact) || fact.from?.basis === 'stated');
  return toContact(handle, held.map(datedItemOf), day);
}
