import type { Contact } from '../../schema/contact.js';
import type { Day } from '../../schema/day.js';
import type { Leftover, RunResult } from '../log/results.js';
import type { ContactName, DatedValue, FieldValue } from '../results.js';

/** A person or organisation in a list. In each list of values, the preferred one comes first. */
export interface PersonSummary extends ContactName {
  readonly emails: readonly string[];
  readonly phones: readonly string[];
  readonly organizations: readonly string[];
  readonly books: readonly string[];
}

export interface PersonFact extends DatedValue {
  /** Where it came from: `edit`, or such as `remote:home`, `device:phone` or `file:old.vcf`. */
  readonly source: string;
  /** For a member of a group, whose value is a UID, that member's name. */
  readonly memberName?: string;
}

/** A person, organisation or group. The name, emails, phones and organisations are those of one day. */
export interface Person extends PersonSummary {
  readonly uid: string;
  /** Other UIDs and handles that it is known by. */
  readonly aliases: readonly string[];
  /** The day of its earliest revision. */
  readonly firstSeenOn: Day | null;
  readonly deletedOn: Day | null;
  /** Every value that it ever had; or, if a day was asked for, those of that day. */
  readonly facts: readonly PersonFact[];
  /** Its V1 contact. A group has none. */
  readonly contact: Contact | null;
}

/** Someone who had an email, phone or URL. */
export interface AddressHolder extends ContactName {
  readonly address: string;
  /** Such as `phone/work`. */
  readonly type: string;
  readonly label: string | null;
  readonly from: Day | null;
  readonly until: Day | null;
  readonly books: readonly string[];
}

/** A value or a card that deserves attention. */
export interface CheckFinding {
  readonly handle: string;
  readonly name: string;
  /** Both are null where the whole card is meant. */
  readonly field: string | null;
  readonly value: string | null;
  readonly message: string;
}

export interface DuplicatePair {
  /** The one with more values comes first, as the one to keep. */
  readonly contacts: readonly [ContactName, ContactName];
  readonly reasons: readonly {
    readonly kind: 'email' | 'phone' | 'name' | 'name-order' | 'similar-name';
    /** The email or phone that both have. */
    readonly value: string | null;
  }[];
}

export interface DismissDuplicateResult {
  readonly contacts: readonly [ContactName, ContactName];
}

export interface DeletedContact extends ContactName {
  readonly deletedOn: string;
  readonly books: readonly string[];
}

export interface ValueChange extends FieldValue {
  readonly action: 'added' | 'changed' | 'removed';
  readonly from: Day | null;
  readonly until: Day | null;
  /** The DID of an AT Protocol identity. */
  readonly did?: string;
}

export interface EditResult extends ContactName {
  readonly books: readonly string[];
  /** The run to undo, unless nothing changed. */
  readonly run: number | null;
  readonly changes: readonly ValueChange[];
  /** A job title that goes on although the organisation has changed. */
  readonly keptTitle: FieldValue | null;
}

export interface AddContactResult extends EditResult {
  /** A contact that had this name already. */
  readonly namesake: ContactName | null;
}

export interface DeleteResult extends RunResult {
  readonly deleted: readonly ContactName[];
  readonly alreadyDeleted: readonly DeletedContact[];
}

export interface RestoreResult extends RunResult {
  readonly contact: ContactName;
}

export interface MergeResult extends RunResult {
  readonly dryRun: boolean;
  /** The contact that stays, and the one that went into it, as they were named before. */
  readonly contact: ContactName;
  readonly merged: ContactName;
  /** The second contact's values that are kept only in the history, as the first has its own. */
  readonly overruled: readonly FieldValue[];
}

export interface SplitResult extends RunResult {
  readonly contact: ContactName;
  readonly left: readonly Leftover[];
}

export interface ForgetResult {
  readonly contact: ContactName;
  /** The contacts that were merged into it, and go with it. */
  readonly merged: readonly ContactName[];
  /** The remotes that hold a card. It is deleted, or stays there for the reason given. */
  readonly remotes: readonly {
    readonly name: string;
    readonly fate: 'deleted' | 'pull-only' | 'paused' | 'readdressed';
  }[];
  /** The devices that are shown the contact, or once fetched it. */
  readonly devices: readonly string[];
  /** The automatic backups and set-aside stores that held the person, and what became of each. Empty in a plan. */
  readonly backups: readonly { readonly place: string; readonly fate: 'erased' | 'deleted' | 'out-of-reach' }[];
}
