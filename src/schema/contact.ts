import type { AtprotoServiceType, ContactKind, EmailType, FeedType, ServiceKind } from './kinds.js';
import { makeRange, type Range } from './temporal.js';

export const VERSION = 1;

/** A V1 contact, exactly as it is written in JSON. In every list the preferred entries come first. */
export interface Contact {
  readonly version: typeof VERSION;
  readonly kind: ContactKind;
  readonly handle: string;
  /** The first is the primary name. */
  readonly names: readonly string[];
  readonly emails: readonly Email[];
  readonly organizations: readonly Organization[];
  readonly urls: readonly UrlEntry[];
  readonly services: readonly Service[];
  /** The URL of a picture. */
  readonly icon?: string;
  /** The path of a picture on this machine. */
  readonly thumbnail?: string;
  readonly orcid?: string;
  readonly feeds?: readonly Feed[];
  readonly atproto?: Atproto;
}

export interface Email {
  readonly address: string;
  readonly type?: EmailType;
  readonly range?: Range;
  readonly note?: string;
}

/** One post held, with the email, web page and postal address that went with it. */
export interface Organization {
  readonly name: string;
  readonly title?: string;
  readonly department?: string;
  readonly range?: Range;
  readonly email?: string;
  readonly url?: string;
  readonly address?: string;
}

export interface UrlEntry {
  readonly url: string;
  readonly label?: string;
  readonly range?: Range;
}

/** An account somewhere online. */
export interface Service {
  readonly url: string;
  readonly kind?: ServiceKind;
  readonly handle?: string;
  readonly label?: string;
  readonly range?: Range;
  /** Whether it is the one to use among those of its kind. */
  readonly primary: boolean;
}

export interface Feed {
  readonly type: FeedType;
  readonly url: string;
  readonly name?: string;
  readonly hint?: string;
}

export interface Atproto {
  readonly handle: string;
  /** Absent until the handle has been resolved. */
  readonly did?: string;
  readonly services: readonly AtprotoService[];
}

export interface AtprotoService {
  readonly type: AtprotoServiceType;
  readonly url: string;
}

/** An entry's optional members, with `from` and `until` in place of its range. */
type Details<Entry, Required extends keyof Entry> = Partial<Omit<Entry, Required | 'range'>> & Range;

/** Leaves out the members that are `undefined`, as the wire format does. The rest keep their order. */
export function withoutUnset<Entry extends object>(entry: Entry): Entry {
  const set: Partial<Entry> = {};
  for (const member in entry) if (entry[member] !== undefined) set[member] = entry[member];
  return set as Entry;
}

/** @example makeContact({ handle: 'ada', names: ['Ada Lovelace'], emails: [emailOfString('ada@example.org')] }) */
export function makeContact(members: Pick<Contact, 'handle' | 'names'> & Partial<Omit<Contact, 'version'>>): Contact {
  const { kind = 'person', handle, names, emails = [], organizations = [], urls = [], services = [] } = members;
  const { icon, thumbnail, orcid, feeds, atproto } = members;
  return withoutUnset<Contact>({
    version: VERSION,
    kind,
    handle,
    names,
    emails,
    organizations,
    urls,
    services,
    icon,
    thumbnail,
    orcid,
    feeds,
    atproto,
  });
}

export function makeEmail(address: string, { type, from, until, note }: Details<Email, 'address'> = {}): Email {
  return withoutUnset({ address, type, range: makeRange(from, until), note });
}

/** A personal email that always holds. */
export function emailOfString(address: string): Email {
  return makeEmail(address, { type: 'personal' });
}

export function makeOrg(name: string, details: Details<Organization, 'name'> = {}): Organization {
  const { title, department, from, until, email, url, address } = details;
  return withoutUnset({ name, title, department, range: makeRange(from, until), email, url, address });
}

export function makeUrl(url: string, { label, from, until }: Details<UrlEntry, 'url'> = {}): UrlEntry {
  return withoutUnset({ url, label, range: makeRange(from, until) });
}

export function urlOfString(url: string): UrlEntry {
  return makeUrl(url);
}

export function makeService(url: string, details: Details<Service, 'url'> = {}): Service {
  const { kind, handle, label, from, until, primary = false } = details;
  return withoutUnset({ url, kind, handle, label, range: makeRange(from, until), primary });
}

export function serviceOfUrl(url: string): Service {
  return makeService(url);
}

export function makeFeed(type: FeedType, url: string, { name, hint }: Pick<Feed, 'name' | 'hint'> = {}): Feed {
  return withoutUnset({ type, url, name, hint });
}

/** Puts the feed first. */
export function addFeed(contact: Contact, feed: Feed): Contact {
  return makeContact({ ...contact, feeds: [feed, ...(contact.feeds ?? [])] });
}

/** Drops every feed with exactly this URL. */
export function removeFeed(contact: Contact, url: string): Contact {
  return makeContact({ ...contact, feeds: contact.feeds?.filter((feed) => feed.url !== url) });
}

/** A contact with no AT Protocol identity is returned as it is. */
export function setAtprotoDid(contact: Contact, did: string): Contact {
  const { atproto } = contact;
  return atproto ? { ...contact, atproto: { handle: atproto.handle, did, services: atproto.services } } : contact;
}
