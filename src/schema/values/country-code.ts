import { ValidationError } from './validation-error.js';

/** Two capital letters, as in ISO 3166-1 alpha-2. */
export type CountryCode = string & { readonly brand: 'CountryCode' };

export function parseCountryCode(text: string): CountryCode {
  const code = text.trim();
  if (/^[A-Za-z]{2}$/.test(code)) return code.toUpperCase() as CountryCode;
  throw new ValidationError('invalid-format', 'country code', text, 'Write two letters, such as GB or CZ.');
}
