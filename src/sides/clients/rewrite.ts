import type { DatedItem, Item } from '../../history/facts/item.js';
import type { Comparison } from './comparison.js';

/**
 * One thing that a client does to a card unasked. None is assumed to have happened, since a client's versions and
 * editors differ: each is undone only where the written card bears it out. The kinds are undone in this order.
 */
export type Rewrite =
  /** It joins, splits, renames or marks lines. `undo` gives the written lines as they would be otherwise. */
  | { readonly kind: 'reshapes'; undo(card: Comparison): readonly DatedItem[] }
  /** It turns a value into the one that `rewrite` gives. Both are escaped, as in 3.0. */
  | { readonly kind: 'respells'; readonly names: RegExp; rewrite(value: string, card: Comparison): string }
  /** It writes a line of its own. */
  | { readonly kind: 'adds'; readonly names: RegExp; test(line: Item, card: Comparison): boolean }
  /** It leaves a line out. */
  | { readonly kind: 'drops'; readonly names: RegExp; test(line: Item, card: Comparison): boolean }
  /** It loses or gains a type, a parameter or a label. `undo` gives the written line without that change. */
  | {
      readonly kind: 'retypes';
      readonly names: RegExp;
      undo(written: DatedItem, held: Item, card: Comparison): DatedItem;
    }
  /** It puts a value in the place of another that cannot be foretold, only recognised. */
  | {
      readonly kind: 'replaces';
      readonly names: RegExp;
      test(written: Item, held: Item, card: Comparison): boolean | Promise<boolean>;
    }
  /** It writes the lines that pass `test` before the others of their property. */
  | { readonly kind: 'putsFirst'; readonly names: RegExp; test(line: Item): boolean };

export type RewriteOf<Kind extends Rewrite['kind']> = Extract<Rewrite, { kind: Kind }>;

export const ANY = /^/;

const always = () => true;

export const reshapes = (undo: RewriteOf<'reshapes'>['undo']): Rewrite => ({ kind: 'reshapes', undo });

export function respells(names: RegExp, rewrite: RewriteOf<'respells'>['rewrite']): Rewrite {
  return { kind: 'respells', names, rewrite };
}

export function adds(names: RegExp, test: RewriteOf<'adds'>['test'] = always): Rewrite {
  return { kind: 'adds', names, test };
}

export function drops(names: RegExp, test: RewriteOf<'drops'>['test'] = always): Rewrite {
  return { kind: 'drops', names, test };
}

export function retypes(names: RegExp, undo: RewriteOf<'retypes'>['undo']): Rewrite {
  return { kind: 'retypes', names, undo };
}

export function replaces(names: RegExp, test: RewriteOf<'replaces'>['test']): Rewrite {
  return { kind: 'replaces', names, test };
}

export function putsFirst(names: RegExp, test: RewriteOf<'putsFirst'>['test']): Rewrite {
  return { kind: 'putsFirst', names, test };
}
