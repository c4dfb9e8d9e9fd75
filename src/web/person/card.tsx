import type { FieldValue, Person } from '../../server/api/types.js';
import { holdsOn } from '../core/days.js';
import { usePage } from '../core/page.js';
import { byField, fieldName, isStoredPhoto, isWorthShowing, labelText } from '../core/words.js';
import { Icon, type IconName } from '../parts/icon.js';
import { Value } from '../parts/values.js';

const IN_HEADING = new Set(['name', 'title', 'org', 'category']);

const ICONS = new Map<string, IconName>([
  ['phone', 'phone'],
  ['email', 'mail'],
  ['address', 'address'],
  ['url', 'link'],
  ['service', 'link'],
  ['birthday', 'calendar'],
  ['anniversary', 'calendar'],
  ['member', 'people'],
  ['note', 'note'],
]);

/** We write the scheme, or check it, so a card cannot make a link that runs anything or fills in a mail. */
function hrefOf({ field, value }: FieldValue): string | undefined {
  if (field === 'phone') {
    const number = value
      .replace(/^tel:/i, '')
      .replace(/^(\+\d+) ?\(0\)/, '$1')
      .replace(/[\s()./-]/g, '');
    const dialled = number.replace(/;?(?:ext[.=]?|x)(\d+)$/i, ',$1');
    return /^\+?[\d*#,;]+$/.test(dialled) ? `tel:${dialled.replaceAll('#', '%23')}` : undefined;
  }
  if (field === 'email')
    return /^[^\s@]+@[^\s@]+$/.test(value) ? `mailto:${encodeURIComponent(value).replace('%40', '@')}` : undefined;
  if (!['url', 'service', 'photo'].includes(field)) return undefined;
  if (/^www\.\S+$/i.test(value)) return `https://${value}`;
  return /^https?:\/\/\S+$/i.test(value) ? value : undefined;
}

function Line({ fact }: { fact: FieldValue }) {
  const href = hrefOf(fact);
  const value = <Value of={fact} />;
  return (
    <li>
      <Icon name={ICONS.get(fact.field) ?? 'info'} />
      <div class="grow">
        {href ? (
          <a href={href} {...(/^http/i.test(href) && { target: '_blank', rel: 'noopener noreferrer' })}>
            {value}
          </a>
        ) : (
          value
        )}
        <p class="soft small">
          {fieldName(fact.field)}
          {fact.label && [' · ', <bdi>{labelText(fact.label)}</bdi>]}
        </p>
      </div>
    </li>
  );
}

/** The values of the chosen day. */
export function Card({ person }: { person: Person }) {
  const { day } = usePage();
  const facts = person.facts.filter((fact) => holdsOn(fact, day) && isWorthShowing(fact) && !isStoredPhoto(fact));
  // The heading has room for one job. A second is a line like any other.
  const isInHeading = (fact: FieldValue) =>
    fact.field === 'category' ||
    (IN_HEADING.has(fact.field) && fact === facts.find(({ field }) => field === fact.field));
  const lines = facts.filter((fact) => !isInHeading(fact)).sort(byField);
  if (lines.length === 0) return <p class="card soft">No number, email or address is known for this day.</p>;
  return (
    <ul class="card contact-card" aria-label="Card">
      {lines.map((fact) => (
        <Line fact={fact} />
      ))}
    </ul>
  );
}
