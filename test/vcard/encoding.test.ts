import { describe, expect, it, vi } from 'vitest';
import { checkFileSize, LIMITS } from '../../src/vcard/limits.js';
import { decodeText } from '../../src/vcard/reading/encoding.js';

const TEXT = 'Name,Notes\r\nZoë,李\r\n';
const bytes = (octets: string) => Buffer.from(octets, 'latin1');

describe('decodeText', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
    ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
    ['UTF-16LE with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(TEXT, 'utf16le').swap16()],
    ['UTF-16BE with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
  ])('reads %s without guessing', (_, input) => {
    const onGuess = vi.fn();
    expect(decodeText(input, { onGuess })).toBe(TEXT);
    expect(onGuess).not.toHaveBeenCalled();
  });

  it('takes other bytes for Windows-1252, its euro sign and quotes included, and says so', () => {
    const onGuess = vi.fn();
    expect(decodeText(bytes('Zo\xeb \x80 O\x92Neil'), { onGuess })).toBe('Zoë € O’Neil');
    expect(onGuess.mock.calls).toEqual([['windows-1252']]);
  });

  it('keeps the UTF-8 lines of a file to which a Windows program added one', () => {
    expect(decodeText(Buffer.concat([Buffer.from(TEXT), bytes('Ren\xe9')]))).toBe(`${TEXT}René`);
  });

  it('uses the chosen encoding instead of a guess, but not against a byte order mark', () => {
    expect(decodeText(bytes('\xce\xeb\xff'), { encoding: 'CP1251' })).toBe('Оля');
    expect(decodeText(Buffer.from('\uFEFFОля'), { encoding: 'CP1251' })).toBe('Оля');
  });

  it('finds the byte order when the chosen name has none', () => {
    expect(decodeText(Buffer.from(TEXT, 'utf16le').swap16(), { encoding: 'utf-16' })).toBe(TEXT);
  });

  it('calls an unknown encoding a mistake of usage', () => {
    expect(() => decodeText(bytes('a'), { encoding: 'klingon' })).toThrow(
      expect.objectContaining({ code: 'usage', message: expect.stringContaining('klingon') }),
    );
  });
});

describe('checkFileSize', () => {
  it('refuses a file over the limit, and states the limit', () => {
    expect(() => checkFileSize(LIMITS.fileBytes)).not.toThrow();
    expect(() => checkFileSize(LIMITS.fileBytes + 1)).toThrow('the limit is 1024 MiB');
  });
});
