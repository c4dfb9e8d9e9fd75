import { describe, expect, it } from 'vitest';
import { cardPath, locate } from '../../src/dav/hrefs.js';

const BOOK = '/ada%40x/book/';

describe('an href from a server', () => {
  it.each([
    ['/ada@x/book/a@b.vcf', 'a%40b.vcf'],
    ['/ada%40x/book/a%40b%2evcf', 'a%40b.vcf'],
    ['https://inner.example:443/ada@x//book/a@b.vcf', 'a%40b.vcf'],
    ['urn:uuid:1.vcf', 'urn%3Auuid%3A1.vcf'],
    ['/ada@x/book/é #1?.vcf', '%C3%A9%20%231%3F.vcf'],
    ['/ada@x/book/%e9%.vcf', '%E9%25.vcf'],
    ['/ada@x/book/a%2fb', 'a%2Fb'],
  ])('has one spelling: %s', (written, href) => {
    expect(locate(BOOK, written)).toEqual({ is: 'card', href });
    expect(cardPath(BOOK, href)).toBe(BOOK + href);
  });

  it.each(['/other/a.vcf', '/ada@x/book2/a.vcf', '../a.vcf', '/ada@x/book/%2e%2e/a', '..%2Fa', '..\\a'])(
    'is outside the book: %s',
    (written) => {
      expect(locate(BOOK, written)).toEqual({ is: 'outside' });
    },
  );

  it.each(['', '..', '../a.vcf', '/a.vcf', 'a?b', 'a/', 'https://elsewhere.example/a'])('is not sent: "%s"', (href) => {
    expect(() => cardPath(BOOK, href)).toThrow('not the address of a card');
  });
});
