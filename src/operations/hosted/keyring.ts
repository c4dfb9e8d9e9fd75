import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { TempodexError } from '../../base/errors.js';

const CIPHER = 'aes-256-gcm';
const [KEY_BYTES, NONCE_BYTES, TAG_BYTES] = [32, 12, 16];
const KEY_HINT = 'Make one with `openssl rand -base64 32`, and give every daemon and command the same.';

interface Key {
  /** Stored with each secret. It tells nothing of the key. */
  readonly id: string;
  readonly bytes: Buffer;
}

function keyIn(text: string): Key {
  const given = Buffer.from(text, /^[\da-f]{64}$/i.test(text) ? 'hex' : 'base64');
  if (given.length !== KEY_BYTES || !/^[\w+/-]+=*$/.test(text))
    throw new TempodexError('config', 'A key in TEMPODEX_SECRET_KEY is not 32 bytes in base64 or hex.', {
      hint: KEY_HINT,
    });
  const bytes = Buffer.from(hkdfSync('sha256', given, '', 'tempodex secrets', KEY_BYTES));
  return { id: createHmac('sha256', given).update('tempodex key id').digest('hex').slice(0, 12), bytes };
}

/** The keys of TEMPODEX_SECRET_KEY, parted by commas. The first seals, and any of them opens. */
export class Keyring {
  readonly #keys: readonly Key[];

  constructor(setting = '') {
    this.#keys = setting
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(keyIn);
  }

  /** What everything that is sealed now begins with. */
  get prefix(): string {
    return `${this.#current.id}:`;
  }

  /** The secret opens only with the same `place`, so a row that is copied to another workspace is of no use there. */
  seal(secret: string, place: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.#current.bytes, nonce).setAAD(Buffer.from(place));
    const body = Buffer.concat([cipher.update(secret), cipher.final()]);
    return this.prefix + Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64');
  }

  /** Nothing if none of the keys opens it. */
  open(sealed: string, place: string): string | undefined {
    const [id, encoded = ''] = sealed.split(':');
    const key = this.#keys.find((known) => known.id === id);
    if (!key) return undefined;
    const bytes = Buffer.from(encoded, 'base64');
    try {
      const decipher = createDecipheriv(CIPHER, key.bytes, bytes.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAAD(Buffer.from(place)).setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
      return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
    } catch {
      return undefined;
    }
  }

  get #current(): Key {
    const [key] = this.#keys;
    if (key) return key;
    throw new TempodexError(
      'config',
      'A password is kept in the database only under a key, and TEMPODEX_SECRET_KEY is not set.',
      {
        hint: KEY_HINT,
      },
    );
  }
}
