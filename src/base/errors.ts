import { type Advice, asCommand, type NextStep } from './next-step.js';

/**
 * What kind of thing went wrong. `usage` and `config` are the caller's to mend and exit with 2; the rest exit with 1.
 */
export type ErrorCode =
  | 'usage'
  | 'config'
  | 'not-found'
  | 'ambiguous'
  | 'invalid-input'
  | 'store'
  | 'busy'
  | 'stale'
  | 'quota'
  | 'login'
  | 'network'
  | 'remote';

/** An error that a person can act on: the message says what happened, the hint what to do next. */
export class TempodexError extends Error {
  override readonly name: string = 'TempodexError';
  readonly code: ErrorCode;
  /** What to do next, in the command line's words. */
  readonly hint: string | undefined;
  /** The operations that the hint names. */
  readonly next: readonly NextStep[];
  /** Lines that go under the message, such as the candidates for an ambiguous name. */
  readonly details: readonly string[];
  /** When a busy server asked to be tried again, in ISO 8601. */
  readonly retryAt: string | undefined;
  readonly #advice: Advice;

  constructor(
    code: ErrorCode,
    message: string,
    options: { hint?: string | Advice; details?: readonly string[]; retryAt?: string; cause?: unknown } = {},
  ) {
    super(message, { cause: options.cause });
    this.code = code;
    this.#advice = [options.hint ?? []].flat();
    this.hint = this.wordHint(asCommand);
    this.next = this.#advice.filter((part) => typeof part !== 'string');
    this.details = options.details ?? [];
    this.retryAt = options.retryAt;
  }

  /** The hint for another face than the command line, with each of its steps as `word` puts it. */
  wordHint(word: (step: NextStep) => string): string | undefined {
    if (this.#advice.length === 0) return undefined;
    return this.#advice.map((part) => (typeof part === 'string' ? part : word(part))).join('');
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
