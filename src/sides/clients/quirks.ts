import type { Reader } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import { itemOf } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { keyOf, nameOf, signatureOf } from '../../history/facts/key.js';
import { matchByKey, without } from '../../history/facts/match.js';
import { isBlank } from '../../history/facts/properties.js';
import { addTraits, commonTraits } from '../../history/facts/traits.js';
import { type Baseline, type BaselineLine, itemBehind } from '../../history/merge/baseline.js';
import { isPreferred, typesOf, withParameters } from '../../vcard/card.js';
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
type Quirk = (line: Item, comparison: Comparison) => Item | 'dropped' | undefined | Promise<Item | undefined>;

const freshNamed = ({ fresh }: Comparison, name: string) => fresh.filter((item) => nameOf(item) === name);

const drops =
  (names: RegExp): Quirk =>
  (line, { kept }) =>
    names.test(nameOf(line)) && !kept.has(line) ? 'dropped' : undefined;

const DAVX_DROPS = /^(?:SOURCE|LOGO|SOUND)$/;
/** Of the standard properties, it keeps these alone. */
const SYNCEVOLUTION_DROPS =
  /^(?!X-|(?:F?N|NICKNAME|TITLE|ROLE|ORG|TEL|EMAIL|URL|ADR|BDAY|NOTE|PHOTO|CATEGORIES|GEO|IMPP)$)/;

const shrinksPhoto: Quirk = async (line, comparison) => {
  const { reader, held, written, kept, fresh } = comparison;
  const [photo] = nameOf(line) === 'PHOTO' && !kept.has(line) ? freshNamed(comparison, 'PHOTO') : [];
  const copy = photo?.blob ? written.blobs.get(photo.blob) : undefined;
  const original = copy && line.blob ? await reader.data.getBlob(line.blob) : undefined;
  if (!copy || !original) return undefined;
  // With no pixels to go by: a client uploads for a reason, so a photo that is the only change is a new one.
  const lacking = without(held, kept.keys(), [line]).filter((item) => !DAVX_DROPS.test(nameOf(item)));
  const isEdited = fresh.length > 1 || lacking.length > 0;
  return ((await isCopyOf(original, copy)) ?? (isEdited && copy.length < original.length)) ? photo : undefined;
};

/** Apple's editors have no field for FN. They build it from N or, for a company, from ORG. */
const rebuildsName: Quirk = (line, comparison) => {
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
const setsPreference: Quirk = (line, { kept }) => {
  const after = kept.get(line)?.property;
  if (!after || isPreferred(after) === isPreferred(line.property)) return undefined;
  const others = line.property.params?.TYPE?.filter((type) => type.toLowerCase() !== 'pref') ?? [];
  const TYPE = isPreferred(after) ? [...others, 'pref'] : others;
  return { ...line, property: withParameters(line.property, { TYPE, PREF: undefined }) };
};

/** A number that lost its country code is the same number. One that gained it was improved by a person. */
const shortensNumber: Quirk = (line, comparison) => {
  if (nameOf(line) !== 'TEL' || comparison.kept.has(line)) return undefined;
  const dialled = (item: Item) => keyOf(item, {}).slice('TEL:'.length);
  const isNational = (item: Item) => {
    const [, digits] = /^0?(\d{7,})$/.exec(dialled(item)) ?? [];
    return digits !== undefined && new RegExp(`^\\+\\d{1,3}${digits}$`).test(dialled(line));
  };
  const number = freshNamed(comparison, 'TEL').find(isNational);
  return number && { ...line, property: { ...line.property, value: number.property.value } };
};

/** An editor with one field for nicknames writes a list back as one name with commas in it. */
const joinsNicknames: Quirk = (line, comparison) => {
  if (nameOf(line) !== 'NICKNAME' || comparison.kept.has(line)) return undefined;
  const names = (item: Item) => keyOf(item, {}).slice('NICKNAME:'.length).split(/ ?, ?/);
  const list = comparison.held.filter((item) => nameOf(item) === 'NICKNAME' && !comparison.kept.has(item));
  const joined = freshNamed(comparison, 'NICKNAME').find((item) => names(item).join() === list.flatMap(names).join());
  return joined && (line === list[0] ? joined : 'dropped');
};

/** SyncEvolution keeps a label and the common types of a phone, email or address, and nothing else about a value. */
const dropsTraits: Quirk = (line, { kept }) => {
  const after = kept.get(line);
  if (!after) return undefined;
  const isTyped = /^(?:TEL|EMAIL|ADR)$/.test(nameOf(line));
  const TYPE = typesOf(line.property).filter((type) => isTyped && /^(?:home|work|cell|fax|pager|car)$/.test(type));
  const companions = line.companions?.filter(({ name }) => name === 'X-ABLABEL');
  const storable = { property: { ...line.property, params: { TYPE } }, companions };
  return addTraits(commonTraits(line, after), storable);
};

interface Client {
  /** What it calls itself, in its User-Agent or its cards' PRODID. */
  readonly name: RegExp;
  readonly quirks: readonly Quirk[];
  /** The properties that it writes as lines of their own, though they only describe another. */
  readonly strays?: RegExp;
}

const CLIENTS: readonly Client[] = [
  { name: /DAVx|DAVdroid/i, quirks: [drops(DAVX_DROPS), shrinksPhoto] },
  {
    name: /SyncEvolution|Synthesis AG/,
    quirks: [drops(SYNCEVOLUTION_DROPS), joinsNicknames, dropsTraits],
    strays: /^X-(?:ABADR|APPLE-SUB\w+)$/,
  },
  {
    name: /\b(?:iOS|iPadOS|macOS|Mac.OS.X)\/|dataaccessd|AddressBook(?:Core)?\/|\/\/Apple Inc/,
    quirks: [rebuildsName, setsPreference, shortensNumber, joinsNicknames],
  },
];

/**
 * The baseline as a client would have written it back untouched, so that what it always does is no edit. `names` are
 * what it calls itself, the most telling first.
 */
export async function allowForQuirks(
  reader: Reader,
  names: readonly string[],
  baseline: Baseline,
  written: Contents,
): Promise<Baseline> {
  const [client] = names.flatMap((given) => CLIENTS.find(({ name }) => name.test(given)) ?? []);
  if (!client) return baseline;
  const held = baseline.flatMap(({ shown }) => shown ?? []);
  const kept = matchByKey(held, written.items, reader.context);
  const comparison = { reader, held, written, kept, fresh: without(written.items, kept.values()) };
  const allowed = async (pairing: BaselineLine): Promise<BaselineLine> => {
    const [{ shown }, meant] = [pairing, itemBehind(pairing)];
    if (!shown || !meant) return pairing;
    for (const quirk of client.quirks) {
      const line = await quirk(shown, comparison);
      if (line) return { shown: line === 'dropped' ? undefined : line, sent: itemOf(meant) };
    }
    return pairing;
  };
  const strays = comparison.fresh.filter((item) => client.strays?.test(nameOf(item)));
  return [...(await Promise.all(baseline.map(allowed))), ...strays.map((shown) => ({ shown, inert: true as const }))];
}
