import type { OpenOptions, Tempodex } from './operations/library/types.js';

export { type ErrorCode, TempodexError } from './base/errors.js';
export type { NextStep } from './base/next-step.js';
export type { ExportOptions, ExportResult, ImportInput, ImportOptions, ImportResult } from './formats/types.js';
export type * from './operations/books/results.js';
export type * from './operations/contacts/results.js';
export type * from './operations/devices/results.js';
export type { InputOf, OperationName } from './operations/inputs.js';
export type * from './operations/library/types.js';
export type * from './operations/log/results.js';
export type * from './operations/remotes/results.js';
export type * from './operations/results.js';
export type * from './operations/sync/results.js';
export { OsidError, type OsidErrorCode } from './osid/errors.js';
export type {
  AddressBook,
  AddressKind,
  ContactAdminSession,
  ContactForm,
  ContactFormValues,
  ContactLookupSession,
  ContactPoint,
  DateInput,
  ElementMetadata,
} from './osid/types.js';
export { decodeContact, encodeContact } from './schema/codec.js';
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
} from './schema/contact.js';
export { type Day, type Instant, parseDateString, today } from './schema/day.js';
export { formatContact } from './schema/format.js';
export {
  type ActivityPubVariant,
  type AtprotoServiceType,
  type ContactKind,
  type EmailType,
  type FeedType,
  parseActivityPubVariant,
  parseContactKind,
  parseEmailType,
  parseFeedType,
  parseServiceKind,
  type ServiceKind,
} from './schema/kinds.js';
export * from './schema/queries.js';
export * from './schema/temporal.js';
export { type CountryCode, parseCountryCode } from './schema/values/country-code.js';
export { type EmailAddress, parseEmailAddress } from './schema/values/email-address.js';
export { type PhoneNumber, type PhoneNumberInput, parsePhoneNumber } from './schema/values/phone-number.js';
export { type PostalAddress, type PostalAddressInput, parsePostalAddress } from './schema/values/postal-address.js';
export { ValidationError } from './schema/values/validation-error.js';
export { parseWebsite, type Website } from './schema/values/website.js';

/**
 * Opens the store that the `tempodex` command uses, or the one in `home`.
 *
 * @example
 * const tempodex = await openTempodex();
 * console.log(currentEmail(await tempodex.contact('ada-lovelace')));
 * await tempodex.close();
 */
export async function openTempodex(options: OpenOptions = {}): Promise<Tempodex> {
  // A program that only wants the V1 functions does not load the store.
  return (await import('./operations/library/library.js')).openLibrary(options);
}
