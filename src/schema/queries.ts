import type { AtprotoService, Contact, Email, Organization, Service } from './contact.js';
import { type Day, today } from './day.js';
import { parseServiceKind, type ServiceKind } from './kinds.js';
import { atDate, current, type Range } from './temporal.js';

function rangeOf(entry: { readonly range?: Range }): Range | undefined {
  return entry.range;
}

/** The first name, or the handle of a contact that has none. */
export function primaryName(contact: Contact): string {
  return contact.names[0] ?? contact.handle;
}

export { primaryName as name };

/** Orders by handle, the same in every locale. */
export function compare(a: Contact, b: Contact): number {
  return Number(a.handle > b.handle) - Number(a.handle < b.handle);
}

export function emailAt(contact: Contact, day: Day): string | undefined {
  return current(contact.emails, rangeOf, day)?.address;
}

export function emailsAt(contact: Contact, day: Day): Email[] {
  return atDate(contact.emails, rangeOf, day);
}

export function currentEmail(contact: Contact, day: Day = today()): string | undefined {
  return emailAt(contact, day);
}

/** Past, present and future. */
export function allEmailAddresses(contact: Contact): string[] {
  return contact.emails.map((email) => email.address);
}

export function organizationAt(contact: Contact, day: Day): Organization | undefined {
  return current(contact.organizations, rangeOf, day);
}

export function currentOrganization(contact: Contact, day: Day = today()): Organization | undefined {
  return organizationAt(contact, day);
}

export function currentOrganizations(contact: Contact, day: Day = today()): Organization[] {
  return atDate(contact.organizations, rangeOf, day);
}

export function urlAt(contact: Contact, day: Day): string | undefined {
  return current(contact.urls, rangeOf, day)?.url;
}

export function currentUrl(contact: Contact, day: Day = today()): string | undefined {
  return urlAt(contact, day);
}

/** Something to link to: a current URL, else a current service, else the current email as `mailto:`. */
export function bestUrl(contact: Contact, day: Day = today()): string | undefined {
  const email = emailAt(contact, day);
  return urlAt(contact, day) ?? current(contact.services, rangeOf, day)?.url ?? (email && `mailto:${email}`);
}

export function servicesAt(contact: Contact, day: Day): Service[] {
  return atDate(contact.services, rangeOf, day);
}

export function currentServices(contact: Contact, day: Day = today()): Service[] {
  return servicesAt(contact, day);
}

/** Neither letter case nor the two spellings of a kind, `mastodon` and `activitypub:mastodon`, make a difference. */
function isOfKind(service: Service, kind: ServiceKind): boolean {
  const meaning = (text: string) => parseServiceKind(text)?.toLowerCase();
  return service.kind !== undefined && meaning(service.kind) === meaning(kind);
}

/** Every service of that kind, whatever its dates. */
export function servicesOfKind(contact: Contact, kind: ServiceKind): Service[] {
  return contact.services.filter((service) => isOfKind(service, kind));
}

/** The first service of that kind that is marked primary. An unmarked one does not stand in for it. */
export function primaryService(contact: Contact, kind: ServiceKind): Service | undefined {
  return servicesOfKind(contact, kind).find((service) => service.primary);
}

function firstService(...kinds: ServiceKind[]): (contact: Contact) => Service | undefined {
  return (contact) => contact.services.find((service) => kinds.some((kind) => isOfKind(service, kind)));
}

function firstHandle(kind: ServiceKind): (contact: Contact) => string | undefined {
  return (contact) => servicesOfKind(contact, kind)[0]?.handle;
}

export const github = firstService('github');
export const githubHandle = firstHandle('github');
export const twitter = firstService('twitter');
export const twitterHandle = firstHandle('twitter');
export const mastodon = firstService('activitypub:mastodon');
export const mastodonHandle = firstHandle('activitypub:mastodon');
export const linkedin = firstService('linkedin');
export const linkedinHandle = firstHandle('linkedin');
export const instagram = firstService('photo', 'instagram');
export const peertube = firstService('activitypub:peertube');
export const threads = firstService('threads');
export const matrix = firstService('matrix');
export const zulip = firstService('zulip');

export function discourse(contact: Contact): Service[] {
  return servicesOfKind(contact, 'discourse');
}

export function atprotoHandle(contact: Contact): string | undefined {
  return contact.atproto?.handle;
}

export function atprotoDid(contact: Contact): string | undefined {
  return contact.atproto?.did;
}

export function atprotoServices(contact: Contact): readonly AtprotoService[] {
  return contact.atproto?.services ?? [];
}

/** The AT Protocol handle, provided that Bluesky is among its services. */
export function blueskyHandle(contact: Contact): string | undefined {
  return atprotoServices(contact).some((service) => service.type === 'bluesky') ? atprotoHandle(contact) : undefined;
}
