import { createRequire } from 'node:module';
import type * as Libphonenumber from 'libphonenumber-js';
import type { CountryCode } from './country-code.js';
import { digitsOf, withAsciiDigits } from './digits.js';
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
  const number = digitsOf(text);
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

function parseWhole(text: string, region?: string): Libphonenumber.PhoneNumber | undefined {
  const { isSupportedCountry, parsePhoneNumberFromString } = libphonenumber();
  const country = region?.toUpperCase() ?? '';
  const defaultCountry = isSupportedCountry(country) ? country : undefined;
  const parsed = parsePhoneNumberFromString(withAsciiDigits(text).trim(), { defaultCountry, extract: false });
  return parsed?.isPossible() && parsed.ext === undefined ? parsed : undefined;
}

/**
 * A number as it is dialled in `region`, in E.164. Gives nothing for what E.164 cannot hold whole: a service code, a
 * number with an extension, or a national number with no region.
 *
 * @example toE164('0113 496 0001', 'GB') // '+441134960001'
 */
export function toE164(text: string, region?: string): string | undefined {
  return parseWhole(text, region)?.number;
}

/**
 * The number that these very digits reach when dialled in `region`. Unlike `toE164` it makes up for nothing: without
 * its trunk zero a British number reaches nobody, and nor does one with its country code and no plus.
 *
 * @example numberReachedBy('1134960001', 'GB') // undefined
 */
export function numberReachedBy(digits: string, region: string): string | undefined {
  const parsed = parseWhole(digits, region);
  if (!parsed) return undefined;
  const national = digitsOf(parsed.formatNational());
  if (digits === national) return parsed.number;
  const international = parsed.number.slice(1);
  const hasExitCode = digits.length > international.length && digits.endsWith(international);
  // In North America the trunk prefix is the country code.
  const isLongDistance = parsed.countryCallingCode === '1' && digits === international;
  // In some countries the trunk prefix may be left out.
  const shortest = digitsOf(parsed.format('NATIONAL', { nationalPrefix: false }));
  return hasExitCode || isLongDistance || digits === shortest ? parsed.number : undefined;
}
