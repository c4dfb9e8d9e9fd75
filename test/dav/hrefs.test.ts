import { describe, expect, it } from 'vitest';
import { isCardHref, locate, sendablePath } from '../../src/dav/hrefs.js';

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
    expect(isCardHref(href)).toBe(true);
  });

  it.each([
    '/a.vcf',
    '/bob@x/book/a.vcf',
    '/other/a.vcf',
    '/ada@x/book2/a.vcf',
    '../a.vcf',
    '/ada@x/book/%2e%2e/a',
    '..%2Fa',
    '..\\a',
  ])('is outside the book: %s', (written) => {
    expect(locate(BOOK, written)).toEqual({ is: 'outside' });
  });

  it.each(['', '..', '../a.vcf', '/a.vcf', 'a?b', 'a/', 'https://elsewhere.example/a'])('is not sent: "%s"', (href) => {
    expect(isCardHref(href)).toBe(false);
  });

  it.each(['/ADA@X/book/', '//ada@x//book/', '/proxy/ada@x/book/', '/book/'])('may call the book %s', (folder) => {
    expect(locate(BOOK, folder)).toEqual({ is: 'book' });
    expect(locate(BOOK, folder.slice(0, -1))).toEqual({ is: 'book' });
    expect(locate(BOOK, `${folder}A+b.vcf`)).toEqual({ is: 'card', href: 'A%2Bb.vcf' });
    expect(locate(BOOK, `${folder}sub/`)).toEqual({ is: 'folder' });
  });

  it('goes back with only those characters escaped that a URL cannot hold', () => {
    expect(sendablePath('/a+b@c;d/%2b%7E é#?50%\\')).toBe('/a+b@c;d/%2b%7E%20%C3%A9%23%3F50%25%5C');
  });
});
