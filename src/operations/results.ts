// What the results of several operations have in common. A result is plain data, as `--json` prints it. The files named
// results.ts are the library's promises, and so import no type from the inside.
import type { Day } from '../schema/day.js';

export interface ContactName {
  readonly id: string;
  readonly handle: string;
  readonly name: string;
}

/** One value of a contact, in a person's words. */
export interface FieldValue {
  /** `phone`, `email` and so on; for a vCard property that has no such word, its name in lower case. */
  readonly field: string;
  readonly value: string;
  /** Its label, or else its types. */
  readonly label?: string | null;
}

/** One end of a range, and how we know it: someone said so, a card's REV did, or we saw it that day. */
export interface KnownDay {
  readonly day: Day;
  readonly basis: 'stated' | 'rev' | 'observed';
}

/** A value that holds from one day until, and not on, another. */
export interface DatedValue extends FieldValue {
  readonly from: KnownDay | null;
  readonly until: KnownDay | null;
}
