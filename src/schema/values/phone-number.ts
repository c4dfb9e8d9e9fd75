import { createRequire } from 'node:module';
import type * as Libphonenumber from 'libphonenumber-js';
import type { CountryCode } from './country-code.js';
import { ValidationError } from './validation-error.js';

export interface PhoneNumberInput {
  readonly countryCode: CountryCode;
  /** Without the calling code or a trunk prefix. Everything but its digits is dropped. */
  readonly number: string;
}

export interface PhoneNumber extends PhoneNumberInput {
  /** In E.164: `+420123456789`. */
  readonly value: string;
  /** With its plus sign: `+420`. */
  readonly callingCode: string;
}

const require = createRequire(import.meta.url);

// Its tables are slow to load, and most commands never read a phone number.
function libphonenumber(): typeof Libphonenumber {
  return require('libphonenumber-js');
}

export const hasCallingCode = (country: string) => libphonenumber().isSupportedCountry(country);

export function parsePhoneNumber({ countryCode, number: text }: PhoneNumberInput): PhoneNumber {
  const number = text.replace(/\D/g, '');
  if (number.length < 4 || number.length > 14) {
    throw new ValidationError('invalid-format', 'phone number', text, 'Give 4 to 14 digits after the calling code.');
  }
  const { isSupportedCountry, getCountryCallingCode } = libphonenumber();
  if (!isSupportedCountry(countryCode)) {
    const hint = 'Name a country that has a calling code, such as GB or CZ.';
    throw new ValidationError('invalid-format', 'country code', countryCode, hint);
  }
  const callingCode = `+${getCountryCallingCode(countryCode)}`;
  return { value: callingCode + number, callingCode, number, countryCode };
}

/**
 * A number as it is dialled in `region`, in E.164. Gives nothing for what E.164 cannot hold whole: a service code, a
 * number with an extension, or a national number with no region.
 *
 * @example toE164('0113 496 0001', 'GB') // '+441134960001'
 */
export function toE164(text: string, region: string | undefined): string | undefined {
  const { isSupportedCountry, parsePhoneNumberFromString } = libphonenumber();
  const country = region?.toUpperCase() ?? '';
  const defaultCountry = isSupportedCountry(country) ? country : undefined;
  const parsed = parsePhoneNumberFromString(text.trim(), { defaultCountry, extract: false });
  return parsed?.isPossible() && parsed.ext === undefined ? parsed.number : undefined;
}
