import { SaxesParser, type SaxesTagNS } from 'saxes';
import { messageOf, TempodexError } from '../base/errors.js';
import { readLike, type Span, type Template, type Text, templateOf } from './template.js';

export const DAV = 'DAV:';
export const CARDDAV = 'urn:ietf:params:xml:ns:carddav';
export const CALENDARSERVER = 'http://calendarserver.org/ns/';

export interface XmlElement {
  readonly namespace: string;
  /** Without its prefix. */
  readonly name: string;
  /** Those in no namespace. */
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly XmlElement[];
  /** The text and CDATA directly inside, untrimmed. The root's may lack what stands between its children. */
  readonly text: string;
}

interface OpenElement extends XmlElement {
  readonly children: XmlElement[];
  text: string;
}

interface ReadOptions {
  readonly maxDepth?: number;
  /** Receives each child of the root as it ends. The root then keeps none, so a long document needs no whole tree. */
  readonly onChild?: (child: XmlElement) => void;
}

/** One reading of a document. The parser is given all of it but the root's children that template.ts can read. */
class XmlReader {
  private readonly parser = new SaxesParser({ xmlns: true, position: false });
  private readonly open: OpenElement[] = [];
  private root: XmlElement | undefined;
  /** How much of the document the parser was not given. */
  private skipped = 0;
  private contentStart = 0;
  /** Where the root's present child starts, and where its texts are. */
  private child = { start: 0, texts: [] as Span[] };
  /** The last child of the root that the parser read. */
  private sample: { readonly element: XmlElement; readonly template: Template } | undefined;

  constructor(
    private readonly source: string,
    private readonly options: ReadOptions,
  ) {
    const { parser, open } = this;
    const addText = (text: string) => {
      const element = open.at(-1);
      if (element) element.text += text;
    };
    parser.on('text', addText);
    parser.on('cdata', addText);
    parser.on('doctype', () => parser.fail('a DTD is not accepted'));
    parser.on('opentag', (tag) => this.openElement(tag));
    parser.on('closetag', () => this.closeElement());
    parser.on('error', (cause) => {
      throw new TempodexError('invalid-input', `The XML cannot be read: ${messageOf(cause).slice(0, 80)}`);
    });
  }

  read(): XmlElement {
    const { source, parser } = this;
    for (let start = 0; start < source.length; ) {
      const endTag = source.indexOf('</', start);
      const end = (endTag < 0 ? 0 : source.indexOf('>', endTag) + 1) || source.length;
      parser.write(source.slice(start, end));
      const isBetweenChildren = this.open.length === 1 && this.child.start === end;
      if (isBetweenChildren) this.readRepeats();
      start = isBetweenChildren ? this.child.start : end;
    }
    parser.close();
    if (!this.root) throw new TempodexError('invalid-input', 'The XML cannot be read: it has no root element');
    return this.root;
  }

  private get position(): number {
    return this.parser.position + this.skipped;
  }

  private openElement(tag: SaxesTagNS): void {
    const { maxDepth = 32 } = this.options;
    if (this.open.length >= maxDepth) this.parser.fail(`elements nest more than ${maxDepth} deep`);
    const attributes: Record<string, string> = {};
    for (const key in tag.attributes) {
      const attribute = tag.attributes[key];
      if (attribute?.uri === '') attributes[key] = attribute.value;
    }
    this.open.push({ namespace: tag.uri, name: tag.local, attributes, children: [], text: '' });
    this.contentStart = this.position;
    if (this.open.length === 1) this.child.start = this.position;
  }

  private closeElement(): void {
    const { open, source, position } = this;
    const element = open.pop();
    if (!element) return;
    if (open.length === 0) {
      this.root = element;
      return;
    }
    if (holdsText(element)) {
      const span = [this.contentStart, source.lastIndexOf('<', position - 1)] as const;
      element.text = restoreLineEnds(element.text, source.slice(...span));
      this.child.texts.push(span);
    }
    if (open.length > 1) {
      open.at(-1)?.children.push(element);
      return;
    }
    this.sample = { element, template: templateOf(source, [this.child.start, position], this.child.texts) };
    this.child = { start: position, texts: [] };
    this.addToRoot(element);
  }

  private readRepeats(): void {
    const { sample, child, source } = this;
    while (sample) {
      const repeat = readLike(sample.template, source, child.start);
      if (!repeat) return;
      this.skipped += repeat.end - child.start;
      child.start = repeat.end;
      this.addToRoot(withTexts(sample.element, repeat.texts.values()));
    }
  }

  private addToRoot(child: XmlElement): void {
    if (this.options.onChild) this.options.onChild(child);
    else this.open[0]?.children.push(child);
  }
}

const holdsText = ({ children, text }: XmlElement) => children.length === 0 && text !== '';

/** A copy of the element that takes its texts, in order, from `texts`. */
function withTexts(element: XmlElement, texts: Iterator<Text>): XmlElement {
  const { namespace, name, attributes, children, text } = element;
  if (holdsText(element))
    return { namespace, name, attributes, children, text: restoreLineEnds(...(texts.next().value as Text)) };
  const copies: XmlElement[] = [];
  for (const child of children) copies.push(withTexts(child, texts));
  return { namespace, name, attributes, children: copies, text };
}

/** Reads a whole document. One that is ill-formed, has a DTD or nests too deeply is an `invalid-input` error. */
export function parseXml(document: string, options: ReadOptions = {}): XmlElement {
  return new XmlReader(document.trimStart(), options).read();
}

/** XML reads every line end as LF, but Radicale, Xandikos and Cyrus write a card's CRs unescaped and mean them. */
function restoreLineEnds(text: string, written: string): string {
  if (!text.includes('\n') || !written.includes('\r')) return text;
  if (!/\r(?!\n)|(?<!\r)\n|&#/.test(written)) return text.replaceAll('\n', '\r\n');
  const ends = written.match(/\r\n?|\n/g) ?? [];
  const lines = text.split('\n');
  return lines.length === ends.length + 1 ? lines.map((line, index) => line + (ends[index] ?? '')).join('') : text;
}

export function childOf(parent: XmlElement | undefined, namespace: string, name: string): XmlElement | undefined {
  return parent?.children.find((child) => child.name === name && child.namespace === namespace);
}

export function childrenOf(parent: XmlElement | undefined, namespace: string, name: string): XmlElement[] {
  return parent?.children.filter((child) => child.name === name && child.namespace === namespace) ?? [];
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to find
const FORBIDDEN = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;

/** Puts U+FFFD for each character that XML 1.0 cannot hold in any spelling. */
export function replaceForbidden(text: string): string {
  return text.replace(FORBIDDEN, '\ufffd');
}

const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
};

const MARKUP = /[&<>"]/g;
const NEEDS_ESCAPING = new RegExp(`${FORBIDDEN.source}|${MARKUP.source}|\r`);

/** Any text as an element's content or a double-quoted attribute. The result is always well-formed. */
export function escapeXml(text: string): string {
  if (!NEEDS_ESCAPING.test(text)) return text;
  const escaped = replaceForbidden(text).replace(MARKUP, (character) => ESCAPES[character] ?? character);
  // Each line of a card ends in one, and this is much quicker than a call for each.
  return escaped.replaceAll('\r', '&#13;');
}
