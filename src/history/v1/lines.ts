import { withParameters } from '../../vcard/card.js';
import { escapeText, escapeUri } from '../../vcard/text.js';
import type { Item } from '../facts/item.js';
import { readingAs } from './members.js';

/** Stands where V1 has blank text, since a line with no value is no fact. */
export const PLACEHOLDER = '-';

const ESCAPES: Readonly<Record<string, (text: string) => string>> = {
  FN: escapeText,
  NICKNAME: escapeText,
  TITLE: escapeText,
  EMAIL: escapeText,
  ADR: (address) => `;;${escapeText(address)};;;;`,
};

/** As much of the text as a vCard is sure to carry: no control characters, and no space at either end. */
export function carried(text: string | undefined): string {
  return (text ?? '')
    .replace(/\r\n?/g, '\n')
    .replace(/(?![\n\t])[\p{Cc}\p{Cs}]/gu, '')
    .trim();
}

/** An item whose value reads back as `text`. Blank parameters are left out. */
export function line(name: string, text: string, params: Readonly<Record<string, string | undefined>> = {}): Item {
  const value = (ESCAPES[name] ?? escapeUri)(carried(text) || PLACEHOLDER);
  const written = Object.entries(params).map(([parameter, text]) => [parameter, carried(text) || undefined] as const);
  return readingAs({ property: withParameters({ name, value }, Object.fromEntries(written)) }, { value: text });
}

export function labelled(item: Item, label: string | undefined): Item {
  const value = escapeText(carried(label));
  return readingAs(value === '' ? item : { ...item, companions: [{ name: 'X-ABLABEL', value }] }, { label });
}

export function grouped<Member extends Item>(item: Member, group: string): Member {
  return { ...item, property: { group, ...item.property } };
}
