import type { Email, Service, UrlEntry } from '../schema/contact.js';
import type { Day } from '../schema/day.js';

export type AddressKind = 'email' | 'phone' | 'postal' | 'url' | 'service';

/** `YYYY-MM-DD`; a month or a year stands for its first day, and a `Date` for its day in the configured zone. */
export type DateInput = string | Date;

export interface AddressBook {
  /** Its path, `/` for the root. */
  readonly id: string;
  readonly displayName: string;
  readonly parentId: string | null;
  readonly childIds: readonly string[];
}

/** OSID's Contact: the dated fact that ties a person or an organisation to an address. */
export interface ContactPoint {
  readonly id: string;
  /** The id of the person or organisation. */
  readonly referenceId: string;
  readonly handle: string;
  readonly name: string;
  /** The kind of address and its normal form, such as `email:ada@example.org`. */
  readonly addressId: string;
  /** The address as it is written on the card. */
  readonly address: string;
  /** The kind of address and its types, such as `email/work` or `phone/home/cell`. */
  readonly genusType: string;
  readonly label: string | null;
  readonly preferred: boolean;
  /** The first and the last day on which it holds. */
  readonly startDate: Day | null;
  readonly endDate: Day | null;
  readonly isEffective: boolean;
  readonly addressBookIds: readonly string[];
  /** By record type. V1 has no entry for a phone number or a postal address. */
  readonly records: { readonly v1: Email | UrlEntry | Service | null; readonly vcard: string };
}

/** The elements of a form. One that is not set keeps its default, or in an update its value. */
export interface ContactFormValues {
  readonly genusType?: string;
  readonly label?: string | null;
  readonly preferred?: boolean;
  /** The account's name on a service. */
  readonly username?: string | null;
  /** `null` if it is not known, and `'now'` for today. */
  readonly startDate?: DateInput | null;
  /** The last day on which it holds, `null` for none, or `'now'` to end it at once. */
  readonly endDate?: DateInput | null;
}

export interface ElementMetadata {
  readonly syntax: 'TYPE' | 'STRING' | 'BOOLEAN' | 'DATETIME';
  readonly instructions: string;
  /** A required element cannot be set to `null`. */
  readonly required: boolean;
  readonly readOnly: boolean;
  /** What it is if it is not set. */
  readonly value: string | boolean | null;
}

export interface ContactForm {
  readonly isForUpdate: boolean;
  readonly metadata: { readonly [Element in keyof ContactFormValues]-?: ElementMetadata };
  set(values: ContactFormValues): ContactForm;
  /** What is wrong, by element. */
  getValidationMessages(): Record<string, string>;
  isValid(): boolean;
}

interface Session {
  getAddressBookId(): string;
  getAddressBook(): Promise<AddressBook>;
}

type ContactList = Promise<ContactPoint[]>;
/** Both days are included, and a contact must be effective on every day from one to the other. */
type Period = [from: DateInput, to: DateInput];

/** `osid.contact.ContactLookupSession`. It starts in the comparative, federated and any-effective views. */
export interface ContactLookupSession extends Session {
  canLookupContacts(): boolean;
  useComparativeContactView(): void;
  usePlenaryContactView(): void;
  useFederatedAddressBookView(): void;
  useIsolatedAddressBookView(): void;
  useEffectiveContactView(): void;
  useAnyEffectiveContactView(): void;
  getContact(contactId: string): Promise<ContactPoint>;
  getContactsByIds(contactIds: readonly string[]): ContactList;
  getContactsByGenusType(genusType: string): ContactList;
  getContactsByParentGenusType(genusType: string): ContactList;
  getContactsByRecordType(recordType: string): ContactList;
  getContactsOnDate(...period: Period): ContactList;
  getContactsByGenusTypeOnDate(genusType: string, ...period: Period): ContactList;
  getContactsForReference(referenceId: string): ContactList;
  getContactsForReferenceOnDate(referenceId: string, ...period: Period): ContactList;
  getContactsByGenusTypeForReference(referenceId: string, genusType: string): ContactList;
  getContactsByGenusTypeForReferenceOnDate(referenceId: string, genusType: string, ...period: Period): ContactList;
  getContactsForAddress(addressId: string): ContactList;
  getContactsForAddressOnDate(addressId: string, ...period: Period): ContactList;
  getContactsByGenusTypeForAddress(addressId: string, genusType: string): ContactList;
  getContactsByGenusTypeForAddressOnDate(addressId: string, genusType: string, ...period: Period): ContactList;
  getContactsForReferenceAndAddress(referenceId: string, addressId: string): ContactList;
  getContactsForReferenceAndAddressOnDate(referenceId: string, addressId: string, ...period: Period): ContactList;
  getContactsByGenusTypeForReferenceAndAddress(referenceId: string, addressId: string, genusType: string): ContactList;
  getContactsByGenusTypeForReferenceAndAddressOnDate(
    referenceId: string,
    addressId: string,
    genusType: string,
    ...period: Period
  ): ContactList;
  getContacts(): ContactList;
}

/** `osid.contact.ContactAdminSession`, for its book and the books below it. */
export interface ContactAdminSession extends Session {
  canCreateContacts(): boolean;
  canCreateContactWithRecordTypes(recordTypes: readonly string[]): boolean;
  getContactFormForCreate(addressId: string, referenceId: string, recordTypes: readonly string[]): Promise<ContactForm>;
  createContact(form: ContactForm): Promise<ContactPoint>;
  canUpdateContacts(): boolean;
  getContactFormForUpdate(contactId: string): Promise<ContactForm>;
  updateContact(form: ContactForm): Promise<void>;
  canDeleteContacts(): boolean;
  /** Takes it out of the history, as a mistake. The log keeps it. To end it, update its `endDate` instead. */
  deleteContact(contactId: string): Promise<void>;
  canManageContactAliases(): boolean;
  aliasContact(contactId: string, aliasId: string): Promise<void>;
}
