import { isGroupRecord } from '../../books/records/record.js';
import { CHANGES, FEED, RECORDS } from '../../books/tree/tables.js';
import type { Meter } from '../../store/postgres/usage.js';

/** Groups do not count as contacts, nor do those that are deleted or merged into another. */
export const METER: Meter = {
  isContact(table, json) {
    if (table !== RECORDS.name) return false;
    const record = RECORDS.codec.decode(JSON.parse(json));
    return !isGroupRecord(record) && record.effective.until === undefined && record.mergedInto === undefined;
  },
  isEdit: ({ tables }) => tables.has(CHANGES.name),
  isNews: ({ tables }) => tables.has(FEED.name),
};
