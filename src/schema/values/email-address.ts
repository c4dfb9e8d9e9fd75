import { trimmedNonEmpty, ValidationError } from './validation-error.js';

export interface EmailAddress {
  /** Trimmed and in lower case. */
  readonly value: string;
  readonly localPart: string;
  readonly domain: string;
}

const FIELD = 'email address';
const HINT = 'Write it as name@example.com.';
// Letters of any script pass, since internationalised addresses are in real use.
const LOCAL_ATOM = /^[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~-]+$/u;
const DOMAIN_LABEL = /^(?!-)[\p{L}\p{M}\p{N}-]+(?<!-)$/u;

/** Accepts `local@domain.tld`; quoted local parts and address literals are refused. */
export function parseEmailAddress(text: string): EmailAddress {
  const value = trimmedNonEmpty(text, FIELD, HINT).toLowerCase();
  const [localPart = '', domain = '', ...extra] = value.split('@');
  const labels = domain.split('.');
  const valid =
    extra.length === 0 &&
    localPart.split('.').every((atom) => LOCAL_ATOM.test(atom)) &&
    labels.length > 1 &&
    labels.every((label) => DOMAIN_LABEL.test(label));
  if (!valid) throw new ValidationError('invalid-format', FIELD, text, HINT);
  return { value, localPart, domain };
}
