import { survivorOf } from '../books/records/aliases.js';
import { changeRecord } from '../books/records/change.js';
import { type ContactRecord, isPresentIn } from '../books/records/record.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import { datedItemOf, type Fact, itemOf } from '../history/facts/fact.js';
import type { FactList } from '../history/facts/fact-list.js';
import type { Item } from '../history/facts/item.js';
import { addFact, observed, reworked } from '../history/merge/set.js';
import type { BookPath } from '../schema/book-path.js';
import { overlaps } from '../schema/temporal.js';
import { ValidationError } from '../schema/values/validation-error.js';
import { type Access, bookMethods } from './access.js';
import { addressIdOf, addressKindOf, parseAddress, splitAddressId } from './address.js';
import { genusOf } from './details.js';
import { notFound, OsidError, requireArguments } from './errors.js';
import { makeForm, type Subject } from './form.js';
import { contactPointOf, exactPoint, POINT_ALIASES, type Point, pointIdOf, pointsOf, resolvePoint } from './points.js';
import { findPoints } from './query.js';
import type { ContactAdminSession, ContactForm, ContactPoint } from './types.js';

const RECORD_TYPES = ['v1', 'vcard'];

/** The forms that a session has issued for one kind of transaction. Each serves until it has succeeded once. */
class Forms<Result> {
  private readonly open = new WeakMap<ContactForm, ((writer: Writer) => Promise<Result>) | 'used'>();

  constructor(private readonly issuer: string) {}

  issue(form: ContactForm, commit: (writer: Writer) => Promise<Result>): ContactForm {
    this.open.set(form, commit);
    return form;
  }

  async submit(form: ContactForm, access: Access): Promise<Result> {
    const commit = this.open.get(form);
    if (!commit) throw new OsidError('UNSUPPORTED', `This form did not come from this session's ${this.issuer}().`);
    if (commit === 'used')
      throw new OsidError('ILLEGAL_STATE', `This form is used. Get another from ${this.issuer}().`);
    this.open.set(form, 'used');
    try {
      return await access.write(commit);
    } catch (error) {
      this.open.set(form, commit);
      throw error;
    }
  }
}

function change(writer: Writer, record: ContactRecord, work: (facts: FactList) => void): Promise<ContactRecord> {
  return changeRecord(writer, record, reworked(record, writer.moment, work), 'edit');
}

/** Any valid address can be given out, and so can an odd one, such as `*31#`, that the book holds already. */
async function addressFor(reader: Reader, book: BookPath, addressId: string): Promise<Item> {
  const address = splitAddressId(addressId);
  if (!address) throw notFound('address', addressId);
  try {
    return parseAddress(address.kind, address.text, reader.context);
  } catch (cause) {
    if (!(cause instanceof ValidationError)) throw cause;
    const held = (await findPoints(reader, { book }, { addressId })).find((point) => point.addressId === addressId);
    const point = held && (await exactPoint(reader, held.id));
    if (!point) throw new OsidError('NOT_FOUND', cause.message, { cause });
    return { property: { name: point.fact.property.name, value: point.fact.property.value } };
  }
}

/** A card would show the two as one line, so that ending either would seem to do nothing. */
function refuseRepeat(record: ContactRecord, subject: Subject, { context }: Reader): void {
  const identity = (item: Item) => `${genusOf(item)} ${addressIdOf(item, context)}`;
  const range = { from: subject.from?.day, until: subject.until?.day };
  const twin = pointsOf(record).find(
    ({ fact }) => identity(fact) === identity(subject) && overlaps(datedItemOf(fact), range),
  );
  if (!twin) return;
  throw new OsidError(
    'INVALID_ARGUMENT',
    `Contact ${pointIdOf(twin)} says this already on some of these days. Update it.`,
  );
}

