import { describe, expect, it } from 'vitest';
import * as v1 from '../../src/schema/contact.js';
import type { Day } from '../../src/schema/day.js';
import { formatContact } from '../../src/schema/format.js';
import { activityPubVariantOf, parseServiceKind } from '../../src/schema/kinds.js';
import { fullContact } from '../support/contacts.js';

const bare = v1.makeContact({ handle: 'ada', names: ['Ada'] });
const from = '2020-01-01' as Day;

describe('the constructors', () => {
  it('make a person with empty lists and no unset member', () => {
    expect(JSON.stringify(bare)).toBe(
      '{"version":1,"kind":"person","handle":"ada","names":["Ada"],"emails":[],"organizations":[],"urls":[],"services":[]}',
    );
    expect(bare).not.toHaveProperty('icon');
  });

  it('give an entry a range only when it has a bound', () => {
    expect(v1.makeOrg('Acme', { title: 'Cook', from })).toStrictEqual({ name: 'Acme', title: 'Cook', range: { from } });
    expect(v1.urlOfString('https://a.example')).toStrictEqual({ url: 'https://a.example' });
  });

  it('take a bare email as personal and a bare service as not primary', () => {
    expect(v1.emailOfString('a@b.example')).toStrictEqual({ address: 'a@b.example', type: 'personal' });
    expect(v1.serviceOfUrl('https://a.example')).toStrictEqual({ url: 'https://a.example', primary: false });
  });
});

describe('changing a contact', () => {
  const [one, two] = [v1.makeFeed('rss', 'https://one.example'), v1.makeFeed('atom', 'https://two.example')];

  it('puts a new feed first and removes every exact match', () => {
    const fed = [one, two, one, two].reduce(v1.addFeed, bare);
    expect(fed.feeds).toEqual([two, one, two, one]);
    expect(v1.removeFeed(fed, two.url).feeds).toEqual([one, one]);
    expect(v1.removeFeed(bare, two.url)).toStrictEqual(bare);
  });

  it('sets a DID only where there is an identity', () => {
    expect(v1.setAtprotoDid(fullContact, 'did:plc:x').atproto).toEqual({ ...fullContact.atproto, did: 'did:plc:x' });
    expect(v1.setAtprotoDid(bare, 'did:plc:x')).toBe(bare);
  });
});

describe('a service kind', () => {
  it.each([
    ['GitHub', 'github'],
    ['Mastodon', 'activitypub:mastodon'],
    ['ActivityPub:PeerTube', 'activitypub:peertube'],
    ['activitypub:Lemmy', 'activitypub:Lemmy'],
    ['Zulip', 'Zulip'],
    ['', undefined],
  ])('written "%s" is %s', (text, kind) => expect(parseServiceKind(text)).toBe(kind));

  it('tells its ActivityPub variant', () =>
    expect(['activitypub:pixelfed', 'git'].map(activityPubVariantOf)).toEqual(['pixelfed', undefined]));
});

it('a formatted contact has a line for each entry, with its dates', () => {
  const lines = formatContact(fullContact).split('\n');
  expect(lines[0]).toBe('Noor Haddad (@noor, person)');
  expect(lines).toContain('  Email: nh@college.example (work, Studies, from 2011-10-01 until 2016-01-01)');
  expect(formatContact(bare)).toBe('Ada (@ada, person)');
});
