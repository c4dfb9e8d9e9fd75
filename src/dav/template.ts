// A long document repeats one element's markup thousands of times, with other texts in it. Once the parser has read such
// an element, its markup is a template: a later sibling with the very same markup, and plain texts, is known to be
// well-formed and to have the same names. Comparing strings is several times quicker than parsing. Whatever differs
// from the template in any other way is left to the parser.

/** Where the content of an element with no children is, in the document. */
export type Span = readonly [start: number, end: number];

/** The markup before each text, and that after the last. */
export type Template = readonly string[];

// Neither form has a bracket, or a character that some version of XML forbids or reads as a line end.
const TEXT = /<!\[CDATA\[([\t\n\r -\\^-~\xa0-\u2027\u2029-\ud7ff]*)\]\]>|[\t\n\r -;=-\\^-~\xa0-\u2027\u2029-\ud7ff]*/y;
const REFERENCE = /&(?:amp|lt|gt|quot|apos|#13);/g;
const OTHER_REFERENCE = /&(?!(?:amp|lt|gt|quot|apos|#13);)/;
const CHARACTERS: Readonly<Record<string, string>> = {
  '&amp;': '&',
  '&lt;': '<',
  '&gt;': '>',
  '&quot;': '"',
  '&apos;': "'",
  '&#13;': '\r',
};

export function templateOf(document: string, [start, end]: Span, texts: readonly Span[]): Template {
  const markup: string[] = [];
  let position = start;
  for (const [textStart, textEnd] of texts) {
    markup.push(document.slice(position, textStart));
    position = textEnd;
  }
  return [...markup, document.slice(position, end)];
}

/** A text as XML reads it, and as it was written. */
export type Text = readonly [text: string, written: string];

function textAt(document: string, position: number): Text | undefined {
  TEXT.lastIndex = position;
  const [written = '', cdata] = TEXT.exec(document) ?? [];
  const text = (cdata ?? written).replaceAll('\r\n', '\n').replaceAll('\r', '\n');
  if (cdata !== undefined || !text.includes('&')) return [text, written];
  if (OTHER_REFERENCE.test(text)) return undefined;
  return [text.replace(REFERENCE, (reference) => CHARACTERS[reference] ?? reference), written];
}

/** The texts of the element at `start` and where it ends, if it fits the template. */
export function readLike(template: Template, document: string, start: number) {
  const texts: Text[] = [];
  let end = start;
  for (const markup of template) {
    if (!document.startsWith(markup, end)) return undefined;
    end += markup.length;
    if (texts.length === template.length - 1) break;
    const text = textAt(document, end);
    if (!text) return undefined;
    texts.push(text);
    end += text[1].length;
  }
  return { texts, end };
}
