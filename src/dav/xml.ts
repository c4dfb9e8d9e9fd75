import { SaxesParser } from 'saxes';
import { messageOf, TempodexError } from '../base/errors.js';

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
  /** The text and CDATA directly inside, untrimmed. */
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

/** Reads a whole document. One that is ill-formed, has a DTD or nests too deeply is an `invalid-input` error. */
export function parseXml(document: string, { maxDepth = 32, onChild }: ReadOptions = {}): XmlElement {
  const source = document.trimStart();
  const parser = new SaxesParser({ xmlns: true, position: false });
  const open: OpenElement[] = [];
  let contentStart = 0;
  let root: XmlElement | undefined;
  const addText = (text: string) => {
    const element = open.at(-1);
    if (element) element.text += text;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('doctype', () => parser.fail('a DTD is not accepted'));
  parser.on('opentag', (tag) => {
    if (open.length >= maxDepth) parser.fail(`elements nest more than ${maxDepth} deep`);
    const attributes: Record<string, string> = {};
    for (const key in tag.attributes) {
      const attribute = tag.attributes[key];
      if (attribute?.uri === '') attributes[key] = attribute.value;
    }
    open.push({ namespace: tag.uri, name: tag.local, attributes, children: [], text: '' });
    contentStart = parser.position;
  });
  parser.on('closetag', () => {
    const element = open.pop();
    if (!element) return;
    if (open.length === 0) {
      root = element;
      return;
    }
    if (element.children.length === 0 && element.text.includes('\n')) {
      element.text = restoreLineEnds(element.text, source.slice(contentStart, parser.position));
    }
    if (onChild && open.length === 1) onChild(element);
    else open.at(-1)?.children.push(element);
  });
  parser.on('error', (cause) => {
    throw new TempodexError('invalid-input', `The XML cannot be read: ${messageOf(cause).slice(0, 80)}`);
  });
  parser.write(source).close();
  if (!root) throw new TempodexError('invalid-input', 'The XML cannot be read: it has no root element');
  return root;
}

/** XML reads every line end as LF, but Radicale, Xandikos and Cyrus write a card's CRs unescaped and mean them. */
function restoreLineEnds(text: string, written: string): string {
  if (!written.includes('\r')) return text;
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

/** Puts U+FFFD for each character that XML 1.0 cannot hold in any spelling. */
export function replaceForbidden(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to find
  return text.replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, '\ufffd');
}

const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
};

/** Any text as an element's content or a double-quoted attribute. The result is always well-formed. */
export function escapeXml(text: string): string {
  return replaceForbidden(text).replace(/[&<>"\r]/g, (character) => ESCAPES[character] ?? character);
}
