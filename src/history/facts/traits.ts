import { groupBy } from '../../base/group-by.js';
import { type Property, safeParameterName, safeParameterValue, withParameters } from '../../vcard/card.js';
import { unescapeText } from '../../vcard/text.js';
import { convertProperty } from '../../vcard/versions.js';
import type { Item } from './item.js';
import { behaviourOf, tidy } from './properties.js';

const SPELLING_PARAMETERS = new Set(['VALUE', 'ENCODING', 'CHARSET', 'MEDIATYPE', 'X-APPLE-OMIT-YEAR']);
/** These go without saying, and Apple's clients add them on every edit. */
const IMPLIED_TYPES = new Set(['internet', 'voice']);

/** One thing that is said about a value: a type, another parameter, or a companion line. */
interface Trait {
  readonly kind: 'type' | 'parameter' | 'companion';
  readonly name: string;
  /** For comparing. */
  readonly meaning: string;
  /** As written. */
  readonly values: readonly string[];
  readonly lines?: readonly Property[];
}

/** Whether a parameter is a mark of the V1 mapping, which no side is shown. */
export function isMark(parameterName: string): boolean {
  return parameterName.startsWith('X-SORTAL-');
}

/** A parameter is the same one under the name, and with the value, that a side is sent. */
const idOf = ({ kind, name }: Trait) => `${kind} ${kind === 'parameter' ? safeParameterName(name) : name}`;

function traitsById(item: Item): Map<string, Trait> {
  const traits = new Map<string, Trait>();
  const add = (trait: Trait) => traits.set(idOf(trait), trait);
  const property = convertProperty(item.property, '3.0');
  for (const [name, values] of Object.entries(property.params ?? {})) {
    if (SPELLING_PARAMETERS.has(name) || isMark(name)) continue;
    if (name !== 'TYPE') add({ kind: 'parameter', name, meaning: tidy(values.map(safeParameterValue).join()), values });
    else if (!behaviourOf(property.name).binary) {
      for (const value of values) {
        const type = value.trim().toLowerCase();
        if (type && !IMPLIED_TYPES.has(type)) add({ kind: 'type', name: type, meaning: '', values: [value] });
      }
    }
  }
  for (const [name, lines] of groupBy(item.companions ?? [], (companion) => companion.name)) {
    const meaning = lines.map(({ value }) => tidy(unescapeText(value))).join();
    add({ kind: 'companion', name, meaning, values: [], lines });
  }
  return traits;
}

/** What an item says about its value, in a form that compares across spellings and versions. */
export function traitsOf(item: Item): string[] {
  // A `tel:` URI may hold a parameter in its value.
  if (!item.property.params && !item.companions && !item.property.value.includes('=')) return [];
  return Array.from(traitsById(item), ([id, { meaning }]) => `${id} ${meaning}`).sort();
}

function withTrait<Kind extends Item>(item: Kind, { kind, name, values, lines = [] }: Trait, isSet: boolean): Kind {
  const property = convertProperty(item.property, '3.0');
  switch (kind) {
    case 'type': {
      const others = property.params?.TYPE?.filter((type) => type.trim().toLowerCase() !== name) ?? [];
      return { ...item, property: withParameters(property, { TYPE: isSet ? [...others, ...values] : others }) };
    }
    case 'parameter':
      return { ...item, property: withParameters(property, { [name]: isSet ? values : undefined }) };
    case 'companion': {
      const companions = [...(item.companions ?? []).filter((line) => line.name !== name), ...(isSet ? lines : [])];
      return { ...item, companions: companions.length > 0 ? companions : undefined };
    }
  }
}

/**
 * `item` with the changes of type, parameter and label that turned `before` into `after`, and no others. So a label
 * that a side never showed survives an edit made there. It is the same object if nothing changes.
 */
export function patchTraits<Kind extends Item>(item: Kind, before: Item | undefined, after: Item): Kind {
  const [own, old, now] = [traitsById(item), before ? traitsById(before) : new Map<string, Trait>(), traitsById(after)];
  let patched = item;
  for (const [id, trait] of own) if (old.has(id) && !now.has(id)) patched = withTrait(patched, trait, false);
  for (const [id, trait] of now) {
    const isNews = trait.meaning !== old.get(id)?.meaning && trait.meaning !== own.get(id)?.meaning;
    if (isNews) patched = withTrait(patched, { ...trait, name: own.get(id)?.name ?? trait.name }, true);
  }
  return patched;
}

/** `item` with those traits of `other` that it has nothing to say about. */
export function addTraits<Kind extends Item>(item: Kind, other: Item): Kind {
  const own = traitsById(item);
  let patched = item;
  for (const [id, trait] of traitsById(other)) if (!own.has(id)) patched = withTrait(patched, trait, true);
  return patched;
}

/** `item` with only those traits that `other` has too. */
export function commonTraits<Kind extends Item>(item: Kind, other: Item): Kind {
  const theirs = traitsById(other);
  let patched = item;
  for (const [id, trait] of traitsById(item)) {
    if (theirs.get(id)?.meaning !== trait.meaning) patched = withTrait(patched, trait, false);
  }
  return patched;
}
