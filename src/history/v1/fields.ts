import { parameter } from '../../vcard/card.js';
import type { Item } from '../facts/item.js';
import { markOf } from './marks.js';
import { read, textOf } from './members.js';
import { orcidOf, profileOf } from './profiles.js';

/** The part of a V1 contact that an item goes to. */
export type Field =
  'kind' | 'email' | 'url' | 'service' | 'icon' | 'photo' | 'thumbnail' | 'orcid' | 'feed' | 'atproto';

function linkField(item: Item): Field {
  const marked = markOf(item, 'field');
  if (marked === 'url' || marked === 'service') return marked;
  const url = textOf(item);
  if (orcidOf(url) !== undefined) return 'orcid';
  if (item.property.name === 'URL') return profileOf(url) ? 'service' : 'url';
  return read(item, 'kind') === 'orcid' ? 'orcid' : 'service';
}

function photoField({ property, blob }: Item): Field | undefined {
  if (blob !== undefined) return 'photo';
  const linked = parameter(property, 'ENCODING') === undefined && /^(?!data:)[a-z][\w+.-]*\\?:/i.test(property.value);
  return linked ? 'icon' : undefined;
}

function kindIf(organization: string): (item: Item) => Field | undefined {
  return (item) => (textOf(item).toLowerCase() === organization ? 'kind' : undefined);
}

const FIELDS = new Map<string, Field | ((item: Item) => Field | undefined)>([
  ['KIND', kindIf('org')],
  ['X-ADDRESSBOOKSERVER-KIND', kindIf('org')],
  ['X-ABSHOWAS', kindIf('company')],
  ['EMAIL', 'email'],
  ['URL', linkField],
  ['SOCIALPROFILE', linkField],
  ['X-SOCIALPROFILE', linkField],
  ['IMPP', 'service'],
  ['PHOTO', photoField],
  ['X-SORTAL-ICON', 'icon'],
  ['X-SORTAL-THUMBNAIL', 'thumbnail'],
  ['X-FEED', 'feed'],
  ['X-ATPROTO', 'atproto'],
]);

/** Nothing for what V1 cannot hold, and for names, ORG and TITLE, which are read together. */
export function fieldOf(item: Item): Field | undefined {
  const field = FIELDS.get(item.property.name);
  return typeof field === 'function' ? field(item) : field;
}
