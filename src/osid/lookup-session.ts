import type { BookPath } from '../schema/book-path.js';
import { type Access, bookMethods } from './access.js';
import { notFound, requireArguments } from './errors.js';
import { contactPointOf, exactPoint, resolvePoint } from './points.js';
import { type Criteria, findPoints, isInView } from './query.js';
import type { ContactLookupSession, ContactPoint } from './types.js';

export function openLookupSession(access: Pick<Access, 'read'>, book: BookPath): ContactLookupSession {
  // It is replaced, never changed, so a call that waits for the store keeps the view in which it was made.
  let current = { book, plenary: false, isolated: false, effectiveOnly: false };
  const use = (change: Partial<typeof current>) => () => {
    current = { ...current, ...change };
  };

  async function find(criteria: Criteria, view = current): Promise<ContactPoint[]> {
    requireArguments(criteria);
    return access.read((reader) => findPoints(reader, view, criteria));
  }

  async function getContactsByIds(contactIds: readonly string[]): Promise<ContactPoint[]> {
    const view = current;
    requireArguments({ contactIds });
    for (const contactId of contactIds) requireArguments({ contactId });
    return access.read(async (reader) => {
      const found: ContactPoint[] = [];
      for (const id of contactIds) {
        const point = await (view.plenary ? exactPoint : resolvePoint)(reader, id);
        if (point && isInView(point, view, reader)) found.push(contactPointOf(point, reader));
        else if (view.plenary) throw notFound('contact', id);
      }
      return view.plenary ? found : [...new Map(found.map((point) => [point.id, point])).values()];
    });
  }

  return {
    ...bookMethods(access, book),
    canLookupContacts: () => true,
    useComparativeContactView: use({ plenary: false }),
    usePlenaryContactView: use({ plenary: true }),
    useFederatedAddressBookView: use({ isolated: false }),
    useIsolatedAddressBookView: use({ isolated: true }),
    useEffectiveContactView: use({ effectiveOnly: true }),
    useAnyEffectiveContactView: use({ effectiveOnly: false }),
    async getContact(contactId) {
      const [point] = await getContactsByIds([contactId]);
      if (!point) throw notFound('contact', contactId);
      return point;
    },
    getContactsByIds,
    getContactsByGenusType: (genusType) => find({ genusType }),
    getContactsByParentGenusType: (parentGenusType) => find({ parentGenusType }),
    getContactsByRecordType: (recordType) => find({ recordType }),
    getContactsOnDate: (from, to) => find({ from, to }),
    getContactsByGenusTypeOnDate: (genusType, from, to) => find({ genusType, from, to }),
    getContactsForReference: (referenceId) => find({ referenceId }),
    getContactsForReferenceOnDate: (referenceId, from, to) => find({ referenceId, from, to }),
    getContactsByGenusTypeForReference: (referenceId, genusType) => find({ referenceId, genusType }),
    getContactsByGenusTypeForReferenceOnDate: (referenceId, genusType, from, to) =>
      find({ referenceId, genusType, from, to }),
    getContactsForAddress: (addressId) => find({ addressId }),
    getContactsForAddressOnDate: (addressId, from, to) => find({ addressId, from, to }),
    getContactsByGenusTypeForAddress: (addressId, genusType) => find({ addressId, genusType }),
    getContactsByGenusTypeForAddressOnDate: (addressId, genusType, from, to) =>
      find({ addressId, genusType, from, to }),
    getContactsForReferenceAndAddress: (referenceId, addressId) => find({ referenceId, addressId }),
    getContactsForReferenceAndAddressOnDate: (referenceId, addressId, from, to) =>
      find({ referenceId, addressId, from, to }),
    getContactsByGenusTypeForReferenceAndAddress: (referenceId, addressId, genusType) =>
      find({ referenceId, addressId, genusType }),
    getContactsByGenusTypeForReferenceAndAddressOnDate: (referenceId, addressId, genusType, from, to) =>
      find({ referenceId, addressId, genusType, from, to }),
    getContacts: () => find({}),
  };
}