export function openAdminSession(access: Access, book: BookPath, readOnly = false): ContactAdminSession {
  const creations = new Forms<ContactPoint>('getContactFormForCreate');
  const updates = new Forms<void>('getContactFormForUpdate');
  const mayChange = () => !readOnly;
  const isChangeable = (record: ContactRecord, { today }: Reader) => isPresentIn(record, { book }, today);

  function admit(named: object): void {
    requireArguments(named);
    if (readOnly) throw new OsidError('PERMISSION_DENIED', 'This address book was opened read-only.');
  }

  async function pointFor(reader: Reader, id: string): Promise<Point> {
    const point = await resolvePoint(reader, id);
    if (!point || !isChangeable(point.record, reader)) throw notFound('contact', id);
    return point;
  }

  async function referenceFor(reader: Reader, id: string): Promise<ContactRecord> {
    const record = await survivorOf(reader, id);
    if (!record?.contact || !isChangeable(record, reader)) throw notFound('reference', id);
    return record;
  }

  return {
    ...bookMethods(access, book),
    canCreateContacts: mayChange,
    canUpdateContacts: mayChange,
    canDeleteContacts: mayChange,
    canManageContactAliases: mayChange,

    canCreateContactWithRecordTypes(recordTypes) {
      requireArguments({ recordTypes });
      return mayChange() && recordTypes.every((type) => RECORD_TYPES.includes(type));
    },

    async getContactFormForCreate(addressId, referenceId, recordTypes) {
      admit({ addressId, referenceId, recordTypes });
      return access.read(async (reader) => {
        const item = itemOf(await addressFor(reader, book, addressId));
        await referenceFor(reader, referenceId);
        const offered = addressKindOf(item) === 'phone' || addressKindOf(item) === 'postal' ? ['vcard'] : RECORD_TYPES;
        const missing = recordTypes.find((type) => !offered.includes(type));
        if (missing !== undefined)
          throw new OsidError('UNSUPPORTED', `This address has no record of type "${missing}".`);
        const { form, filled } = makeForm({ ...item, from: observed(reader.today) }, false, reader.moment);
        return creations.issue(form, async (writer) => {
          const before = await referenceFor(writer, referenceId);
          const subject = filled({ ...item, from: observed(writer.today) }, writer.moment);
          refuseRepeat(before, subject, writer);
          const record = await change(writer, before, (facts) => addFact(facts, subject, subject, writer.moment));
          return contactPointOf({ record, fact: record.facts.at(-1) as Fact }, writer);
        });
      });
    },

    async createContact(form) {
      admit({ form });
      return creations.submit(form, access);
    },

    async getContactFormForUpdate(contactId) {
      admit({ contactId });
      return access.read(async (reader) => {
        const point = await pointFor(reader, contactId);
        const { form, filled } = makeForm(point.fact, true, reader.moment);
        return updates.issue(form, async (writer) => {
          const { record, fact } = await pointFor(writer, pointIdOf(point));
          await change(writer, record, (facts) => facts.set(filled(fact, writer.moment)));
        });
      });
    },

    async updateContact(form) {
      admit({ form });
      return updates.submit(form, access);
    },

    async deleteContact(contactId) {
      admit({ contactId });
      await access.write(async (writer) => {
        const { record, fact } = await pointFor(writer, contactId);
        await change(writer, record, (facts) => facts.remove(fact));
      });
    },

    async aliasContact(contactId, aliasId) {
      admit({ contactId, aliasId });
      if (aliasId === '') throw new OsidError('INVALID_ARGUMENT', 'aliasId is empty.');
      await access.write(async (writer) => {
        const point = await pointFor(writer, contactId);
        // The id of a deleted point stays taken, since an undo brings the point back under it.
        const [, recordId = '', factId] = /^(\w+)\.(\d+)$/.exec(aliasId) ?? [];
        if (factId && (await survivorOf(writer, recordId))) {
          throw new OsidError('ALREADY_EXISTS', `${JSON.stringify(aliasId)} is a primary id.`);
        }
        writer.data.put(POINT_ALIASES, aliasId, pointIdOf(point));
      });
    },
  };
}
