import type { Reader } from '../books/transaction.js';
import { type Baseline, meantBy, type Pairing } from '../history/baseline.js';
import { itemOf } from '../history/fact.js';
import type { Contents } from '../history/from-card.js';
import type { Item } from '../history/item.js';
import { keyOf, nameOf, signatureOf } from '../history/key.js';
import { matchByKey, without } from '../history/match.js';
import { isBlank } from '../history/properties.js';
import { isPreferred, withParameters } from '../vcard/card.js';
import { isCopyOf } from './pictures.js';

/** A card that a client wrote, beside the one that it held. */
interface Comparison {
  readonly reader: Reader;
  readonly held: readonly Item[];
  readonly written: Contents;
  /** For each held line, the written one of the same value. */
  readonly kept: ReadonlyMap<Item, Item>;
  /** The written lines whose value is new. */
  readonly fresh: readonly Item[];
}

/** What the client makes of a line unasked: another line, none, or (if it gives nothing) just that line. */
type Habit = (line: Item, comparison: Comparison) => Item | 'dropped' | undefined | Promise<Item | undefined>;

const freshNamed = ({ fresh }: Comparison, name: string) => fresh.filter((item) => nameOf(item) === name);

const drops =
  (...names: readonly string[]): Habit =>
  (line, { kept }) =>
    names.includes(nameOf(line)) && !kept.has(line) ? 'dropped' : undefined;

const shrinksPhoto: Habit = async (line, comparison) => {
  const { reader, held, written, kept, fresh } = comparison;
  const [photo] = nameOf(line) === 'PHOTO' && !kept.has(line) ? freshNamed(comparison, 'PHOTO') : [];
  const copy = photo?.blob ? written.blobs.get(photo.blob) : undefined;
  const original = copy && line.blob ? await reader.data.getBlob(line.blob) : undefined;
  if (!copy || !original) return undefined;
  // With no pixels to go by: a client uploads for a reason, so a photo that is the only change is a new one.
  const isEdited =
    fresh.length > 1 || without(held, kept.keys()).some((item) => !/^(?:PHOTO|SOURCE|LOGO|SOUND)$/.test(nameOf(item)));
  return ((await isCopyOf(original, copy)) ?? (isEdited && copy.length < original.length)) ? photo : undefined;
};

/** Apple's editors have no field for FN. They build it from N or, for a company, from ORG. */
const rebuildsName: Habit = (line, comparison) => {
  const { reader, held, written, kept } = comparison;
  if (nameOf(line) !== 'FN' || kept.has(line)) return undefined;
  const named = (items: readonly Item[], name: string) =>
    items.filter((item) => nameOf(item) === name && !isBlank(item.property));
  const isCompany = named(written.items, 'N').length === 0 || named(written.items, 'X-ABSHOWAS').length > 0;
  const sources = isCompany ? ['N', 'ORG', 'X-ABSHOWAS'] : ['N'];
  const signature = (items: readonly Item[]) =>
    signatureOf(
      sources.flatMap((name) => named(items, name)),
      reader.context,
    );
  const isBuilt = signature(written.items) !== '' && named(written.items, 'X-ADDRESSBOOKSERVER-KIND').length === 0;
  return isBuilt && signature(held) === signature(written.items) ? freshNamed(comparison, 'FN')[0] : undefined;
};

/** Nor have they one for `pref`, which goes to the first line of each kind. */
const setsPreference: Habit = (line, { kept }) => {
  const after = kept.get(line)?.property;
  if (!after || isPreferred(after) === isPreferred(line.property)) return undefined;
  const others = line.property.params?.TYPE?.filter((type) => type.toLowerCase() !== 'pref') ?? [];
  const TYPE = isPreferred(after) ? [...others, 'pref'] : others;
  return { ...line, property: withParameters(line.property, { TYPE, PREF: undefined }) };
};

/** A number that lost its country code is the same number. One that gained it was improved by a person. */
const shortensNumber: Habit = (line, comparison) => {
  if (nameOf(line) !== 'TEL' || comparison.kept.has(line)) return undefined;
  const dialled = (item: Item) => keyOf(item, {}).slice('TEL:'.length);
  const isNational = (item: Item) => {
    const [, digits] = /^0?(\d{7,})$/.exec(dialled(item)) ?? [];
    return digits !== undefined && new RegExp(`^\\+\\d{1,3}${digits}$`).test(dialled(line));
  };
  const number = freshNamed(comparison, 'TEL').find(isNational);
  return number && { ...line, property: { ...line.property, value: number.property.value } };
};

/** By what a client calls itself, in its User-Agent or its cards' PRODID. */
const CLIENTS: readonly (readonly [name: RegExp, habits: readonly Habit[]])[] = [
  [/DAVx|DAVdroid/i, [drops('SOURCE', 'LOGO', 'SOUND'), shrinksPhoto]],
  [
    /\b(?:iOS|iPadOS|macOS|Mac.OS.X)\/|dataaccessd|AddressBook(?:Core)?\/|\/\/Apple Inc/,
    [rebuildsName, setsPreference, shortensNumber],
  ],
];

/** The baseline as this client would have written it back untouched, so that what it always does is no edit. */
export async function allowForHabits(reader: Reader, client: string, baseline: Baseline, written: Contents) {
  const habits = CLIENTS.find(([name]) => name.test(client))?.[1];
  if (!habits) return baseline;
  const held = baseline.flatMap(({ shown }) => shown ?? []);
  const kept = matchByKey(held, written.items, reader.context);
  const comparison = { reader, held, written, kept, fresh: without(written.items, kept.values()) };
  const allowed = async (pairing: Pairing): Promise<Pairing> => {
    const [{ shown }, meant] = [pairing, meantBy(pairing)];
    if (!shown || !meant) return pairing;
    for (const habit of habits) {
      const line = await habit(shown, comparison);
      if (line) return { shown: line === 'dropped' ? undefined : line, sent: itemOf(meant) };
    }
    return pairing;
  };
  return Promise.all(baseline.map(allowed));
}
