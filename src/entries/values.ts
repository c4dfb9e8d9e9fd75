// `tempodex/values`: the value objects, which check what a person types. It needs no store.
export { type CountryCode, parseCountryCode } from '../schema/values/country-code.js';
export { type EmailAddress, parseEmailAddress } from '../schema/values/email-address.js';
export { type PhoneNumber, type PhoneNumberInput, parsePhoneNumber, toE164 } from '../schema/values/phone-number.js';
export { type PostalAddress, type PostalAddressInput, parsePostalAddress } from '../schema/values/postal-address.js';
export { ValidationError } from '../schema/values/validation-error.js';
export { parseWebsite, type Website } from '../schema/values/website.js';
