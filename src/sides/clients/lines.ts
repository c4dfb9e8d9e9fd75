// Rewrites that make one line of several, several of one, or a line of another property.

import { type DatedItem, type Item, labelOf } from '../../history/facts/item.js';
import { nameOf } from '../../history/facts/key.js';
import { without } from '../../history/facts/match.js';
import { tidy } from '../../history/facts/properties.js';
import { type Property, typesOf } from '../../vcard/card.js';
import { escapeText, unescapeText } from '../../vcard/text.js';
import { type Comparison, escapedValueOf, hasSameKey, named, replacing, textOf, withValue } from './comparison.js';
import { drops, type Rewrite, reshapes, retypes } from './rewrite.js';

/**
 * The client has one field for the property, and writes several values back as one text. If a person has edited that,
 * it is divided again at `separator`, so long as one of the values is still in it.
 */
export function joins(name: string, separator: string): Rewrite {
  const bare = (text: string) => text.replaceAll(separator, '').replace(/\s/g, '');
  return reshapes((card) => {
    const held = named(card.missing, name);
    const [joined, another] = named(card.fresh, name);
    if (!joined || another || named(card.held, name).length < 2) return card.written;
    if (bare(textOf(joined)) === bare(held.map(textOf).join(''))) return replacing(card.written, [joined], held);

    const texts = textOf(joined).split(separator).map(tidy).filter(Boolean);
    const lines = texts.map((text, index): Item => {
      const own = held.find((line) => tidy(textOf(line)) === text);
      const isListed = index > 0 && held.some(({ listed }) => listed);
      return own ?? { ...withValue(joined, escapeText(text)), ...(isListed && { listed: true }) };
    });
    return lines.some((line) => held.includes(line)) ? replacing(card.written, [joined], lines) : card.written;
  });
}

/** The client divides a value of a list at a comma that was part of it. */
export function splitsAtCommas(name: string): Rewrite {
  return reshapes((card) => {
    let { written } = card;
    for (const whole of named(card.missing, name)) {
      const texts = textOf(whole).split(',').map(tidy).filter(Boolean);
      const pieces = named(written, name).filter((line) => texts.includes(tidy(textOf(line))));
      const isSplit = texts.every((text) => pieces.some((line) => tidy(textOf(line)) === text));
      if (texts.length < 2 || !isSplit) continue;
      // A piece may also be a value in its own right.
      const made = without(pieces, card.kept.values());
      written = made.length > 0 ? replacing(written, made, [whole]) : [...written, whole];
    }
    return written;
  });
}

/** The client reads only the last line of these properties. Several values of a list are one line. */
export function keepsOnlyLast(names: RegExp): Rewrite {
  return drops(names, (line, { held }) => {
    const later = named(held.slice(held.indexOf(line) + 1), nameOf(line));
    return later.some(({ listed }) => !listed);
  });
}

export function keepsOnlyFirst(names: RegExp): Rewrite {
  return drops(names, (line, { held }) => named(held, nameOf(line))[0] !== line);
}

/** The client cannot show such a line, so a person cannot remove it. They can still put another in its place. */
export function dropsUnlessReplaced(
  names: RegExp,
  test: (line: Item, card: Comparison) => boolean = () => true,
): Rewrite {
  return drops(names, (line, card) => test(line, card) && named(card.fresh, nameOf(line)).length === 0);
}

/**
 * The client writes lines of the property `name` as another. `asOurs` turns such a line back, and gives nothing for any
 * other. It is asked only about as many new lines as went, those of an unchanged value first.
 */
export function renames(
  name: string,
  asOurs: (written: Item, held: Item, card: Comparison) => Property | undefined,
): Rewrite {
  return reshapes((card) => {
    const undone = new Map<Item, DatedItem>();
    let missing = named(card.missing, name);
    for (const mustBeUnchanged of [true, false]) {
      for (const held of missing) {
        for (const written of without(card.fresh, undone.keys())) {
          const property = asOurs(written, held, card);
          if (!property || (mustBeUnchanged && !hasSameKey({ property }, held))) continue;
          undone.set(written, { property, companions: held.companions });
          missing = without(missing, [held]);
          break;
        }
      }
    }
    return card.written.map((line) => undone.get(line) ?? line);
  });
}

const labelText = (line: Item) =>
  unescapeText(labelOf(line) ?? '')
    .replace(/^_\$!<(.*)>!\$_$/, '$1')
    .toLowerCase();

export const isAnniversary = (line: Item) =>
  nameOf(line) === 'ANNIVERSARY' || (nameOf(line) === 'X-ABDATE' && labelText(line) === 'anniversary');

/** The one that a client with one field for an anniversary showed: that which it wrote back, or else the last. */
function anniversaryShown({ held, kept }: Comparison): Item | undefined {
  return [...kept.keys()].find(isAnniversary) ?? held.findLast(isAnniversary);
}

export const keepsOneAnniversary = drops(
  /^(?:ANNIVERSARY|X-ABDATE)$/,
  (line, card) => isAnniversary(line) && anniversaryShown(card) !== line,
);

/** The client takes Apple's label "Other" on a date for no label. */
export const dropsOtherLabel = retypes(/^X-ABDATE$/, (written, held) =>
  labelText(held) === 'other' && labelText(written) === '' ? { ...written, companions: held.companions } : written,
);

export const isSipAddress = (line: Item) => /^sip:/i.test(textOf(line));

export function asAnniversary(written: Item, held: Item, card: Comparison): Property | undefined {
  if (nameOf(written) !== 'X-ABDATE' || !isAnniversary(written)) return undefined;
  const { 'X-APPLE-OMIT-YEAR': _, ...params } = held.property.params ?? {};
  const property = { ...held.property, params, value: written.property.value };
  return hasSameKey({ property }, held) || anniversaryShown(card) === held ? property : undefined;
}

export function asRelation(written: Item, held: Item): Property | undefined {
  if (nameOf(written) !== 'X-ABRELATEDNAMES') return undefined;
  const labelled = labelText(written).split(/, ?/).filter(Boolean);
  const isAsTyped = labelled.every((type) => typesOf(held.property).includes(type) || type === 'other');
  const params = isAsTyped ? held.property.params : { ...held.property.params, TYPE: labelled };
  return { ...held.property, params, value: written.property.value };
}

export function asSipAddress(written: Item, held: Item): Property | undefined {
  const [, address] = /^sip:(.*)/is.exec(nameOf(written) === 'IMPP' ? textOf(written) : '') ?? [];
  if (address === undefined) return undefined;
  const value = address.replaceAll('%3A', ':').replace(/^sip:/i, '');
  return { ...held.property, value: /^sip\\?:/i.test(held.property.value) ? `sip:${value}` : value };
}

/** Thunderbird shows the backslash of `\;` and so writes `\\;`. A backslash that the value always had stays. */
export const doublesBackslashes = reshapes(({ written, fresh, missing }) =>
  written.map((line) => {
    const before = fresh.includes(line) ? named(missing, nameOf(line)).map(textOf).join('\n') : '';
    if (!/(?<!\\);/.test(before) || before.includes('\\;')) return line;
    return withValue(line, line.property.value.replace(/(?<!\\)\\\\(?=\\?;)/g, ''));
  }),
);

/** The client may change the punctuation of a number. */
export const reformatsNumbers = reshapes(({ written, kept }) => {
  const spellings = new Map<Item, string>();
  for (const [held, line] of kept)
    if (nameOf(held) === 'TEL' && hasSameKey(held, line)) spellings.set(line, escapedValueOf(held));
  return written.map((line) => withValue(line, spellings.get(line) ?? line.property.value));
});
