import { TempodexError } from '../base/errors.js';
import { childOf, childrenOf, DAV, parseXml, type XmlElement } from './xml.js';

/** What a multistatus says of one resource. */
export interface Resource {
  /** As the server spelled it. */
  readonly href: string;
  /** The status of the resource as a whole. 200 when it only has statuses for its properties, 0 when unreadable. */
  readonly status: number;
  /** The properties that came with a 2xx status. */
  readonly properties: readonly XmlElement[];
  /** The name of the precondition that failed, if the server gave one. */
  readonly condition: string | undefined;
}

export interface Multistatus {
  readonly resources: readonly Resource[];
  readonly syncToken: string | undefined;
}

/** Gives `undefined` for anything but a whole, well-formed multistatus in which every response has an href. */
export function parseMultistatus(text: string): Multistatus | undefined {
  const resources: Resource[] = [];
  let syncToken: string | undefined;
  const onChild = (child: XmlElement) => {
    if (child.namespace !== DAV) return;
    if (child.name === 'sync-token') syncToken = child.text.trim() || undefined;
    if (child.name === 'response') resources.push(...resourcesIn(child));
  };
  try {
    const root = parseXml(text, { onChild });
    const sound = root.namespace === DAV && root.name === 'multistatus' && resources.every(({ href }) => href !== '');
    return sound ? { resources, syncToken } : undefined;
  } catch (error) {
    if (error instanceof TempodexError) return undefined;
    throw error;
  }
}

function resourcesIn(response: XmlElement): Resource[] {
  const status = childOf(response, DAV, 'status');
  const properties: XmlElement[] = [];
  for (const propstat of childrenOf(response, DAV, 'propstat')) {
    if (isSuccess(codeOf(childOf(propstat, DAV, 'status'))))
      properties.push(...(childOf(propstat, DAV, 'prop')?.children ?? []));
  }
  const condition = childOf(response, DAV, 'error')?.children[0]?.name;
  const hrefs = childrenOf(response, DAV, 'href').map((href) => href.text.trim());
  return (hrefs.length > 0 ? hrefs : ['']).map((href) => ({
    href,
    status: status ? codeOf(status) : 200,
    properties,
    condition,
  }));
}

function codeOf(status: XmlElement | undefined): number {
  return Number(/\b\d{3}\b/.exec(status?.text ?? '')?.[0] ?? 0);
}

export function isSuccess(status: number): boolean {
  return status >= 200 && status < 300;
}

export function isGone(status: number): boolean {
  return status === 404 || status === 410;
}

export function propertyOf(resource: Resource, namespace: string, name: string): XmlElement | undefined {
  return resource.properties.find((property) => property.name === name && property.namespace === namespace);
}

/** A property's text, trimmed; `undefined` if it is absent or empty. */
export function textOf(resource: Resource, namespace: string, name: string): string | undefined {
  return propertyOf(resource, namespace, name)?.text.trim() || undefined;
}

export function hasType(resource: Resource, namespace: string, type: string): boolean {
  return childOf(propertyOf(resource, DAV, 'resourcetype'), namespace, type) !== undefined;
}
