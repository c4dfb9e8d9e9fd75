import { describe, expect, it } from 'vitest';
import { makeContact, makeService } from '../../src/schema/contact.js';
import type { Day } from '../../src/schema/day.js';
import * as query from '../../src/schema/queries.js';
import { fullContact as noor } from '../support/contacts.js';

const student = '2012-01-01' as Day;
const nobody = makeContact({ handle: 'anon', names: [] });

describe('asking about a day', () => {
  it('gives the first entry that held then', () => {
    expect(query.emailAt(noor, student)).toBe('nh@college.example');
    expect(query.organizationAt(noor, student)).toBeUndefined();
    expect(query.urlAt(noor, student)).toBe('https://noor.example/');
  });

  it('gives every entry that held then', () => {
    expect(query.emailsAt(noor, student)).toEqual(noor.emails);
    expect(query.servicesAt(noor, student)).toEqual(noor.services);
  });

  it('means today when no day is given', () => {
    expect(query.currentEmail(noor)).toBe('noor@home.example');
    expect(query.currentOrganization(noor)?.name).toBe('Kiln');
    expect(query.currentOrganizations(noor)).toEqual(noor.organizations);
    expect(query.currentUrl(noor)).toBe('https://noor.example/');
    expect(query.currentServices(noor)).toEqual([noor.services[0]]);
  });
});

it('all email addresses include the past ones', () =>
  expect(query.allEmailAddresses(noor)).toEqual(['nh@college.example', 'noor@home.example']));

it('the best URL is a URL, else a service, else the email', () => {
  const contacts = [noor, { ...noor, urls: [] }, { ...noor, urls: [], services: [] }, nobody];
  expect(contacts.map((contact) => query.bestUrl(contact))).toEqual([
    'https://noor.example/',
    'https://github.com/noorh',
    'mailto:noor@home.example',
    undefined,
  ]);
});

it('the name is the first name, else the handle', () =>
  expect([query.name(noor), query.primaryName(nobody)]).toEqual(['Noor Haddad', 'anon']));

it('contacts compare by handle', () =>
  expect([query.compare(nobody, noor), query.compare(noor, noor), query.compare(noor, nobody)]).toEqual([-1, 0, 1]));

describe('services', () => {
  const twoOf = (kind: string) => ({
    ...nobody,
    services: [
      makeService('https://other.example'),
      makeService('https://old.example', { kind, handle: 'old', until: student }),
      makeService('https://new.example', { kind, handle: 'new', primary: true }),
    ],
  });

  it.each([
    ['github', query.github],
    ['twitter', query.twitter],
    ['linkedin', query.linkedin],
    ['activitypub:mastodon', query.mastodon],
    ['activitypub:peertube', query.peertube],
    ['mastodon', query.mastodon],
    ['PeerTube', query.peertube],
    ['photo', query.instagram],
    ['instagram', query.instagram],
    ['threads', query.threads],
    ['Matrix', query.matrix],
    ['zulip', query.zulip],
  ])('of kind %s give the first, whatever its dates', (kind, find) =>
    expect(find(twoOf(kind))?.url).toBe('https://old.example'),
  );

  it.each([
    ['github', query.githubHandle],
    ['twitter', query.twitterHandle],
    ['linkedin', query.linkedinHandle],
    ['activitypub:mastodon', query.mastodonHandle],
    ['mastodon', query.mastodonHandle],
  ])('of kind %s give the first handle', (kind, find) => expect(find(twoOf(kind))).toBe('old'));

  it.each(['pixelfed', 'activitypub:pixelfed'])('of kind %s are found under either spelling', (kind) => {
    expect(query.servicesOfKind(twoOf(kind), 'pixelfed')).toHaveLength(2);
    expect(query.primaryService(twoOf(kind), 'activitypub:pixelfed')?.handle).toBe('new');
    expect(query.mastodon(twoOf(kind))).toBeUndefined();
  });

  it('of kind discourse are all given', () => expect(query.discourse(twoOf('discourse'))).toHaveLength(2));

  it('have a primary only where one is marked', () => {
    expect(query.primaryService(twoOf('git'), 'git')?.handle).toBe('new');
    expect(query.primaryService(noor, 'activitypub:mastodon')).toBeUndefined();
  });
});

it('an AT Protocol handle is a Bluesky handle only when Bluesky is listed', () => {
  const unlisted = { ...nobody, atproto: { handle: 'a.example', services: [] } };
  expect([query.blueskyHandle(noor), query.atprotoDid(noor)]).toEqual(['noor.example', 'did:web:noor.example']);
  expect([query.blueskyHandle(unlisted), query.atprotoHandle(unlisted)]).toEqual([undefined, 'a.example']);
  expect(query.atprotoServices(nobody)).toEqual([]);
});
