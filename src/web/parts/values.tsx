// A contact's text is always set as text, and in its own direction, so that it cannot reorder the words around it.
import type { ContactName, FieldValue } from '../../server/api/types.js';
import { photoUrl } from '../core/api.js';
import { usePage } from '../core/page.js';
import { fieldName, isStoredPhoto, valueText } from '../core/words.js';

export function Value({ of }: { of: FieldValue }) {
  if (isStoredPhoto(of)) return <img class="avatar" src={photoUrl(of.value)} alt="The stored portrait" />;
  return <bdi class="value">{valueText(of)}</bdi>;
}

export function ValueList({ values, none }: { values: readonly FieldValue[]; none?: string }) {
  if (values.length === 0) return <p class="soft">{none}</p>;
  return (
    <ul class="diff">
      {values.map((value) => (
        <li>
          <span class="soft">{fieldName(value.field)}</span>
          <Value of={value} />
        </li>
      ))}
    </ul>
  );
}

export function ContactLink({ contact }: { contact: ContactName }) {
  const { hrefTo } = usePage();
  return (
    <a class="contact-link" href={hrefTo({ path: ['people', contact.handle] })}>
      <bdi>{contact.name}</bdi>
    </a>
  );
}
