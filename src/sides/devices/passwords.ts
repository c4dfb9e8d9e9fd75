import { createHash, randomInt, timingSafeEqual } from 'node:crypto';

/** Easy to type on a phone, with none that looks like another. */
const ALPHABET = 'abcdefghjkmnpqrstuvwxyz23456789';

/** Five groups of five characters: 123 bits. */
export function newPassword(): string {
  const group = () => Array.from({ length: 5 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  return Array.from({ length: 5 }, group).join('-');
}

/** A password too long to guess needs no slow hash, which every request would pay for. */
export function hashOf(password: string): string {
  return createHash('sha256').update(password).digest('hex');
}

export function isPassword(password: string, hash: string | undefined): boolean {
  const given = Buffer.from(hashOf(password));
  return timingSafeEqual(given, Buffer.from(hash ?? '-'.repeat(given.length)));
}
