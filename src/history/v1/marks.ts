import { parameter, withParameters } from '../../vcard/card.js';
import type { Item } from '../facts/item.js';

/** The parameters that correct a guess of the V1 mapping. docs/reference/schema.md describes each. */
const MARK = {
  field: 'X-SORTAL-FIELD',
  exact: 'X-SORTAL-EXACT',
  empty: 'X-SORTAL-EMPTY',
  order: 'X-SORTAL-ORDER',
  copy: 'X-SORTAL-COPY',
} as const;

type Mark = keyof typeof MARK;

export function markOf({ property }: Item, mark: Mark): string | undefined {
  return parameter(property, MARK[mark]);
}

export function withMark<Marked extends Item>(item: Marked, mark: Mark, value: string): Marked {
  const values = [...(item.property.params?.[MARK[mark]] ?? []), value];
  return { ...item, property: withParameters(item.property, { [MARK[mark]]: values }) };
}

/** Whether the V1 member is there but empty, which no vCard line can say. */
export function isMarkedEmpty({ property }: Item, member: 'names' | 'feeds' | 'range'): boolean {
  return property.params?.[MARK.empty]?.includes(member) ?? false;
}

/** Marks what `member` really is: `member:text`, or `member` alone when it is unset. */
export function withExact<Marked extends Item>(item: Marked, member: string, text: string | undefined): Marked {
  if (text === undefined) return withMark(item, 'exact', member);
  // By code unit, since encodeURIComponent throws on half a surrogate pair and JSON can hold one.
  const encoded = text.replace(/[^\w.@/:-]/g, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return withMark(item, 'exact', `${member}:${encoded}`);
}

/** What `withExact` marked, if anything. */
export function exactOf({ property }: Item, member: string): { readonly text?: string } | undefined {
  const mark = property.params?.[MARK.exact]?.find((value) => value === member || value.startsWith(`${member}:`));
  if (mark === undefined) return undefined;
  if (mark === member) return {};
  const decode = (_: string, code: string) => String.fromCharCode(Number.parseInt(code, 16));
  return { text: mark.slice(member.length + 1).replace(/%([\da-f]{4})/gi, decode) };
}
