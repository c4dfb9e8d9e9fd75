import type { ServiceKind } from '../../schema/kinds.js';

interface Profile {
  readonly kind: ServiceKind;
  readonly handle: string;
}

const USER = /^\/([\w.-]+)\/?$/;
const AT_USER = /^\/(@[\w.]+)\/?$/;

/** By host: the kind of service, and the path of a profile with the handle captured. */
const SITES: ReadonlyMap<string, readonly [ServiceKind, RegExp]> = new Map([
  ['github.com', ['github', USER]],
  ['gitlab.com', ['git', USER]],
  ['codeberg.org', ['git', USER]],
  ['twitter.com', ['twitter', USER]],
  ['x.com', ['twitter', USER]],
  ['linkedin.com', ['linkedin', /^\/in\/([^/]+)\/?$/]],
  ['instagram.com', ['photo', USER]],
  ['flickr.com', ['photo', /^\/(?:people|photos)\/([^/]+)\/?$/]],
  ['threads.net', ['threads', AT_USER]],
  ['threads.com', ['threads', AT_USER]],
  ['mastodon.social', ['activitypub:mastodon', AT_USER]],
  ['mastodon.online', ['activitypub:mastodon', AT_USER]],
  ['pixelfed.social', ['activitypub:pixelfed', USER]],
]);

/** Pages of the sites themselves, whose paths look like a user's. */
const NOT_USERS: ReadonlySet<string> = new Set(['about', 'explore', 'help', 'home', 'login', 'search', 'settings']);

/** The account that a URL plainly shows. A repository, a post or an unknown site gives nothing. */
export function profileOf(url: string): Profile | undefined {
  const [, host = '', path = ''] = /^https?:\/\/(?:www\.)?([^/?#]+)([^?#]*)$/i.exec(url) ?? [];
  const site = SITES.get(host.toLowerCase());
  const handle = site?.[1].exec(path)?.[1];
  if (site === undefined || handle === undefined || NOT_USERS.has(handle.toLowerCase())) return undefined;
  const [kind] = site;
  // A Mastodon handle is only whole with its server.
  return { kind, handle: kind === 'activitypub:mastodon' ? `${handle}@${host.toLowerCase()}` : handle };
}

/** The iD in an orcid.org URL. */
export function orcidOf(url: string): string | undefined {
  return /^(?:https?:\/\/)?(?:www\.)?orcid\.org\/((?:\d{4}-){3}\d{3}[\dX])\/?$/i.exec(url)?.[1];
}
