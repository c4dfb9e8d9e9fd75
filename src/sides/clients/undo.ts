// A client rewrites lines that nobody touched. Before its card is merged, each of its known rewrites is undone: the
// lines that it changed are put back as the device had them. What then differs from the baseline, a person did.
//
// This goes for the parts of a line too. If a person corrects the postcode of an address whose street the client joined
// into one line, the street gets its lines back; if they correct a number whose label the client lost, it keeps that.

import { groupBy } from '../../base/group-by.js';
import { itemOf } from '../../history/facts/fact.js';
import type { DatedItem, Item } from '../../history/facts/item.js';
import { nameOf } from '../../history/facts/key.js';
import { without } from '../../history/facts/match.js';
import { behaviourOf, tidy } from '../../history/facts/properties.js';
import { patchTraits } from '../../history/facts/traits.js';
import { splitValue, unescapeText } from '../../vcard/text.js';
import {
  type Circumstances,
  type Comparison,
  compare,
  escapedValueOf,
  named,
  textOf,
  withValue,
} from './comparison.js';
import type { Rewrite, RewriteOf } from './rewrite.js';
import { hasSameTypes } from './types-and-labels.js';

function rowsFor<Kind extends Rewrite['kind']>(rewrites: readonly Rewrite[], kind: Kind, line?: Item) {
  const concerns = (row: Rewrite) => !line || !('names' in row) || row.names.test(nameOf(line));
  return rewrites.filter((row): row is RewriteOf<Kind> => row.kind === kind && concerns(row));
}

/** What the client may make of a line's value: with any one of its respellings, or with several. */
function variantsOf(line: Item, rewrites: readonly Rewrite[], card: Comparison): string[] {
  const variants = new Set([escapedValueOf(line)]);
  for (const { rewrite } of rowsFor(rewrites, 'respells', line))
    for (const variant of [...variants]) variants.add(rewrite(variant, card));
  return [...variants].slice(1);
}

const partsOf = (line: Item, value: string) =>
  behaviourOf(nameOf(line)).structured ? splitValue(value, ';') : [value];

/** Clients differ in the spaces that they put around a separator. */
const loosely = (part = '') => tidy(unescapeText(part)).replace(/ ?([,/]) ?/g, '$1');

/**
 * The written value with the parts that `variant` changes put back, if it has them all just as `variant` does, and how
 * many of its other parts a person changed.
 */
function withoutVariant(written: Item, held: Item, variant: string) {
  const [ours, rewritten, theirs] = [
    partsOf(held, escapedValueOf(held)),
    partsOf(held, variant),
    partsOf(held, escapedValueOf(written)),
  ];
  const places = Array.from({ length: Math.max(ours.length, theirs.length) }, (_, place) => place);
  const changed = places.filter((place) => (ours[place] ?? '') !== (rewritten[place] ?? ''));
  const edited = places.filter((place) => loosely(theirs[place]) !== loosely(rewritten[place]));
  if (edited.some((place) => changed.includes(place))) return undefined;
  // A unit that a person added follows the last that the client shows, so it has no place among ours.
  if (theirs.slice(rewritten.length).some(Boolean) && ours.length > rewritten.length) return undefined;
  const parts = places.map((place) => (edited.includes(place) ? theirs[place] : ours[place]) ?? '');
  return { value: edited.length === 0 ? escapedValueOf(held) : parts.join(';'), edits: edited.length };
}

function undoRespellings(card: Comparison, rewrites: readonly Rewrite[]): DatedItem[] {
  const readings = card.missing.flatMap((held) =>
    variantsOf(held, rewrites, card).flatMap((variant) =>
      named(card.fresh, nameOf(held)).flatMap((written) => {
        const reading = withoutVariant(written, held, variant);
        return reading ? { held, written, ...reading } : [];
      }),
    ),
  );
  const undone = new Map<DatedItem, DatedItem>();
  const used = new Set<Item>();
  for (const { held, written, value } of readings.sort((a, b) => a.edits - b.edits)) {
    if (used.has(held) || undone.has(written)) continue;
    used.add(held);
    undone.set(written, withValue(written, value));
  }
  return card.written.map((line) => undone.get(line) ?? line);
}

function undoAdditions(card: Comparison, rewrites: readonly Rewrite[]): DatedItem[] {
  const isAdded = (line: Item) => rowsFor(rewrites, 'adds', line).some(({ test }) => test(line, card));
  return without(card.written, card.fresh.filter(isAdded));
}

