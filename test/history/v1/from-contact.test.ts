import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { DatedItem } from '../../../src/history/facts/item.js';
import { displayName } from '../../../src/history/facts/name.js';
import { fromContact } from '../../../src/history/v1/from-contact.js';
import { toContact } from '../../../src/history/v1/to-contact.js';
import { type Contact, makeContact, makeService } from '../../../src/schema/contact.js';
import type { Day } from '../../../src/schema/day.js';
import { withParameters } from '../../../src/vcard/card.js';
import { contactArbitrary, dayArbitrary, fullContact } from '../../support/contacts.js';
import { itemsOf, linesOf } from './items.js';

const day = '2025-06-01' as Day;
const ada = (members: Partial<Contact>) => makeContact({ handle: 'ada', names: ['Ada'], ...members });

function inAppleSpelling(item: DatedItem): DatedItem {
  const { name, params = {} } = item.property;
  if (name !== 'SOCIALPROFILE') return item;
  const property = withParameters(item.property, {
    TYPE: [...(params['SERVICE-TYPE'] ?? []), ...(params.PREF ? ['pref'] : [])],
    'X-USER': params.USERNAME,
    'SERVICE-TYPE': undefined,
    USERNAME: undefined,
    PREF: undefined,
  });
  return { ...item, property: { ...property, name: 'X-SOCIALPROFILE' } };
}

it('an ordinary contact becomes plain lines with no mark', () => {
  expect(linesOf(fromContact(fullContact))).toEqual([
    'FN:Noor Haddad',
    'NICKNAME:N. Haddad',
    'item1.EMAIL;TYPE=work;FROM=2011-10-01;UNTIL=2016-01-01:nh@college.example',
    'item1.X-ABLabel:Studies',
    'EMAIL;TYPE=home:noor@home.example',
    'org1.ORG;FROM=2016-02-01:Kiln;Glazes',
    'org1.TITLE;FROM=2016-02-01:Potter',
    'org1.EMAIL;FROM=2016-02-01:noor@kiln.example',
    'org1.URL;FROM=2016-02-01:https://kiln.example/noor',
    'org1.ADR;FROM=2016-02-01:;;2 Clay Street\\, Stoke;;;;',
    'item2.URL:https://noor.example/',
    'item2.X-ABLabel:Portfolio',
    'SOCIALPROFILE;SERVICE-TYPE=github;USERNAME=noorh;PREF=1:https://github.com/noorh',
    'item3.SOCIALPROFILE;SERVICE-TYPE=mastodon;USERNAME=@noor@toots.example;UNTIL=2023-06-01:https://toots.example/@noor',
    'item3.X-ABLabel:Closed',
    'PHOTO;VALUE=uri:https://noor.example/face.png',
    'X-SORTAL-THUMBNAIL:thumbnails/noor.png',
    'SOCIALPROFILE;SERVICE-TYPE=ORCID:https://orcid.org/0000-0002-1825-0097',
    'X-FEED;X-FEED-TYPE=atom;LABEL=Firings;X-FEED-HINT=Monthly:https://noor.example/atom.xml',
    'X-ATPROTO;USERNAME=noor.example;SERVICE-TYPE=bluesky;X-ATPROTO-DID="did:web:noor.example":https://bsky.app/profile/noor.example',
  ]);
});

it.each<[string, Partial<Contact>]>([
  ['URL;X-SORTAL-FIELD=url:https://github.com/ada', { urls: [{ url: 'https://github.com/ada' }] }],
  ['SOCIALPROFILE;X-SORTAL-EXACT=kind,handle:https://x.com/ada', { services: [makeService('https://x.com/ada')] }],
  ['SOCIALPROFILE;PREF=1;X-SORTAL-ORDER=kept:b', { services: [makeService('a'), makeService('b', { primary: true })] }],
  ['FN;X-SORTAL-EMPTY=feeds:Ada', { feeds: [] }],
  ['X-SORTAL-SCHEMA;X-SORTAL-EMPTY=names,feeds:1', { names: [], feeds: [] }],
  ['EMAIL;X-SORTAL-EMPTY=names:a@example.org', { names: [], emails: [{ address: 'a@example.org' }] }],
  ['NICKNAME;X-SORTAL-COPY=2:Ada', { names: ['Ada', 'Ada'] }],
  ['FN;X-SORTAL-EXACT="value:Ada%000a":Ada', { names: ['Ada\n'] }],
  ['X-ATPROTO;USERNAME=ada.example:at://ada.example', { atproto: { handle: 'ada.example', services: [] } }],
  ['org1.TITLE:Writer', { organizations: [{ name: '', title: 'Writer' }] }],
])('an awkward contact comes back through %s', (line, members) => {
  const items = fromContact(ada(members));
  expect(linesOf(items).at(-1)).toBe(line);
  expect(toContact('ada', items, day)).toStrictEqual(ada(members));
});

it('a contact with no names has none after a file gave it an FN, and has one once it is really named', () => {
  const items = fromContact(ada({ names: [], organizations: [{ name: 'Acme' }] }));
  const namesWith = (name: string) => toContact('ada', [...itemsOf(`FN:${name}`), ...items], day).names;
  expect([namesWith(displayName(items)), namesWith('Ada')]).toEqual([[], ['Ada']]);
});

describe('any contact comes back the same, on any day,', () => {
  it.each<[string, (items: DatedItem[]) => DatedItem[]]>([
    ['from its items', (items) => items],
    ['from a file', (items) => itemsOf(...linesOf(items))],
    ["from a file in Apple's spelling", (items) => itemsOf(...linesOf(items.map(inAppleSpelling)))],
  ])('%s', (_, trip) =>
    fc.assert(
      fc.property(contactArbitrary, dayArbitrary, (contact, anyDay) => {
        expect(toContact(contact.handle, trip(fromContact(contact)), anyDay)).toStrictEqual(contact);
      }),
      { seed: 1, numRuns: 1000 },
    ),
  );
});
