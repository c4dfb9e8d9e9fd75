import type { Contact } from './contact.js';
import { primaryName } from './queries.js';
import type { Range } from './temporal.js';

function formatRange(range: Range | undefined): string {
  return [range?.from && `from ${range.from}`, range?.until && `until ${range.until}`].filter(Boolean).join(' ');
}

function line(label: string, value: string | undefined, ...details: (string | false | undefined)[]): string[] {
  if (value === undefined) return [];
  const said = details.filter(Boolean).join(', ');
  return [`  ${label}: ${value}${said && ` (${said})`}`];
}

/** Everything in a contact as plain text, one entry a line. */
export function formatContact(contact: Contact): string {
  const { atproto } = contact;
  return [
    `${primaryName(contact)} (@${contact.handle}, ${contact.kind})`,
    ...contact.names.slice(1).flatMap((name) => line('Also', name)),
    ...contact.emails.flatMap(({ address, type, note, range }) =>
      line('Email', address, type, note, formatRange(range)),
    ),
    ...contact.organizations.flatMap(({ name, title, department, email, url, address, range }) =>
      line('Organization', name, title, department, email, url, address, formatRange(range)),
    ),
    ...contact.urls.flatMap(({ url, label, range }) => line('URL', url, label, formatRange(range))),
    ...contact.services.flatMap(({ url, kind, handle, label, primary, range }) =>
      line('Service', url, kind, handle, label, primary && 'primary', formatRange(range)),
    ),
    ...line('Icon', contact.icon),
    ...line('Thumbnail', contact.thumbnail),
    ...line('ORCID', contact.orcid),
    ...(contact.feeds ?? []).flatMap(({ url, type, name, hint }) => line('Feed', url, type, name, hint)),
    ...line('AT Protocol', atproto?.handle, atproto?.did),
    ...(atproto?.services ?? []).flatMap(({ url, type }) => line('AT Protocol service', url, type)),
  ].join('\n');
}
