import { TempodexError } from '../base/errors.js';
import { advise, step } from '../base/next-step.js';

/** A part of the store that is not as it was written. */
export interface Damage {
  /** Where it is, such as the path of a file. */
  readonly place: string;
  /** What is wrong with it, such as "is missing". */
  readonly problem: string;
}

/** The refusal to go on with a damaged store. */
export class DamageError extends TempodexError {
  readonly damage: Damage;

  constructor(place: string, problem: string) {
    super('store', `The store is damaged: ${place} ${problem}. Nothing was overwritten.`, {
      hint: advise`Run ${step('repair', { dryRun: true })} to see what can be saved, and then ${step('repair')}.`,
    });
    this.damage = { place, problem };
  }
}
