// The enumerations of V1. Each value is its own wire spelling, so only reading needs a function.

export const CONTACT_KINDS = ['person', 'organization'] as const;
export const EMAIL_TYPES = ['work', 'personal', 'other'] as const;
export const FEED_TYPES = ['atom', 'rss', 'json', 'manual'] as const;
const ACTIVITYPUB_VARIANTS = ['mastodon', 'pixelfed', 'peertube'] as const;
const SERVICE_KINDS = ['github', 'git', 'twitter', 'linkedin', 'photo'] as const;
const ACTIVITYPUB = 'activitypub:';

/** Any text, in a form that leaves an editor suggesting the known values beside it. */
type Custom = string & Record<never, never>;

export type ContactKind = (typeof CONTACT_KINDS)[number];
export type EmailType = (typeof EMAIL_TYPES)[number];
export type FeedType = (typeof FEED_TYPES)[number];
export type ActivityPubVariant = (typeof ACTIVITYPUB_VARIANTS)[number] | Custom;
export type ServiceKind =
  (typeof SERVICE_KINDS)[number] | `activitypub:${(typeof ACTIVITYPUB_VARIANTS)[number]}` | Custom;
/** Unlike the other enumerations it is read as written: `Bluesky` is a custom type. */
export type AtprotoServiceType = 'bluesky' | 'tangled' | Custom;

function oneOf<Value extends string>(values: readonly Value[], text: string): Value | undefined {
  const lower = text.toLowerCase();
  return values.find((value) => value === lower);
}

export function parseContactKind(text: string): ContactKind | undefined {
  return oneOf(CONTACT_KINDS, text);
}

export function parseEmailType(text: string): EmailType | undefined {
  return oneOf(EMAIL_TYPES, text);
}

export function parseFeedType(text: string): FeedType | undefined {
  return oneOf(FEED_TYPES, text);
}

export function parseActivityPubVariant(text: string): ActivityPubVariant {
  return oneOf(ACTIVITYPUB_VARIANTS, text) ?? text;
}

/** Any text names a type, and only `bluesky` and `tangled` in lower case name the known ones. */
export function parseAtprotoServiceType(text: string): AtprotoServiceType {
  return text;
}

/** Known kinds are read in any case and custom ones keep theirs. Empty text names no kind. */
export function parseServiceKind(text: string): ServiceKind | undefined {
  if (text === '') return undefined;
  if (text.toLowerCase().startsWith(ACTIVITYPUB)) {
    return ACTIVITYPUB + parseActivityPubVariant(text.slice(ACTIVITYPUB.length));
  }
  const variant = oneOf(ACTIVITYPUB_VARIANTS, text);
  return variant ? ACTIVITYPUB + variant : (oneOf(SERVICE_KINDS, text) ?? text);
}

/** `mastodon` for `activitypub:mastodon`; nothing for a kind outside ActivityPub. */
export function activityPubVariantOf(kind: ServiceKind): ActivityPubVariant | undefined {
  return kind.startsWith(ACTIVITYPUB) ? kind.slice(ACTIVITYPUB.length) : undefined;
}
