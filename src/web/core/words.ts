// The page's words for what the API names. It says "account" for a remote, and "phone" only where it asks for one.
import type { FieldValue } from '../../server/api/types.js';
import { anniversaryText } from './days.js';

/** In the order in which a contact is shown. */
const FIELD_NAMES = new Map([
  ['name', 'Name'],
  ['phone', 'Phone'],
  ['email', 'Email'],
  ['address', 'Address'],
  ['org', 'Organisation'],
  ['title', 'Job title'],
  ['role', 'Role'],
  ['nickname', 'Nickname'],
  ['birthday', 'Birthday'],
  ['anniversary', 'Anniversary'],
  ['url', 'Website'],
  ['service', 'Profile'],
  ['chat', 'Chat'],
  ['category', 'Group'],
  ['member', 'Member'],
  ['note', 'Note'],
  ['photo', 'Photo'],
]);
const FIELD_ORDER = [...FIELD_NAMES.keys()];

const MOST_NAMED = 6;

const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export function fieldName(field: string): string {
  if (field === 'x-csv-column') return 'Imported column';
  return FIELD_NAMES.get(field) ?? capitalised(field.replace(/^x-/, '').replaceAll('-', ' '));
}

export function byField(a: FieldValue, b: FieldValue): number {
  const place = ({ field }: FieldValue) => (FIELD_NAMES.has(field) ? FIELD_ORDER.indexOf(field) : FIELD_ORDER.length);
  return place(a) - place(b) || a.field.localeCompare(b.field);
}

/** A name's parts only repeat the name. */
export const isWorthShowing = ({ field }: FieldValue) => field !== 'name-parts';

export const labelText = (label: string) => capitalised(label.replace(/\bcell\b/, 'mobile'));

export const isStoredPhoto = ({ field, value }: FieldValue) => field === 'photo' && /^blobs\/[\w.]+$/.test(value);

export function valueText({ field, value, memberName }: FieldValue & { readonly memberName?: string }): string {
  if (field === 'birthday' || field === 'anniversary') return anniversaryText(value);
  return memberName ?? (value.startsWith('blobs/') ? 'A stored file' : value);
}

export function sourceText(source: string): string {
  const [kind, ...rest] = source.split(':');
  const name = rest.join(':');
  if (kind === 'edit') return 'an edit here';
  return `${kind === 'remote' ? 'account' : kind} ${name}`;
}

export const bookText = (path: string | undefined) => (path === undefined || path === '/' ? 'Everyone' : path);

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number.toLocaleString()} ${number === 1 ? one : many}`;
}

export const contacts = (number: number) => count(number, 'contact');

/** For a sentence with a contact's text in it, which must not turn the words after it around. */
export const withoutOverrides = (text: string) => text.replace(/[\u202a-\u202e\u2066-\u2069]/g, '');

/** The first few of `total` names. */
export function someOf(names: readonly string[], total = names.length): string {
  const shown = names.slice(0, MOST_NAMED).map(withoutOverrides);
  const more = total > shown.length ? [`${(total - shown.length).toLocaleString()} more`] : [];
  return new Intl.ListFormat('en-GB').format([...shown, ...more]);
}
