import { TempodexError } from '../../base/errors.js';

type Reason = 'empty' | 'invalid-format';

/** A value object refused its input. */
export class ValidationError extends TempodexError {
  override readonly name = 'ValidationError';
  readonly reason: Reason;
  /** What was being read, in words: `email address`, `city`. */
  readonly field: string;

  constructor(reason: Reason, field: string, input: string, hint: string) {
    const message = reason === 'empty' ? `The ${field} is empty.` : `${JSON.stringify(input)} is not a valid ${field}.`;
    super('invalid-input', message, { hint });
    this.reason = reason;
    this.field = field;
  }
}

export function trimmedNonEmpty(text: string, field: string, hint: string): string {
  const trimmed = text.trim();
  if (trimmed === '') throw new ValidationError('empty', field, text, hint);
  return trimmed;
}
