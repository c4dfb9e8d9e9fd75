// `tempodex/v1`: the V1 contact, its queries and its codec, and days and ranges. It needs no store.
export { decodeContact, encodeContact } from '../schema/codec.js';
export {
  type Atproto,
  type AtprotoService,
  addFeed,
  type Contact,
  type Email,
  emailOfString,
  type Feed,
  makeContact,
  makeEmail,
  makeFeed,
  makeOrg,
  makeService,
  makeUrl,
  type Organization,
  removeFeed,
  type Service,
  serviceOfUrl,
  setAtprotoDid,
  type UrlEntry,
  urlOfString,
  VERSION,
} from '../schema/contact.js';
export { type Day, type Instant, parseDateString, today } from '../schema/day.js';
export { formatContact } from '../schema/format.js';
export {
  type ActivityPubVariant,
  type AtprotoServiceType,
  type ContactKind,
  type EmailType,
  type FeedType,
  parseActivityPubVariant,
  parseAtprotoServiceType,
  parseContactKind,
  parseEmailType,
  parseFeedType,
  parseServiceKind,
  type ServiceKind,
} from '../schema/kinds.js';
export * from '../schema/queries.js';
export * from '../schema/temporal.js';
