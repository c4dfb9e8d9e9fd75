import type { Item } from '../../history/facts/item.js';
import { itemsFor, websiteOf } from '../../osid/address.js';
import type { AtprotoService } from '../../schema/contact.js';
import { ValidationError } from '../../schema/values/validation-error.js';

const HANDLE = /^(?=.{1,253}$)(?:[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?\.)+[a-z](?:[a-z\d-]{0,61}[a-z\d])?$/;
const DID = /^(?=.{1,2048}$)did:[a-z]+:[\w.:%-]*[\w.-]$/;
/** What comes before the handle in the address of a profile. */
const PROFILES: ReadonlyMap<string, string> = new Map([
  ['bluesky', 'https://bsky.app/profile/'],
  ['tangled', 'https://tangled.org/@'],
]);

export const isHandle = (text: string) => HANDLE.test(text);
export const isDid = (text: string) => DID.test(text);

export function parseDid(text: string): string {
  if (isDid(text.trim())) return text.trim();
  throw new ValidationError('invalid-format', 'DID', text, 'It looks like did:plc:… or did:web:example.org.');
}

function serviceOf(typed: string, handle: string): AtprotoService {
  const [, type = '', url] = /^([^=]*)(?:=(.*))?$/s.exec(typed) ?? [];
  const profiles = PROFILES.get(type.toLowerCase());
  if (profiles && url === undefined) return { type: type.toLowerCase(), url: profiles + handle };
  if (type && url) return { type, url: websiteOf(url) };
  throw new ValidationError('invalid-format', 'AT Protocol service', typed, 'Write bluesky, tangled or NAME=URL.');
}

/** The items of an identity, given by its handle or by the address of a profile, on these services. */
export function atprotoItems(text: string, services: readonly string[] = []): [Item, ...Item[]] {
  const typed = text.trim().toLowerCase();
  const [site, prefix] = [...PROFILES].find(([, start]) => typed.startsWith(start)) ?? [];
  const handle = typed.slice(prefix?.length).replace(/^(?:@|at:\/\/)|\/$/g, '');
  if (!isHandle(handle)) {
    throw new ValidationError(
      'invalid-format',
      'AT Protocol handle',
      text,
      'It is a domain name, such as ada.bsky.social.',
    );
  }
  const types = new Set(site ? [site, ...services] : services);
  return itemsFor({ atproto: { handle, services: Array.from(types, (type) => serviceOf(type, handle)) } });
}
