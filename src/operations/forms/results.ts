import type { ContactName, DatedValue } from '../results.js';

export interface FormRow extends DatedValue {
  /** Names the value as it was when the form was opened. It is another once anything about the value changes. */
  readonly key: string;
  /** The parts of an address or an organisation, in the order of a vCard. */
  readonly parts: readonly string[] | null;
}

/** A contact as it was opened for editing, with the values of the past and the future. */
export interface OpenedForm extends ContactName {
  /** Tells the values that the form knew from those that came later. */
  readonly version: number;
  readonly rows: readonly FormRow[];
}
