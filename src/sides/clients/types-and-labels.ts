// Rewrites of what a line says about its value: its types, its preference, its other parameters and its label.

import type { DatedItem, Item } from '../../history/facts/item.js';
import { nameOf } from '../../history/facts/key.js';
import { isPreferred, type Parameters, safeParameterName, typesOf, withParameters } from '../../vcard/card.js';
import { convertProperty } from '../../vcard/versions.js';
import { hasSameKey, named } from './comparison.js';
import { ANY, type Rewrite, reshapes, retypes } from './rewrite.js';

/** Preference is no type, and the other two go without saying. */
const NO_TYPE = /^(?:pref|internet|voice)$/i;
/** These say how a value is spelled, and the written line has its own. */
const SPELLING = /^(?:TYPE|PREF|VALUE|ENCODING|MEDIATYPE|X-APPLE-OMIT-YEAR)$/;
/** These repeat the value, and so do not pass to one that replaces it. */
const ABOUT_THE_VALUE = /^(?:LABEL|GEO|SORT-AS|X-EVOLUTION-E164)$/;

const in3 = (line: Item) => convertProperty(line.property, '3.0');
const plainTypesOf = (line: Item) => typesOf(in3(line)).filter((type) => !NO_TYPE.test(type));
const isSameSet = (a: readonly string[], b: readonly string[]) =>
  a.every((type) => b.includes(type)) && b.every((type) => a.includes(type));

function changed(line: DatedItem, changes: Readonly<Record<string, Parameters[string] | undefined>>): DatedItem {
  return { ...line, property: withParameters(in3(line), changes) };
}

export const hasSameTypes = (a: Item, b: Item) => isSameSet(plainTypesOf(a), plainTypesOf(b));

/** The types that a client with these choices shows for a line: the first choice that fits, or a sole type that it knows. */
function choiceFor(line: Item, choices: readonly (readonly string[])[]): readonly string[] {
  const [all, plain] = [typesOf(in3(line)), plainTypesOf(line)];
  const fitting = choices.find((choice) => choice.every((type) => all.includes(type)));
  const isKnown = plain.length === 1 && plain.every((type) => choices.flat().includes(type));
  return (fitting ?? (isKnown ? plain : [])).filter((type) => !NO_TYPE.test(type));
}

/**
 * The client has a menu of types, and writes only the entry that it showed. A line with another entry than that was
 * retyped by a person.
 *
 * @example keepsOneType(/^TEL$/, 'work,fax cell home') // The first that fits counts, and a comma makes one of two.
 */
export function keepsOneType(names: RegExp, menu: string): Rewrite {
  const choices = menu.split(' ').map((choice) => choice.split(','));
  return retypes(names, (written, held) => {
    const [ours, theirs, shown] = [plainTypesOf(held), plainTypesOf(written), choiceFor(held, choices)];
    const keepsShown = shown.every((type) => theirs.includes(type));
    // Some editors call a line "other" if they know none of its types.
    const addsNone = theirs.every((type) => ours.includes(type) || (shown.length === 0 && type === 'other'));
    if (!keepsShown || !addsNone || isSameSet(ours, theirs)) return written;
    const preference = typesOf(in3(written)).filter((type) => type === 'pref');
    const types = in3(held).params?.TYPE?.filter((type) => type.toLowerCase() !== 'pref') ?? [];
    return changed(written, { TYPE: [...types, ...preference] });
  });
}

export function dropsTypes(names: RegExp, types: RegExp = ANY): Rewrite {
  return retypes(names, (written, held) => {
    const isLost = (type: string) => !NO_TYPE.test(type) && !plainTypesOf(written).includes(type.toLowerCase());
    const lost = in3(held).params?.TYPE?.filter((type) => types.test(type) && isLost(type)) ?? [];
    return lost.length > 0 ? changed(written, { TYPE: [...(in3(written).params?.TYPE ?? []), ...lost] }) : written;
  });
}

function withPreferenceOf(written: DatedItem, held: Item): DatedItem {
  const isPref = (type: string) => type.toLowerCase() === 'pref';
  const [ours = {}, theirs = {}] = [in3(held).params, in3(written).params];
  const TYPE = [...(theirs.TYPE?.filter((type) => !isPref(type)) ?? []), ...(ours.TYPE?.filter(isPref) ?? [])];
  return changed(written, { TYPE, PREF: ours.PREF });
}

export function dropsPreference(names: RegExp): Rewrite {
  return retypes(names, (written, held) =>
    isPreferred(held.property) && !isPreferred(written.property) ? withPreferenceOf(written, held) : written,
  );
}

/** The client knows preferred and not preferred, so a second or third choice comes back as either. */
export const dropsRanks = retypes(ANY, (written, held) =>
  in3(held).params?.PREF && !in3(written).params?.PREF ? withPreferenceOf(written, held) : written,
);

/** The editor has no field for preference, and gives it to the first line of each kind. */
export const setsPreference = retypes(ANY, (written, held) =>
  isPreferred(written.property) || isPreferred(held.property) ? withPreferenceOf(written, held) : written,
);

/** Thunderbird marks the first email if none has `PREF=1`. A person's choice takes the mark from another email. */
export const prefersFirstEmail = retypes(/^EMAIL$/, (written, held, card) => {
  const isMarked = (line: Item) => typesOf(in3(line)).includes('pref');
  const [first] = named(card.written, 'EMAIL');
  const isTakenFromAnother = [...card.kept].some(
    ([before, after]) => nameOf(before) === 'EMAIL' && isMarked(before) && !isMarked(after),
  );
  const isUnasked = first && hasSameKey(first, written) && isMarked(written) && !isTakenFromAnother;
  return isUnasked ? withPreferenceOf(written, held) : written;
});

/** The client writes these lines anew, with no parameter but their types. */
export function dropsParameters(names: RegExp): Rewrite {
  return retypes(names, (written, held) => {
    const passes = (name: string) => !SPELLING.test(name) && (hasSameKey(written, held) || !ABOUT_THE_VALUE.test(name));
    const lost = Object.entries(in3(held).params ?? {}).filter(
      ([name]) =>
        passes(name) && !written.property.params?.[name] && !written.property.params?.[safeParameterName(name)],
    );
    return lost.length > 0 ? changed(written, Object.fromEntries(lost)) : written;
  });
}

/** The client parts these lines from their companions, or from those that `companions` names. */
export function dropsCompanions(names: RegExp, companions: RegExp = ANY): Rewrite {
  return retypes(names, (written, held) => {
    const own = written.companions ?? [];
    const lost = held.companions?.filter(
      ({ name }) => companions.test(name) && !own.some((line) => line.name === name),
    );
    return lost?.length ? { ...written, companions: [...own, ...lost] } : written;
  });
}

/** The client keeps notes of its own in these parameters. */
export function addsParameters(parameters: RegExp): Rewrite {
  return reshapes(({ written }) =>
    written.map((line) => {
      const own = Object.keys(line.property.params ?? {}).filter((name) => parameters.test(name));
      const removals = Object.fromEntries(own.map((name) => [name, undefined]));
      return own.length > 0 ? { ...line, property: withParameters(line.property, removals) } : line;
    }),
  );
}
