import type { CountryCode } from './country-code.js';
import { trimmedNonEmpty } from './validation-error.js';

export interface PostalAddressInput {
  readonly street: string;
  readonly city: string;
  readonly zip: string;
  readonly country: CountryCode;
}

export interface PostalAddress extends PostalAddressInput {
  /** Three lines: the street, the zip and city, the country. */
  readonly value: string;
}

const HINT = 'A postal address needs a street, a city and a zip.';

export function parsePostalAddress(input: PostalAddressInput): PostalAddress {
  const street = trimmedNonEmpty(input.street, 'street', HINT);
  const city = trimmedNonEmpty(input.city, 'city', HINT);
  const zip = trimmedNonEmpty(input.zip, 'zip', HINT);
  return { value: `${street}\n${zip} ${city}\n${input.country}`, street, city, zip, country: input.country };
}
