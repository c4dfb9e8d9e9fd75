// `tempodex/osid`: the types and the error of the OSID sessions, which `openTempodex` opens.
export { OsidError, type OsidErrorCode } from '../osid/errors.js';
export type {
  AddressBook,
  AddressKind,
  ContactAdminSession,
  ContactForm,
  ContactFormValues,
  ContactLookupSession,
  ContactPoint,
  DateInput,
  ElementMetadata,
} from '../osid/types.js';
