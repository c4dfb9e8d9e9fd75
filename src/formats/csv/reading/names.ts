import { splitAtLastSpace } from '../../../history/facts/name.js';
import { composedName, type Entry, isFamilyFirst } from '../entry.js';
import { holdsHonorific } from '../mapping/content.js';

// Gives a row the FN that it lacks, and the N where a card without one would be split wrongly at its last space.

type Parts = Entry['parts'];

const SUFFIX = /^(?:[js]r|jnr|snr|i{2,3}|iv|ph\.?d|m\.?d|dds|esq|cpa|mba|[bm]sc|[moc]be|[kq]c)\.?$/i;
const LEGAL_FORM =
  /(?:^|\s)(?:inc|ltd|llc|llp|plc|corp|co|limited|gmbh|ag|kg|e\.v|s\.?a|s\.l|s\.?r\.?l|s\.?p\.?a|sarl|b\.?v|n\.?v|lda|ltda)\.?$/i;
const LONGEST_NAME = 120;

const entryOf = (name: string, parts: Parts): Entry => ({ name, parts, label: '', primary: false });

/** The parts of "Voss, Ida" and "Voss, Dr Ida, PhD". "Kelp, Inc." and "Ida Voss, plumber" are not written that way. */
function turnedRound(name: string): Parts | undefined {
  const [family = '', rest = '', suffix, ...more] = name.split(',').map((piece) => piece.trim());
  if (!family || !rest || more.length > 0 || (suffix !== undefined && !SUFFIX.test(suffix))) return undefined;
  if (!/^[\p{L}\p{M}\s.,'’-]+$/u.test(name) || SUFFIX.test(rest) || LEGAL_FORM.test(rest)) return undefined;
  const words = rest.split(/\s+/);
  const isRemark = /^\p{Ll}/u.test(rest) && /\p{Lu}/u.test(family);
  if (isRemark || words.length > 4 || words.includes('and') || family.split(/\s+/).length > 4) return undefined;
  const prefix =
    words.length > 1 && (words[0] ?? '').length > 1 && !/^\p{L}\.$/u.test(words[0] ?? '') && holdsHonorific(rest)
      ? words.shift()
      : undefined;
  return { family, given: words.join(' '), prefix, suffix };
}

function familyFirst(name: string): Parts | undefined {
  const [family = '', given, ...more] = name.split(/\s+/);
  return given && more.length === 0 && isFamilyFirst(family, given) ? { family, given } : undefined;
}

/** The parts of "Rossi Mario", "DE LA TOUR Anne Marie" and "van der Berg Jan". The family name may be all but one word. */
function lastNameFirst(name: string): Parts | undefined {
  const words = name.split(/\s+/);
  if (words.length < 2 || LEGAL_FORM.test(name)) return undefined;
  const afterCapitals = words.findIndex((word) => /\p{Ll}/u.test(word));
  const start = afterCapitals > 0 ? afterCapitals : words.length - 1;
  return { family: words.slice(0, start).join(' '), given: words.slice(start).join(' ') };
}

/** A row whose name is in one cell, perhaps with an honorific in another. */
function withWholeName(
  name: string,
  isReversed: boolean,
  structured: Entry | undefined,
  others: readonly Entry[],
): Entry[] {
  if (name.length > LONGEST_NAME)
    return [entryOf('FN', { value: name }), ...(structured ? [structured] : []), ...others];
  const turned = turnedRound(name);
  const parts =
    turned ?? (isReversed ? lastNameFirst(name) : familyFirst(name)) ?? (structured && splitAtLastSpace(name));
  const value = turned ? composedName([entryOf('N', turned)]) : name;
  return [entryOf('FN', { value }), ...(parts ? [entryOf('N', { ...parts, ...structured?.parts })] : []), ...others];
}

export function withName(entries: readonly Entry[]): Entry[] {
  const named = (wanted: string) => entries.find(({ name }) => name === wanted);
  const [shown, structured] = [named('FN'), named('N')];
  const others = entries.filter((entry) => entry !== shown);
  const { given, family } = structured?.parts ?? {};
  const value = shown?.parts.value ?? shown?.parts.reversed;

  if (value === undefined) {
    const composed = composedName(entries) || named('NICKNAME')?.parts.value;
    const isFirm = structured === undefined && composed !== undefined && composed === named('ORG')?.parts.value;
    if (composed === undefined) return others;
    return [
      entryOf('FN', { value: composed }),
      ...others,
      ...(isFirm ? [entryOf('X-ABSHOWAS', { value: 'COMPANY' })] : []),
    ];
  }
  const unstructured = others.filter((entry) => entry !== structured);
  if (!given && !family) return withWholeName(value, shown?.parts.reversed !== undefined, structured, unstructured);
  // Our export repeats a name that has no parts as the first name, where Google and Outlook look for it.
  const isRepeated = given === value && Object.keys(structured?.parts ?? {}).length === 1;
  return [entryOf('FN', { value }), ...(isRepeated ? unstructured : others)];
}
