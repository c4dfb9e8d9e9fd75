import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeContact, encodeContact } from '../../src/schema/codec.js';
import { makeContact } from '../../src/schema/contact.js';
import { contactArbitrary, fullContact } from '../support/contacts.js';

const least = { version: 1, handle: 'ada' };

describe('decoding', () => {
  it('fills in the defaults', () =>
    expect(decodeContact(least)).toStrictEqual(makeContact({ handle: 'ada', names: [] })));

  it('reads what YAML makes of a Sortal file: bare keys, a year as a number, any letter case', () => {
    const emails = [{ address: 'a@b.example', type: 'WORK', range: { from: 2020, until: '2021-06' }, note: null }];
    const services = [{ url: 'https://m.example/@a', kind: 'Mastodon' }];
    expect(decodeContact({ ...least, kind: 'Organization', urls: null, feeds: null, emails, services })).toStrictEqual({
      ...least,
      kind: 'organization',
      names: [],
      emails: [{ address: 'a@b.example', type: 'work', range: { from: '2020-01-01', until: '2021-06-01' } }],
      organizations: [],
      urls: [],
      services: [{ url: 'https://m.example/@a', kind: 'activitypub:mastodon', primary: false }],
      feeds: [],
    });
  });

  it.each([
    ['version must be 1', { ...least, version: 2 }],
    ['version is missing', { handle: 'ada' }],
    ['handle is missing', { version: 1 }],
    ['it must be an object', 'ada'],
    ['"ada" is not a valid V1 contact: names must be a list', { ...least, names: 'Ada' }],
    ['emails[0].address is missing', { ...least, emails: [{}] }],
    ['emails[0].type must be one of work, personal, other', { ...least, emails: [{ address: 'a', type: 'home' }] }],
    ['urls[0].range.from must be a real date', { ...least, urls: [{ url: 'a', range: { from: '2023-02-31' } }] }],
    ['phones is not a member of V1', { ...least, phones: ['123'] }],
  ])('says: %s', (message, input) =>
    expect(() => decodeContact(input)).toThrow(
      expect.objectContaining({ code: 'invalid-input', message: expect.stringContaining(message) }),
    ),
  );
});

describe('encoding', () => {
  it('puts every member in wire order', () => {
    const reversed = JSON.parse(JSON.stringify(fullContact), (_, value) =>
      value.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value,
    );
    expect(JSON.stringify(encodeContact(reversed))).toBe(JSON.stringify(fullContact));
  });

  it('is undone by decoding, for any contact', () =>
    fc.assert(
      fc.property(contactArbitrary, (contact) => {
        expect(decodeContact(JSON.parse(JSON.stringify(encodeContact(contact))))).toStrictEqual(contact);
      }),
      { seed: 1, numRuns: 300 },
    ));
});
