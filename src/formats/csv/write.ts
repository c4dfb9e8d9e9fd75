import { stringify } from 'csv-stringify/sync';
import type { Card } from '../../vcard/card.js';
import { blockColumns, type Column, DISPLAY_NAME, GOOGLE_BLOCKS, GOOGLE_COLUMNS, OUTLOOK_COLUMNS } from './columns.js';
import { type Entry, holdsDate, KEPT_COLUMN } from './entry.js';
import { defuse, defuseNumber } from './formulas.js';
import { entriesOfCard, type LeaveOut, NO_YEAR } from './from-card.js';
import { type Placed, placer } from './place.js';

interface WrittenCsv {
  readonly text: string;
  /** How often each thing found no place, such as `PHOTO` or `EMAIL label`. */
  readonly leftOut: Map<string, number>;
}

interface Dialect {
  /** The columns that these contacts need. */
  columnsFor(contacts: readonly (readonly Entry[])[]): readonly Column[];
  /** The entry as this program wants it. */
  adapt(entry: Entry): Entry;
  readonly byteOrderMark: boolean;
}

const GOOGLE: Dialect = {
  columnsFor: (contacts) => [
    ...GOOGLE_COLUMNS,
    ...GOOGLE_BLOCKS.flatMap((block) => {
      const most = contacts.reduce(
        (count, entries) => Math.max(count, entries.filter(({ name }) => name === block.name).length),
        0,
      );
      return Array.from({ length: most }, (_, index) => blockColumns(block, index + 1)).flat();
    }),
  ],
  adapt: (entry) => entry,
  byteOrderMark: false,
};

const OUTLOOK: Dialect = {
  columnsFor: () => OUTLOOK_COLUMNS,
  // Outlook has no date without a year.
  adapt: (entry) =>
    holdsDate(entry.name)
      ? { ...entry, parts: { value: entry.parts.value?.replace(/^-(?=-\d\d-\d\d$)/, NO_YEAR) } }
      : entry,
  // Without one, Windows programs read the file in the system's code page.
  byteOrderMark: true,
};

/** 3.0 cards in Google's current columns. */
export function writeGoogleCsv(cards: Iterable<Card>): WrittenCsv {
  return writeCsv(cards, GOOGLE);
}

/** 3.0 cards in Outlook's columns. */
export function writeOutlookCsv(cards: Iterable<Card>): WrittenCsv {
  return writeCsv(cards, OUTLOOK);
}

const ignore: LeaveOut = () => {};
const placeInOutlook = placer(OUTLOOK_COLUMNS, ignore);

/** The cells that a card fills in each dialect's own columns. */
export function cellsInEachDialect(card: Card): Placed[] {
  const entries = entriesOfCard(card, ignore);
  const name = entries.find((entry) => entry.name === 'FN')?.parts.value;
  return [placer(GOOGLE.columnsFor([entries]), ignore)(entries), placeInOutlook(entries.map(OUTLOOK.adapt))].map(
    (placed) => (name ? new Map([...placed, [DISPLAY_NAME, name]]) : placed),
  );
}

function writeCsv(cards: Iterable<Card>, dialect: Dialect): WrittenCsv {
  const leftOut = new Map<string, number>();
  const leaveOut: LeaveOut = (what) => leftOut.set(what, (leftOut.get(what) ?? 0) + 1);
  const contacts: Entry[][] = [];
  for (const card of cards) {
    if (isGroup(card)) leaveOut('group card');
    else contacts.push(entriesOfCard(card, leaveOut).map(dialect.adapt));
  }

  const named = contacts.some((entries) => entries.some(({ name }) => name === 'FN'));
  const columns = [...dialect.columnsFor(contacts), ...(named ? [DISPLAY_NAME] : [])];
  const place = placer(columns, leaveOut);
  const table = new Table(columns);
  for (const entries of contacts) {
    const kept = entries.filter(({ name }) => name === KEPT_COLUMN);
    table.addRow(place(entries.filter(({ name }) => name !== KEPT_COLUMN)), kept);
  }
  const text = stringify(table.records(), {
    bom: dialect.byteOrderMark,
    record_delimiter: 'windows',
    // A spreadsheet that splits at semicolons or tabs would otherwise find a formula in mid-cell.
    quoted_match: /[;\t\r\n]|^\s|\s$/,
  });
  return { text, leftOut };
}

function isGroup({ properties }: Card): boolean {
  return properties.some(
    ({ name, value }) => /^(?:X-ADDRESSBOOKSERVER-)?KIND$/.test(name) && value.toLowerCase() === 'group',
  );
}

/** Rows under the format's own columns, and under the kept ones that turn up on the way. */
class Table {
  readonly #headers: string[] = [];
  readonly #indexes = new Map<string, number[]>();
  readonly #rows: Map<number, string>[] = [];

  constructor(columns: readonly Column[]) {
    for (const { header } of columns) this.#addColumn(header);
  }

  addRow(placed: Placed, kept: readonly Entry[]): void {
    const row = new Map<number, string>();
    const put = (header: string, cell: string) =>
      row.set(this.#indexes.get(header)?.find((index) => !row.has(index)) ?? this.#addColumn(header), cell);
    for (const [{ header, name }, cell] of placed) {
      put(header, name === 'TEL' || holdsDate(name) ? defuseNumber(cell) : defuse(cell));
    }
    for (const { label, parts } of kept) put(label, defuse(parts.value ?? ''));
    this.#rows.push(row);
  }

  records(): string[][] {
    return [
      this.#headers.map(defuse),
      ...this.#rows.map((row) => this.#headers.map((_, index) => row.get(index) ?? '')),
    ];
  }

  #addColumn(header: string): number {
    const index = this.#headers.push(header) - 1;
    this.#indexes.set(header, [...(this.#indexes.get(header) ?? []), index]);
    return index;
  }
}
