import { type Column, slotKey } from '../columns.js';
import type { Draft } from './draft.js';

// Columns that agree in property, label and slot fill one property. These steps give each column the right company.

const REPEATABLE = /^(?:EMAIL|TEL|URL|NOTE|CATEGORIES|NICKNAME|X-ABDATE|X-ABRELATEDNAMES|X-CUSTOM-FIELD)$/;

const placeOf = (column: Column) => `${slotKey(column)}|${column.part}`;
const beside = (column: Column, { label, slot, separator }: Column): Column => ({ ...column, label, slot, separator });

/** A plain "City" belongs to the address before it, whatever that is called. A second one begins another address. */
function joinAddresses(drafts: readonly Draft[]): void {
  const taken = new Set<string>();
  let current: Column | undefined;
  for (const [index, draft] of drafts.entries()) {
    let { column } = draft;
    if (column?.name !== 'ADR' || column.part === 'label') continue;
    if (column.label === undefined && column.slot === undefined) {
      const joined = current ? beside(column, current) : column;
      column = taken.has(placeOf(joined)) ? { ...column, slot: -index } : joined;
    }
    taken.add(placeOf(column));
    current = column;
    draft.column = column;
  }
}

/** A second column for the same thing is another property where a card may have several, and else not understood. */
function separateRepeats(drafts: readonly Draft[]): void {
  const taken = new Set<string>();
  const rank = ({ by, samples }: Draft) => Number(by === 'option') * 2 + Number(samples.length > 0);
  for (const [index, draft] of [...drafts.entries()].sort(([, a], [, b]) => rank(b) - rank(a))) {
    const { column } = draft;
    if (column === undefined || column.part === 'label') continue;
    const place = column.name === 'FN' || column.name === 'N' ? `${column.name}|${column.part}` : placeOf(column);
    if (!taken.has(place)) taken.add(place);
    else if (REPEATABLE.test(column.name)) draft.column = { ...column, slot: -index - 1 };
    else Object.assign(draft, { column: undefined, by: null });
  }
}

/** A column of labels goes with the values that have its number, or else the nearest that have no such column yet. */
function pairLabels(drafts: readonly Draft[]): void {
  const paired = new Set<string>();
  for (const [index, draft] of drafts.entries()) {
    const { column } = draft;
    if (column?.part !== 'label') continue;
    const [partner] = drafts
      .flatMap(({ column: other }, at) =>
        other?.name === column.name && other.part !== 'label' && !paired.has(slotKey(other))
          ? { other, distance: column.slot !== undefined && other.slot === column.slot ? 0 : Math.abs(at - index) }
          : [],
      )
      .filter(({ other }) => column.slot === undefined || other.slot === undefined || other.slot === column.slot)
      .sort((a, b) => a.distance - b.distance);
    if (partner) paired.add(slotKey(partner.other));
    Object.assign(draft, partner ? { column: beside(column, partner.other) } : { column: undefined, by: null });
  }
}

/** Corrects the drafts in place. */
export function assignSlots(drafts: readonly Draft[]): void {
  joinAddresses(drafts);
  separateRepeats(drafts);
  pairLabels(drafts);
}
