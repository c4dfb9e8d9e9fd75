import fc from 'fast-check';
import { type Contact, makeContact } from '../../src/schema/contact.js';
import type { Day } from '../../src/schema/day.js';
import { CONTACT_KINDS, EMAIL_TYPES, FEED_TYPES, parseServiceKind } from '../../src/schema/kinds.js';

/** A contact with every member set, and nothing awkward in any of them. */
export const fullContact: Contact = {
  version: 1,
  kind: 'person',
  handle: 'noor',
  names: ['Noor Haddad', 'N. Haddad'],
  emails: [
    {
      address: 'nh@college.example',
      type: 'work',
      range: { from: '2011-10-01' as Day, until: '2016-01-01' as Day },
      note: 'Studies',
    },
    { address: 'noor@home.example', type: 'personal' },
  ],
  organizations: [
    {
      name: 'Kiln',
      title: 'Potter',
      department: 'Glazes',
      range: { from: '2016-02-01' as Day },
      email: 'noor@kiln.example',
      url: 'https://kiln.example/noor',
      address: '2 Clay Street, Stoke',
    },
  ],
  urls: [{ url: 'https://noor.example/', label: 'Portfolio' }],
  services: [
    { url: 'https://github.com/noorh', kind: 'github', handle: 'noorh', primary: true },
    {
      url: 'https://toots.example/@noor',
      kind: 'activitypub:mastodon',
      handle: '@noor@toots.example',
      label: 'Closed',
      range: { until: '2023-06-01' as Day },
      primary: false,
    },
  ],
  icon: 'https://noor.example/face.png',
  thumbnail: 'thumbnails/noor.png',
  orcid: '0000-0002-1825-0097',
  feeds: [{ type: 'atom', url: 'https://noor.example/atom.xml', name: 'Firings', hint: 'Monthly' }],
  atproto: {
    handle: 'noor.example',
    did: 'did:web:noor.example',
    services: [{ type: 'bluesky', url: 'https://bsky.app/profile/noor.example' }],
  },
};

export const dayArbitrary: fc.Arbitrary<Day> = fc
  .date({ min: new Date('1990-01-01'), max: new Date('2060-01-01'), noInvalidDate: true })
  .map((date) => date.toISOString().slice(0, 10) as Day);

const awkwardPiece = fc.constantFrom(...'aB ,;:"\'\\\n\r\t^%=é語😀\u0000\u00a0\ufeff', '\ud800', '\\n', '^n', '%0041');

/** Mostly one of a few likely values, so that lists hold repeats; otherwise whatever a vCard finds hard. */
function text(...likely: string[]): fc.Arbitrary<string> {
  return fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom(...likely) },
    { weight: 2, arbitrary: fc.string({ unit: awkwardPiece, maxLength: 6 }) },
    { weight: 1, arbitrary: fc.string({ unit: 'grapheme', maxLength: 40 }) },
  );
}

function entry<Shape>(shape: { [Key in keyof Shape]: fc.Arbitrary<Shape[Key]> }, ...requiredKeys: (keyof Shape)[]) {
  return fc.record(shape, { requiredKeys, noNullPrototype: true }) as fc.Arbitrary<Shape>;
}

function list<Entry>(arbitrary: fc.Arbitrary<Entry>): fc.Arbitrary<Entry[]> {
  return fc.array(arbitrary, { maxLength: 4 });
}

const range = entry({ from: dayArbitrary, until: dayArbitrary });
const email = text('ada@example.org', 'Ada@Example.org', 'mailto:bo@example.org');
const label = text('Home', 'Old, unused', '_$!<HomePage>!$_');
const url = text(
  'https://example.org/',
  'https://example.org/a,b;c',
  'https://github.com/ada',
  'https://x.com/ada',
  'https://orcid.org/0000-0002-1825-0097',
  'xmpp:ada@example.org',
  'at://ada.example',
  'data:image/png;base64,AAAA',
);
const serviceKind = text(
  ...['github', 'git', 'photo', 'activitypub:mastodon', 'activitypub:Lemmy', 'matrix', 'Zulip', 'instagram'],
  ...['orcid', 'pref', 'work', 'a,b'],
).map((kind) => parseServiceKind(kind) ?? 'github');

/** Any contact that `decodeContact` can return. */
export const contactArbitrary: fc.Arbitrary<Contact> = entry(
  {
    kind: fc.constantFrom(...CONTACT_KINDS),
    handle: fc.stringMatching(/^[a-z][a-z0-9]{0,10}$/),
    names: list(text('Ada Lovelace', 'ada lovelace', 'Lovelace, Ada', 'Acme', 'ada@example.org')),
    emails: list(entry({ address: email, type: fc.constantFrom(...EMAIL_TYPES), range, note: label }, 'address')),
    organizations: list(
      entry(
        {
          name: text('Acme', 'Birch; Sons', ''),
          title: text('Engineer', 'Director'),
          department: text('Pumps', 'Sales, North'),
          range,
          email,
          url,
          address: text('1 Works Road, Leeds', '1 Works Road\nLeeds'),
        },
        'name',
      ),
    ),
    urls: list(entry({ url, label, range }, 'url')),
    services: list(
      entry(
        { url, kind: serviceKind, handle: text('ada', '@ada@example.org'), label, range, primary: fc.boolean() },
        'url',
        'primary',
      ),
    ),
    icon: url,
    thumbnail: text('thumbnails/ada.png', 'blobs/0a1b.jpeg'),
    orcid: text('0000-0002-1825-0097', 'https://orcid.org/0000-0002-1825-0097'),
    feeds: list(entry({ type: fc.constantFrom(...FEED_TYPES), url, name: label, hint: label }, 'type', 'url')),
    atproto: entry(
      {
        handle: text('ada.example'),
        did: text('did:web:ada.example'),
        services: list(entry({ type: text('bluesky', 'tangled', 'Bluesky'), url }, 'type', 'url')),
      },
      'handle',
      'services',
    ),
  },
  'handle',
  'names',
).map(makeContact);
