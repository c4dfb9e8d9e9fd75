import { looksLikePhone } from '../../books/search/search.js';
import { openLookupSession } from '../../osid/lookup-session.js';
import type { ContactPoint } from '../../osid/types.js';
import { addDays } from '../../schema/day.js';
import { optionalDay, scopeIn } from '../arguments.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import type { AddressHolder } from './results.js';

/** It is not checked, since a book may hold any text as an address. */
function addressIdFor(address: string): string {
  if (looksLikePhone(address)) return `phone:${address}`;
  const [, email] = /^(?:mailto:|.*<)?([^\s/:<]+@[^\s/>]+)>?$/i.exec(address) ?? [];
  return email ? `email:${email}` : `url:${address}`;
}

function holderOf(point: ContactPoint): AddressHolder {
  return {
    id: point.referenceId,
    handle: point.handle,
    name: point.name,
    address: point.address,
    type: point.genusType,
    label: point.label,
    from: point.startDate,
    // Our ranges end before `until`, and OSID's on its `endDate`.
    until: point.endDate && addDays(point.endDate, 1),
    books: point.addressBookIds,
  };
}

/** Who had an email, phone or URL on a day, or ever; the earliest first. */
export function whoHad({ tree }: Workspace, input: InputOf<'whoHad'>): Promise<AddressHolder[]> {
  return tree.snapshot(async (reader) => {
    const { book, isolated } = scopeIn(reader, input);
    const session = openLookupSession({ read: (work) => work(reader) }, book);
    if (isolated) session.useIsolatedAddressBookView();
    const id = addressIdFor(input.address.trim());
    const day = optionalDay(input.at) ?? reader.today;
    const points = input.all
      ? await session.getContactsForAddress(id)
      : await session.getContactsForAddressOnDate(id, day, day);
    return points.map(holderOf).sort((a, b) => (a.from ?? '').localeCompare(b.from ?? ''));
  });
}
