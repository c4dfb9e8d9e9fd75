import { createHmac } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { seal, unseal } from '../../src/base/sealing.js';
import { Keyring } from '../../src/operations/hosted/keyring.js';

const KEY = Buffer.alloc(32, 7);

describe('sealed text', () => {
  it('opens with its key and place, and with no other', () => {
    const sealed = seal('Zoë', KEY, 'here');
    expect(unseal(sealed, KEY, 'here')).toBe('Zoë');
    expect(() => unseal(sealed, KEY, 'there')).toThrow();
    expect(() => unseal(sealed, Buffer.alloc(32, 8), 'here')).toThrow();
  });

  it("opens as a database keeps a remote's password", () => {
    const stored = '52714f567715:hK0GXypgeY6c4+w51k5GCXZ7eBzwE3ZkhYHBF8csfC0hfjgshBeQtiE=';
    expect(new Keyring(KEY.toString('hex')).open(stored, '1/home/password')).toBe('correct horse');
  });

  it("opens as a profile's link keeps a device's password", () => {
    const key = createHmac('sha256', 'link').update('profile').digest();
    expect(unseal('7VEmeY58Bi7HzkB7WxlGTQXtmpeEDCAq5JrhWddqQy1G3rmCsc7YncY=', key)).toBe('correct horse');
  });
});
