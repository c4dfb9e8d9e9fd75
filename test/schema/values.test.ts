import { describe, expect, it } from 'vitest';
import { parseCountryCode } from '../../src/schema/values/country-code.js';
import { parseEmailAddress } from '../../src/schema/values/email-address.js';
import { parsePhoneNumber, toE164 } from '../../src/schema/values/phone-number.js';
import { parsePostalAddress } from '../../src/schema/values/postal-address.js';
import { parseWebsite } from '../../src/schema/values/website.js';

const refusal = (reason: string, field: string) =>
  expect.objectContaining({ name: 'ValidationError', code: 'invalid-input', reason, field });
const CZ = parseCountryCode('CZ');

describe('an email address', () => {
  it('is trimmed and put in lower case', () =>
    expect(parseEmailAddress(' User@Example.COM ')).toEqual({
      value: 'user@example.com',
      localPart: 'user',
      domain: 'example.com',
    }));

  it.each(["o'neil+lists@mail.example.com", 'jörg@bücher.example'])('may be %s', (text) =>
    expect(parseEmailAddress(text).value).toBe(text),
  );

  it('cannot be empty', () => expect(() => parseEmailAddress('')).toThrow(refusal('empty', 'email address')));

  it.each(['notanemail', 'a@b', 'a b@example.com', 'a@b.example@c.example', '@example.com', 'a@example..com'])(
    'cannot be %s',
    (text) => expect(() => parseEmailAddress(text)).toThrow(refusal('invalid-format', 'email address')),
  );
});

describe('a country code', () => {
  it('is trimmed and put in upper case', () => expect(parseCountryCode(' cz')).toBe('CZ'));

  it.each(['', 'USA', 'C1', 'ß'])('cannot be "%s"', (text) =>
    expect(() => parseCountryCode(text)).toThrow(refusal('invalid-format', 'country code')),
  );
});

describe('a phone number', () => {
  it('is its calling code and its digits', () =>
    expect(parsePhoneNumber({ countryCode: CZ, number: '123 456 789' })).toEqual({
      value: '+420123456789',
      callingCode: '+420',
      number: '123456789',
      countryCode: 'CZ',
    }));

  it.each(['', '123', '123456789012345'])('cannot be "%s"', (number) =>
    expect(() => parsePhoneNumber({ countryCode: CZ, number })).toThrow(refusal('invalid-format', 'phone number')),
  );

  it('needs a country that has a calling code', () =>
    expect(() => parsePhoneNumber({ countryCode: parseCountryCode('ZZ'), number: '1234' })).toThrow(
      refusal('invalid-format', 'country code'),
    ));

  it.each([
    ['0113 496 0001', 'gb', '+441134960001'],
    ['(202) 555-0143', 'US', '+12025550143'],
    ['+44 113 496 0001', undefined, '+441134960001'],
    ['0113 496 0001', undefined, undefined],
    ['0113 496 0001', 'ZZ', undefined],
    ['0113 496 0001 ext. 7', 'GB', undefined],
    ['*31#', 'GB', undefined],
    ['n/a', 'GB', undefined],
  ])('dialled as %s in %s is %s in E.164', (text, region, expected) => expect(toE164(text, region)).toBe(expected));
});

describe('a website', () => {
  it('has its scheme and host in lower case', () => {
    expect(parseWebsite('https://EXAMPLE.COM/path')).toEqual({
      value: 'https://example.com/path',
      host: 'example.com',
      isHttps: true,
    });
    expect(parseWebsite('HTTP://example.com')).toMatchObject({ value: 'http://example.com/', isHttps: false });
  });

  it('cannot be empty', () => expect(() => parseWebsite('')).toThrow(refusal('empty', 'website')));

  it.each(['not-a-url', 'ftp://example.com', 'https://'])('cannot be %s', (text) =>
    expect(() => parseWebsite(text)).toThrow(refusal('invalid-format', 'website')),
  );
});

describe('a postal address', () => {
  const input = { street: ' Václavské náměstí 1', city: 'Prague ', zip: '110 00', country: CZ };

  it('is trimmed and written on three lines', () =>
    expect(parsePostalAddress(input)).toMatchObject({
      value: 'Václavské náměstí 1\n110 00 Prague\nCZ',
      street: 'Václavské náměstí 1',
    }));

  it.each(['street', 'city', 'zip'])('needs a %s', (field) =>
    expect(() => parsePostalAddress({ ...input, [field]: ' ' })).toThrow(refusal('empty', field)),
  );
});
