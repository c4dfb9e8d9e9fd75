import { createHmac, hkdfSync } from 'node:crypto';
import { TempodexError } from '../../base/errors.js';
import { seal, unseal } from '../../base/sealing.js';

const KEY_BYTES = 32;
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
    return this.prefix + seal(secret, this.#current.bytes, place);
  }

  /** Nothing if none of the keys opens it. */
  open(sealed: string, place: string): string | undefined {
    const [id, encoded = ''] = sealed.split(':');
    const key = this.#keys.find((known) => known.id === id);
    if (!key) return undefined;
    try {
      return unseal(encoded, key.bytes, place);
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
