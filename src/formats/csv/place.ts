import { type Column, type Part, slotKey, splitCell } from './columns.js';
import type { Entry } from './entry.js';
import type { LeaveOut } from './from-card.js';

/** The cells of one row. */
export type Placed = ReadonlyMap<Column, string>;

/** The columns that together hold one property, or one list. */
interface Slot {
  readonly label: string;
  readonly columns: Map<Part, Column>;
  /** Set if any number of values fit, joined by this. */
  readonly listSeparator: string | undefined;
}

/** Where a phone or address goes when no free column has its label: better mislabelled than missing. */
const FALLBACK_LABELS = ['Other', 'Main', 'Home', 'Work'];

/** Gives a function that finds each of a contact's entries its columns. */
export function placer(columns: readonly Column[], leaveOut: LeaveOut): (entries: readonly Entry[]) => Placed {
  const slotsByName = slotsOf(columns);
  return (entries) => {
    const cells = new Map<Column, string>();
    const taken = new Set<Slot>();
    const tryPlace = (entry: Entry, choose: (free: Slot[], entry: Entry) => Slot | undefined): boolean => {
      const slot = choose(slotsByName.get(entry.name)?.filter((candidate) => !taken.has(candidate)) ?? [], entry);
      if (slot === undefined) return false;
      if (slot.listSeparator === undefined) taken.add(slot);
      fill(cells, slot, entry, leaveOut);
      return true;
    };
    // Exact places first, so that a makeshift never takes one.
    const homeless = entries.filter((entry) => !tryPlace(entry, exactSlot));
    for (const entry of homeless) if (!tryPlace(entry, nearestSlot)) leaveOut(entry.name);
    return cells;
  };
}

function slotsOf(columns: readonly Column[]): Map<string, Slot[]> {
  const byKey = new Map<string, Slot>();
  const byName = new Map<string, Slot[]>();
  for (const column of columns) {
    let slot = byKey.get(slotKey(column));
    if (slot === undefined) {
      const listSeparator = column.slot === undefined ? column.separator : undefined;
      slot = { label: column.label ?? '', columns: new Map(), listSeparator };
      byKey.set(slotKey(column), slot);
      byName.set(column.name, [...(byName.get(column.name) ?? []), slot]);
    }
    slot.columns.set(column.part, column);
  }
  return byName;
}

/** A slot with no label of its own takes any, so that such entries keep their order. */
function exactSlot(free: Slot[], { label }: Entry): Slot | undefined {
  return free.find((slot) => slot.label === '' || slot.label.toLowerCase() === label.toLowerCase());
}

function nearestSlot(free: Slot[], { name, label }: Entry): Slot | undefined {
  // "Work Mobile" is a mobile before it is a work phone.
  const words = label.split(' ').reverse();
  if (words.includes('Fax')) return free.find((slot) => slot.label === 'Other Fax');
  const fallbacks = name === 'TEL' || name === 'ADR' ? FALLBACK_LABELS : [];
  return [...words, ...fallbacks].flatMap((wanted) => free.filter((slot) => slot.label === wanted))[0];
}

function fill(cells: Map<Column, string>, slot: Slot, entry: Entry, leaveOut: LeaveOut): void {
  const { name, label, primary } = entry;
  const parts = { ...entry.parts };
  if (slot.columns.has('label')) parts.label = primary ? `* ${label}`.trim() : label;
  else {
    if (label !== '' && label.toLowerCase() !== slot.label.toLowerCase()) leaveOut(`${name} label`);
    if (primary) leaveOut(`${name} preference`);
  }
  if (parts.extended && !slot.columns.has('extended')) parts.street2 = parts.extended;

  for (const [part, column] of slot.columns) {
    const text = parts[part];
    if (!text) continue;
    if (splitCell(text, column.separator).length > 1) leaveOut(`"${column.separator?.trim()}" inside ${name}`);
    const earlier = cells.get(column);
    cells.set(column, earlier === undefined ? text : `${earlier}${slot.listSeparator}${text}`);
  }
}
