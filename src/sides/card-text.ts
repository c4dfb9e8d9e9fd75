import { loadBlobs } from '../books/records/blobs.js';
import type { ContactRecord } from '../books/records/record.js';
import type { Reader } from '../books/tree/transaction.js';
import { validLinesOf } from '../history/cards/to-card.js';
import type { Item } from '../history/facts/item.js';
import { type Parameters, type Property, safeParameterName, safeParameterValue } from '../vcard/card.js';
import type { Dialect } from '../vcard/dialects.js';
import { withoutBrokenData } from '../vcard/extras.js';
import { writeCard } from '../vcard/write.js';

/** XML cannot carry these, so one would break the side's every report. */
const CONTROL_CHARACTERS = /[^\t\r\n -\ufffd]/g;

function areSafe(params: Parameters): boolean {
  for (const name in params) {
    if (safeParameterName(name) !== name || params[name]?.some((value) => safeParameterValue(value) !== value))
      return false;
  }
  return true;
}

function withSafeParameters(property: Property): Property {
  if (!property.params || areSafe(property.params)) return property;
  const params = Object.entries(property.params).map(([name, values]) => [
    safeParameterName(name),
    values.map(safeParameterValue),
  ]);
  return { ...property, params: Object.fromEntries(params) };
}

/** The text of a view, for a side. */
export async function cardFor(
  reader: Reader,
  record: Pick<ContactRecord, 'rev'>,
  view: readonly Item[],
  uid: string,
  dialect: Dialect,
): Promise<string> {
  const lines = validLinesOf(view, { ...dialect, uid, rev: record.rev }, await loadBlobs(reader, view));
  const text = writeCard({
    version: dialect.version,
    properties: lines.map(withoutBrokenData).map(withSafeParameters),
  });
  return text.replace(CONTROL_CHARACTERS, ' ');
}
