import { STATUS_CODES } from 'node:http';
import { CALENDARSERVER, CARDDAV, DAV, escapeXml, type XmlElement } from '../../dav/xml.js';

export const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n';
export const NAMESPACES = `xmlns:d="${DAV}" xmlns:card="${CARDDAV}" xmlns:cs="${CALENDARSERVER}"`;

const PREFIXES = new Map([
  [DAV, 'd:'],
  [CARDDAV, 'card:'],
  [CALENDARSERVER, 'cs:'],
  ['http://www.w3.org/XML/1998/namespace', 'xml:'],
]);

/** An element's name as our replies write it, such as `d:getetag`. One of a foreign namespace declares that. */
export function tagOf({ namespace, name }: XmlElement): string {
  const prefix = PREFIXES.get(namespace);
  return prefix ? prefix + name : `${name} xmlns="${escapeXml(namespace)}"`;
}

export const element = (tag: string, content = '') => (content ? `<${tag}>${content}</${tag}>` : `<${tag}/>`);

export const hrefXml = (path: string) => `<d:href>${escapeXml(path)}</d:href>`;

const statusXml = (status: number) => `<d:status>HTTP/1.1 ${status} ${STATUS_CODES[status]}</d:status>`;

/** Nothing if there are no properties. */
export function propstat(status: number, properties: string): string {
  return properties && `<d:propstat><d:prop>${properties}</d:prop>${statusXml(status)}</d:propstat>`;
}

export function propertiesResponse(path: string, propstats: string): string {
  return `<d:response>${hrefXml(path)}${propstats || `<d:propstat><d:prop/>${statusXml(200)}</d:propstat>`}</d:response>\n`;
}

export function statusResponse(path: string, status: number, condition?: string): string {
  return `<d:response>${hrefXml(path)}${statusXml(status)}${condition ? element('d:error', condition) : ''}</d:response>\n`;
}

export async function* multistatusXml(parts: Iterable<string> | AsyncIterable<string>): AsyncGenerator<string> {
  // The opening waits for the first part, so that an early failure can still be answered as one.
  let opening = `${DECLARATION}<d:multistatus ${NAMESPACES}>\n`;
  for await (const part of parts) {
    yield opening + part;
    opening = '';
  }
  yield `${opening}</d:multistatus>\n`;
}