/** Each dropped line goes back before the lines of its property that followed it. */
function undoDrops(card: Comparison, rewrites: readonly Rewrite[]): DatedItem[] {
  const isDropped = (line: Item) => rowsFor(rewrites, 'drops', line).some(({ test }) => test(line, card));
  const written = [...card.written];
  for (const line of card.missing.filter(isDropped)) {
    const earlier = card.held.slice(0, card.held.indexOf(line));
    const place = named(earlier, nameOf(line)).filter(
      (other) => card.kept.has(other) || written.includes(other),
    ).length;
    const next = named(written, nameOf(line))[place];
    written.splice(next ? written.indexOf(next) : written.length, 0, line);
  }
  return written;
}

/** For each new value, the one that it took the place of, where as many of its property came as went. */
function predecessorsIn({ missing, fresh }: Comparison): Map<DatedItem, Item> {
  const gone = groupBy(missing, nameOf);
  const predecessors = new Map<DatedItem, Item>();
  for (const [name, lines] of groupBy(fresh, nameOf)) {
    const old = gone.get(name) ?? [];
    for (const [index, line] of lines.entries()) {
      const predecessor = old.length === lines.length ? old[index] : undefined;
      if (predecessor) predecessors.set(line, predecessor);
    }
  }
  return predecessors;
}

/** Whether two lines of one key differ in no more than a version's spelling and the empty parts at their ends. */
function isSpelledAlike(a: Item, b: Item): boolean {
  const [one, other] = [a, b].map((line) =>
    textOf(line)
      .replace(/[\s;]+$/, '')
      .trim(),
  );
  return one === other;
}

function undoRetypings(card: Comparison, rewrites: readonly Rewrite[]): DatedItem[] {
  const retyped = (written: DatedItem, held: Item) =>
    rowsFor(rewrites, 'retypes', held).reduce((line, { undo }) => undo(line, held, card), written);
  const undone = new Map<DatedItem, DatedItem>();
  for (const [held, written] of card.kept) {
    const line = patchTraits(itemOf(held), held, retyped(written, held));
    const spelled = isSpelledAlike(held, written) ? line : withValue(line, written.property.value);
    const { from, until } = written;
    undone.set(written, { ...spelled, ...(from && { from }), ...(until && { until }) });
  }
  for (const [written, held] of predecessorsIn(card)) {
    const line = retyped(written, held);
    // With another type too, it is no correction of that value but another value.
    if (!hasSameTypes(line, held)) continue;
    const { group } = held.property;
    undone.set(written, group && !line.property.group ? { ...line, property: { ...line.property, group } } : line);
  }
  return card.written.map((line) => undone.get(line) ?? line);
}

async function undoReplacements(card: Comparison, rewrites: readonly Rewrite[]): Promise<DatedItem[]> {
  const undone = new Map<DatedItem, Item>();
  for (const held of card.missing) {
    for (const { test } of rowsFor(rewrites, 'replaces', held)) {
      for (const written of without(named(card.fresh, nameOf(held)), undone.keys())) {
        if ([...undone.values()].includes(held) || !(await test(written, held, card))) continue;
        undone.set(written, {
          ...written,
          property: { ...held.property, params: written.property.params },
          blob: held.blob,
        });
      }
    }
  }
  return card.written.map((line) => undone.get(line) ?? line);
}

/** Lines that stand just as the client sorts them go back to their old order. A corrected value counts as the old one. */
function undoSortings(card: Comparison, rewrites: readonly Rewrite[]): DatedItem[] {
  const successors = new Map(card.kept);
  for (const [written, held] of predecessorsIn(card)) successors.set(held, written);
  const undone = new Map<DatedItem, DatedItem>();
  for (const { names, test } of rowsFor(rewrites, 'putsFirst')) {
    const held = card.held.filter((line) => names.test(nameOf(line)));
    const asHeld = held.flatMap((line) => successors.get(line) ?? []);
    const asSorted = [...held.filter(test), ...held.filter((line) => !test(line))].flatMap(
      (line) => successors.get(line) ?? [],
    );
    const asWritten = card.written.filter((line) => asHeld.includes(line));
    if (asWritten.some((line, place) => line !== asSorted[place])) continue;
    for (const [place, line] of asWritten.entries()) undone.set(line, asHeld[place] ?? line);
  }
  return card.written.map((line) => undone.get(line) ?? line);
}

/** The lines that a client would have written if it had none of these rewrites. */
export async function undoRewrites(
  rewrites: readonly Rewrite[],
  circumstances: Circumstances,
  written: readonly DatedItem[],
): Promise<readonly DatedItem[]> {
  const steps = [
    ...rowsFor(rewrites, 'reshapes').map(({ undo }) => undo),
    undoRespellings,
    undoAdditions,
    undoDrops,
    undoRetypings,
    undoReplacements,
    // For the lines that the last step put back.
    undoRetypings,
    undoSortings,
  ];
  let lines = written;
  for (const step of steps) lines = await step(compare(circumstances, lines), rewrites);
  return lines;
}
