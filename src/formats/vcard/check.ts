import { nameOn, type Scope } from '../../books/records/record.js';
import type { Reader } from '../../books/tree/transaction.js';
import { project } from '../../history/cards/project.js';
import { describe } from '../../history/facts/describe.js';
import type { Item } from '../../history/facts/item.js';
import { employmentOf } from '../../history/facts/key.js';
import type { Context } from '../../history/facts/properties.js';
import type { CountryCode } from '../../schema/values/country-code.js';
import { parseEmailAddress } from '../../schema/values/email-address.js';
import { parsePhoneNumber, toE164 } from '../../schema/values/phone-number.js';
import { parsePostalAddress } from '../../schema/values/postal-address.js';
import { ValidationError } from '../../schema/values/validation-error.js';
import { parseWebsite } from '../../schema/values/website.js';
import { componentsOf } from '../../vcard/text.js';
import { convertProperty } from '../../vcard/versions.js';
import { recordsIn } from '../export/selection.js';
import { strictChecker } from './strict.js';

interface Finding {
  readonly handle: string;
  readonly name: string;
  /** Both are null where the whole card is meant. */
  readonly field: string | null;
  readonly value: string | null;
  readonly message: string;
}

/** The value objects want a country. Cards name it in words, or not at all, so it is not what is being checked. */
const ANY_COUNTRY = 'GB' as CountryCode;

function checkPhone(item: Item, { region }: Context): void {
  const [dialled = ''] = describe(item).value.split(/[,;]|\s*(?:ext|x|p|w)[.=]?\s*\d/i);
  const number = dialled.replace(/^\+\d|^00\d/, '');
  parsePhoneNumber({ countryCode: ANY_COUNTRY, number });
  if (dialled.startsWith('+') && !toE164(dialled, region))
    throw new ValidationError('invalid-format', 'phone number', dialled, 'Check its calling code and its length.');
}

function checkAddress(item: Item): void {
  const [box = '', , street = '', city = '', , zip = ''] = componentsOf(item.property.value);
  // The address of a V1 organisation is one line of free text.
  if (!employmentOf(item)) parsePostalAddress({ street: street || box, city, zip, country: ANY_COUNTRY });
}

const CHECKS = new Map<string, (item: Item, context: Context) => unknown>([
  ['EMAIL', (item) => parseEmailAddress(describe(item).value)],
  ['URL', (item) => parseWebsite(describe(item).value)],
  ['TEL', checkPhone],
  ['ADR', checkAddress],
]);

function faultOf(item: Item, context: Context): string | undefined {
  try {
    CHECKS.get(item.property.name)?.(item, context);
    return undefined;
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    return `${error.reason === 'empty' ? error.message : `Not a valid ${error.field}.`} ${error.hint}`;
  }
}

/** Today's values that the value objects refuse, and the cards that a strict reader of vCard 4.0 would. */
export async function checkContacts(reader: Reader, scope: Scope): Promise<{ contacts: number; findings: Finding[] }> {
  const { today, context } = reader;
  const refusalOf = await strictChecker();
  const findings: Finding[] = [];
  let contacts = 0;
  for await (const record of recordsIn(reader, scope)) {
    contacts++;
    const note = (field: string | null, value: string | null, message: string) =>
      findings.push({ handle: record.handle, name: nameOn(record, today), field, value, message });
    const items = project(record, today, context);
    for (const item of items) {
      const fault = faultOf(item, context);
      if (fault) note(describe(item).field, describe(item).value, fault);
    }
    const refusal = refusalOf(items.map(({ property }) => convertProperty(property, '4.0')));
    if (refusal) note(null, null, `Not strict vCard 4.0: ${refusal}.`);
  }
  return { contacts, findings: findings.sort((a, b) => Number(a.handle > b.handle) - Number(a.handle < b.handle)) };
}
