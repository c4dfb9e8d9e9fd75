import { trimmedNonEmpty, ValidationError } from './validation-error.js';

export interface Website {
  /** With its scheme and host in lower case, and a path of at least `/`. */
  readonly value: string;
  readonly host: string;
  readonly isHttps: boolean;
}

const FIELD = 'website';
const HINT = 'Write a full address that starts with https:// or http://.';

export function parseWebsite(text: string): Website {
  const trimmed = trimmedNonEmpty(text, FIELD, HINT);
  if (!/^https?:\/\//i.test(trimmed) || !URL.canParse(trimmed)) {
    throw new ValidationError('invalid-format', FIELD, text, HINT);
  }
  const url = new URL(trimmed);
  return { value: url.href, host: url.hostname, isHttps: url.protocol === 'https:' };
}
