import type { Instant } from '../../schema/day.js';
import type { ContactName, DatedValue, FieldValue } from '../results.js';

/** One sync, import, edit, undo or device's write that changed a contact. */
export interface RunSummary {
  readonly id: number;
  readonly kind: 'sync' | 'import' | 'edit' | 'undo' | 'device';
  readonly at: Instant;
  /** Where its changes came from: `edit`, or such as `remote:home`, `device:phone` or `file:old.vcf`. */
  readonly sources: readonly string[];
  /** How many contacts it changed. */
  readonly contacts: number;
  readonly undoes: number | null;
  /** Only if a member made it, or a member's token or device: their email. */
  readonly member?: string;
}

/** What one source did to one contact. */
export interface ContactChange {
  readonly contact: ContactName;
  readonly source: string;
  readonly action: 'create' | 'update' | 'delete' | 'restore' | 'merge' | 'split';
  /** The contact that it was merged into, or split from. */
  readonly other: ContactName | null;
  /** Set if its books changed. */
  readonly books: { readonly before: readonly string[]; readonly after: readonly string[] } | null;
  readonly facts: readonly { readonly before: DatedValue | null; readonly after: DatedValue | null }[];
}

export interface Run extends RunSummary {
  readonly undoneBy: number | null;
  readonly movedBook: { readonly from: string; readonly to: string } | null;
  /** It may hold only the first few contacts. Asking the log for this one run gives all. */
  readonly changes: readonly ContactChange[];
}

/** What came of an operation that changes contacts. */
export interface RunResult {
  /** The run to undo, unless nothing changed. */
  readonly run: Run | null;
  /** The remotes and devices that gain or lose contacts by it at their next sync. */
  readonly reach: readonly {
    readonly kind: 'remote' | 'device';
    readonly name: string;
    readonly gains: number;
    readonly loses: number;
  }[];
}

/** What was not put back, because the contact was edited, deleted or merged since, or this value was replaced. */
export interface Leftover {
  readonly contact: ContactName;
  readonly reason: 'edited' | 'deleted' | 'merged' | 'replaced';
  readonly fact: DatedValue | null;
}

export interface UndoResult extends RunResult {
  readonly dryRun: boolean;
  readonly left: readonly Leftover[];
  /** The run that was taken back. */
  readonly undone: RunSummary;
}

/** An edit that did not stand. */
export interface Conflict {
  readonly id: number;
  readonly at: Instant;
  readonly reason: 'clash' | 'refused' | 'overwritten' | 'rollback';
  readonly contact: ContactName;
  readonly contactDeleted: boolean;
  readonly kept: readonly FieldValue[];
  readonly keptSource: string | null;
  readonly lost: readonly FieldValue[];
  readonly lostSource: string;
  /** Values that came later, and that choosing `lost` would replace. */
  readonly newer: readonly FieldValue[];
}
