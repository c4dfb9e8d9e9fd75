import { type Property, withParameters } from './card.js';

const SCHEME = /^tel\\?:/i;
const CONTEXT = /\\?;phone-context=([^;\\]*)/i;
/** With fewer digits it is a service code, such as 911, which no prefix may be put before. */
const FEWEST_DIGITS_WITH_PREFIX = 8;

/** Whether the value is a `tel:` URI that a strict reader would take. */
export function isTelUri(value: string): boolean {
  return /^tel:[!#-[\]-~]+$/i.test(value);
}

function withoutPercentEscapes(value: string): string {
  return value.replace(/%(20|23|2[ABC])/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Whether a local number is dialled from abroad by putting its context before it. One with a trunk zero is not. */
function isPrefixOf(context: string, local: string): boolean {
  if (!/^\+[\d().-]+$/.test(context) || !/^\(?[1-9][\d(). -]*$/.test(local)) return false;
  return (context + local).replace(/\D/g, '').length >= FEWEST_DIGITS_WITH_PREFIX;
}

/**
 * A TEL as text that a phone can dial. A `tel:` URI (RFC 3966) loses its scheme and its percent escapes. Its
 * `phone-context` goes before the number if it is a prefix, and otherwise into a parameter. An extension stays behind
 * its semicolon, at which a phone stops dialling.
 */
export function phoneAsText(property: Property): Property {
  if (!/[:%=]/.test(property.value)) return property;
  const text = withoutPercentEscapes(property.value.replace(SCHEME, ''));
  if (text === property.value && !CONTEXT.test(text)) return property;
  const [, context] = CONTEXT.exec(text) ?? [];
  const number = text.replace(CONTEXT, '');
  const [local = ''] = number.split(/\\?;/);
  if (context && isPrefixOf(context, local))
    return withParameters({ ...property, value: `${context}-${number}` }, { VALUE: undefined });
  return withParameters(
    { ...property, value: number },
    { VALUE: undefined, ...(context && { 'X-PHONE-CONTEXT': context }) },
  );
}
