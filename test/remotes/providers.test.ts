import { describe, expect, it } from 'vitest';
import { defaultGroupStyle, providerAt, resolveAddress } from '../../src/remotes/providers.js';
import { failureOf } from '../support/connections.js';

describe('an address', () => {
  it.each([
    ['iCloud', 'https://contacts.icloud.com/'],
    ['icloud-cn', 'https://contacts.icloud.com.cn/'],
    ['google', 'https://www.googleapis.com/.well-known/carddav'],
    ['fastmail', 'https://carddav.fastmail.com/'],
    [' dav.example.org ', 'https://dav.example.org/'],
    ['localhost:5232/ada@x/', 'https://localhost:5232/ada@x/'],
    ['http://127.0.0.1/a#b', 'http://127.0.0.1/a'],
  ])('%s is %s', (text, url) => {
    expect(resolveAddress(text)).toBe(url);
  });

  it.each(['https://ada:hunter2@example.org/', 'ada:hunter2@example.org', 'https://ada:hunter2/x@example.org/'])(
    'that holds a password is refused without repeating it: %s',
    async (text) => {
      const error = await failureOf(() => resolveAddress(text));
      expect(error.message).toContain('password');
      expect(`${error.stack} ${error.hint} ${error.cause}`).not.toContain('hunter2');
    },
  );

  it.each(['', 'ftp://example.org/', 'two words'])('that is none is refused: "%s"', async (text) => {
    expect((await failureOf(() => resolveAddress(text))).code).toBe('usage');
  });
});

describe('a provider', () => {
  it.each([
    ['https://p12-contacts.icloud.com:443/1/carddavhome/card/', 'apple'],
    ['https://p203-contacts.icloud.com.cn/books/card/', 'apple'],
    ['https://carddav.fastmail.com/dav/addressbooks/user/a/Default/', 'apple'],
    ['https://www.googleapis.com/carddav/v1/principals/a/lists/default/', 'categories'],
    ['https://example.org/cloud/remote.php/dav/addressbooks/users/a/contacts/', 'categories'],
    ['https://example.org/a/contacts/', undefined],
  ])('at %s has the group style %s', (url, style) => {
    expect(defaultGroupStyle(url)).toBe(style);
  });

  it.each([
    'http://contacts.icloud.com/',
    'https://contacts.icloud.com:8443/',
    'https://contacts.icloud.com.example.org/',
    'https://contacts.icloud.cn/',
    'https://contacts.icloud.com.cn.example.org/',
    'https://storage.googleapis.com/',
  ])('does not own %s', (url) => {
    expect(providerAt(new URL(url))).toBeUndefined();
  });
});
