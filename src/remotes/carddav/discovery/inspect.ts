import { isSuccess, type Resource } from '../../../dav/multistatus.js';
import { oddReply } from '../../http/failures.js';
import { resolveLink } from '../../http/origins.js';
import { NoAddressBook, propfind, requireMultistatus } from '../requests.js';
import type { DavServer } from '../server.js';

export const BOOK_PROPERTIES = ['d:resourcetype', 'd:displayname', 'd:current-user-privilege-set'] as const;

/** What a server says of a resource, and where that is. */
export interface Inspected {
  readonly url: URL;
  readonly resource: Resource;
}

export async function inspect(server: DavServer, at: URL): Promise<Inspected> {
  const links = ['d:current-user-principal', 'card:addressbook-home-set'] as const;
  const reply = await propfind(server, at, '0', [...BOOK_PROPERTIES, ...links]);
  if (isSuccess(reply.status) ? reply.status !== 207 : [400, 405, 501].includes(reply.status)) {
    throw new NoAddressBook(server, reply.url, server.http.describe(reply));
  }
  const [resource] = requireMultistatus(server, reply).resources;
  if (!resource) throw oddReply(server.options.name, 'an empty reply');
  if (!isSuccess(resource.status)) throw new NoAddressBook(server, reply.url, `HTTP ${resource.status}`);
  return { url: reply.url, resource };
}

/** Where an href leads. One that starts with two slashes is a path with one too many, unless it names this host. */
export function urlOfHref(href: string, base: URL): URL | undefined {
  const link = href.startsWith(`//${base.host}/`) ? href : href.replace(/^\/{2,}/, '/');
  return link === '' ? undefined : resolveLink(link, base);
}
