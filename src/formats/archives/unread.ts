import { attributeOf } from './number-formats.js';

// What a workbook holds beside the values of its cells. It is not imported, so the user has to be told.

const MOST_NAMED = 5;
const COMMENT = /<(?:\w{1,20}:)?comment(\s[^<>]{0,1000})>/g;
const LINK = /\sTarget="(?:mailto|tel):([^"?]{1,300})/gi;
/** A program that writes a formula without working it out leaves no value, or an empty one that is not text. */
const FORMULA_WITHOUT_VALUE =
  /<(?:\w{1,20}:)?c(\s[^<>]{0,1000})><(?:\w{1,20}:)?f\b[^<>]{0,1000}>(?:[^<]{0,10000}<\/(?:\w{1,20}:)?f>)?(<(?:\w{1,20}:)?v ?\/>|<v><\/v>)?<\/(?:\w{1,20}:)?c>/g;

export interface Unread {
  readonly comments: string[];
  readonly formulas: string[];
  readonly links: string[];
}

/** Adds what one part of the workbook holds to `unread`. Returns its XML without the cells that have no value. */
export function takeUnread(xml: string, { comments, formulas, links }: Unread): string {
  for (const [, attributes = ''] of xml.matchAll(COMMENT)) comments.push(attributeOf(attributes, 'ref') ?? '');
  for (const [, target = ''] of xml.matchAll(LINK)) links.push(target);
  return xml.replace(FORMULA_WITHOUT_VALUE, (cell, attributes: string, emptyValue: string | undefined) => {
    if (emptyValue !== undefined && attributeOf(attributes, 't') === 'str') return cell;
    formulas.push(attributeOf(attributes, 'r') ?? '');
    return '';
  });
}

function listed(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return names.slice(0, MOST_NAMED).join(', ') + more;
}

/** A link is no loss where a cell spells its address out, as most do. */
function linksBehindOtherText(links: readonly string[], cells: Iterable<string>): string[] {
  const plain = (text: string) => text.toLowerCase().replace(/^mailto:|%20|[^\p{L}\d@]/gu, '');
  const hidden = new Map(links.map((link) => [plain(link), link]));
  for (const cell of hidden.size > 0 ? cells : [])
    for (const text of [cell, ...cell.split(/[\s,;<>]+/)]) hidden.delete(plain(text));
  return [...hidden.values()];
}

export function* warningsOf({ comments, formulas, links }: Unread, cells: Iterable<string>): Generator<string> {
  if (formulas.length > 0)
    yield `The formulas in ${listed(formulas)} were saved without their values. Open the workbook in a spreadsheet program, save it, and import it again.`;
  if (comments.length > 0) yield `The comments on ${listed(comments)} were not read. Copy what you need into a column.`;
  const hidden = linksBehindOtherText(links, cells);
  if (hidden.length > 0) yield `The links to ${listed(hidden)} were not read, since their cells say something else.`;
}
