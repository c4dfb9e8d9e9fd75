import { type Property, withParameters } from '../../vcard/card.js';
import { escapeLineBreaks } from '../../vcard/escaping.js';
import type { ReadResult } from '../../vcard/reading/read.js';
import { escapeText, escapeUri } from '../../vcard/text.js';
import { parseJson } from '../v1/json.js';
import { basicForm, holdsTime, UNKNOWN, usualTypeOf } from './values.js';

const CARD_START = /\[\s*"vcard"\s*,(?=\s*\[)/gi;
const NAME = /^[\w-]+$/;

const textOf = (value: unknown) => (typeof value === 'object' ? (value && JSON.stringify(value)) || '' : `${value}`);
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

function vcardValue(value: unknown, type: string): string {
  if (Array.isArray(value))
    return value
      .map((component) =>
        listOf(component)
          .map((part) => escapeText(textOf(part)))
          .join(','),
      )
      .join(';');
  if (typeof value === 'boolean') return `${value}`.toUpperCase();
  const text = textOf(value);
  if (type === UNKNOWN) return escapeLineBreaks(text);
  if (holdsTime(type)) return escapeUri(basicForm(text, type));
  return type === 'text' ? escapeText(text) : escapeUri(text);
}

/** Nothing, if it is not `[name, parameters, type, value, ...]`. */
function propertyOf(entry: unknown): Property | undefined {
  const [rawName, parameters, rawType, ...values] = listOf(entry);
  if (typeof rawName !== 'string' || !NAME.test(rawName) || typeof rawType !== 'string') return undefined;
  if (typeof parameters !== 'object' || parameters === null || values.length === 0) return undefined;
  const [name, type] = [rawName.toUpperCase(), rawType.trim().toLowerCase()];
  const pairs = Object.entries(parameters).map(
    ([key, value]) => [key.toUpperCase(), listOf(value).map(textOf)] as const,
  );
  if (!NAME.test(type) || /^(?:BEGIN|END)$/.test(name) || pairs.some(([key]) => !NAME.test(key))) return undefined;
  const { GROUP: [group] = [], TYPE, CHARSET: _, ...others } = Object.fromEntries(pairs);
  if (group !== undefined && !/^[\w.-]+$/.test(group)) return undefined;

  const usual = usualTypeOf(name);
  // A birthday is a date whichever kind of date it is, and many writers call any UID or URL text.
  const isUsual =
    type === usual || type === UNKNOWN || (holdsTime(type) && holdsTime(usual)) || /^(?:UID|URL)$/.test(name);
  const property = { ...(group && { group }), name, value: values.map((value) => vcardValue(value, type)).join(',') };
  return withParameters(property, {
    TYPE: TYPE?.flatMap((types) => types.split(',')),
    ...others,
    ...(!isUsual && { VALUE: type }),
  });
}

const isOddDate = ({ name, params, value }: Property) =>
  usualTypeOf(name) === 'date-and-or-time' && !params?.VALUE && !/^[\d:+TZ-]*$/.test(value);

function cardOf(value: unknown, line: number): ReadResult {
  const [, entries, ...rest] = listOf(value);
  const warnings: string[] = [];
  // Some writers add an empty list of subcomponents, as a calendar has.
  const strays = rest.filter((more) => listOf(more).length > 0);
  const properties = [...listOf(entries), ...strays].map((entry): Property => {
    const property = propertyOf(entry);
    if (property && isOddDate(property))
      warnings.push(`"${property.value.slice(0, 60)}" is no ISO date, and was kept as text.`);
    if (property) return property;
    const text = JSON.stringify(entry);
    warnings.push(`${text.slice(0, 60)} is no jCard property, and was kept as text.`);
    return { name: 'X-TEMPODEX-UNPARSED', value: escapeText(text) };
  });
  const version = properties.some(({ name, value }) => name === 'VERSION' && value === '3.0') ? '3.0' : '4.0';
  const isVersion = ({ name, value }: Property) => name === 'VERSION' && /^\d(?:\.\d)?$/.test(value);
  return { line, card: { version, properties: properties.filter((property) => !isVersion(property)) }, warnings };
}

/** The offset after the array that opens the text, or the text's end. */
function endOfArray(text: string): number {
  let [depth, isQuoted] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted && character === '\\') at++;
    else if (!isQuoted && character === '[') depth++;
    else if (!isQuoted && character === ']' && --depth === 0) return at + 1;
    // JSON.stringify and our own reading go as deep as the arrays do.
    if (depth > 20) return at;
  }
  return text.length;
}

const linesIn = (text: string) => text.match(/\r\n?|\n/g)?.length ?? 0;

/**
 * Reads every jCard in the text, alone or in an array or another document. Each is parsed by itself, so that it has a
 * line and fails alone. A quote inside a string is escaped, so no value can look like the start of a card.
 */
export function* readJcard(text: string): Generator<ReadResult> {
  const starts = Array.from(text.matchAll(CARD_START), ({ index }) => index);
  let line = 1;
  function* outside(between: string): Generator<ReadResult> {
    const at = between.replace('"vcardstream"', (name) => ' '.repeat(name.length)).search(/[^\s,[\]\p{Cc}]/u);
    if (at >= 0) yield { line: line + linesIn(between.slice(0, at)), error: 'Text outside any jCard was left out.' };
    line += linesIn(between);
  }
  yield* outside(text.slice(0, starts[0]));
  for (const [index, start] of starts.entries()) {
    const stretch = text.slice(start, starts[index + 1]);
    const own = stretch.slice(0, endOfArray(stretch));
    const document = parseJson(own, line);
    if ('error' in document) {
      yield { line: document.line ?? line, error: document.error };
      line += linesIn(stretch);
      continue;
    }
    yield cardOf(document.value, line);
    line += linesIn(own);
    yield* outside(stretch.slice(own.length));
  }
}
