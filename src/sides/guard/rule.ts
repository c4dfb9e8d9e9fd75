const MOST_CONTACTS = 5;
const LARGEST_SHARE = 0.2;

export const isMassChange = (harmed: number, size: number) => harmed > MOST_CONTACTS && harmed > size * LARGEST_SHARE;

const isWipe = (deleted: number, size: number) => size >= 2 && deleted >= size;

/** What a run would do to a book of `size` contacts. `harmed` counts the deleted and the stripped. */
interface Damage {
  readonly deleted: number;
  readonly harmed: number;
  readonly size: number;
}

export function mustHold({ deleted, harmed, size }: Damage): boolean {
  return isMassChange(harmed, size) || isWipe(deleted, size);
}

/** A person's word on what is held. */
export type Decision = 'allow-deletes' | 'restore-missing';

export const HELD_HINT =
  'Run `tempodex sync --allow-deletes` if that is meant, or `tempodex sync --restore-missing` to put it all back.';
