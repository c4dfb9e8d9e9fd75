import { CARDDAV, childOf, childrenOf, DAV, type XmlElement } from '../../dav/xml.js';
import type { Property, Version } from '../../vcard/card.js';
import { readCards } from '../../vcard/reading/read.js';
import { writeCard } from '../../vcard/write.js';
import { Refusal } from '../http/http.js';
import { LIMITS } from '../limits.js';
import { element, propertiesResponse, propstat, tagOf } from './xml.js';

export const ADDRESS_DATA = 'card:address-data';

/** The properties that a PROPFIND or REPORT asks for. */
export interface PropRequest {
  /** `all` adds the usual ones to `tags`, and `names` asks which there are. */
  readonly mode: 'listed' | 'all' | 'names';
  readonly tags: readonly string[];
  readonly data?: DataRequest | undefined;
}

/** How cards are to be sent. */
interface DataRequest {
  /** Unset if the client leaves it to us. */
  readonly version: Version | undefined;
  /** The vCard properties to keep, if not all. */
  readonly only: readonly { readonly name: string; readonly isBare: boolean }[];
}

export function checkTerms(count: number): void {
  if (count > LIMITS.terms) throw new Refusal(400, `A request may name at most ${LIMITS.terms} properties or tests.`);
}

function dataRequestIn(data: XmlElement): DataRequest {
  const { 'content-type': type = 'text/vcard', version } = data.attributes;
  if (!/^text\/(?:x-)?vcard\b/i.test(type) || (version !== undefined && version !== '3.0' && version !== '4.0'))
    throw new Refusal(403, 'Cards are served as text/vcard 3.0 or 4.0.', {
      condition: '<card:supported-address-data/>',
    });
  const only = childrenOf(data, CARDDAV, 'prop').map(({ attributes }) => ({
    name: attributes.name ?? '',
    isBare: attributes.novalue === 'yes',
  }));
  checkTerms(only.length);
  return { version, only };
}

export function wantedIn(root: XmlElement | undefined): PropRequest {
  const listed = childOf(root, DAV, 'prop');
  const named = listed ?? childOf(root, DAV, 'include');
  checkTerms(named?.children.length ?? 0);
  const data = childOf(named, CARDDAV, 'address-data');
  return {
    mode: listed ? 'listed' : childOf(root, DAV, 'propname') ? 'names' : 'all',
    tags: [...new Set(named?.children.map(tagOf))],
    data: data && dataRequestIn(data),
  };
}

/** A name without a group stands for the property in any group. */
export function isNamed({ group, name }: Property, wanted: string): boolean {
  return (wanted.includes('.') ? `${group}.${name}` : name).toUpperCase() === wanted.toUpperCase();
}

/** The part of a card that was asked for. */
export function partOf(text: string, version: Version, { only }: DataRequest): string {
  const [read] = only.length > 0 ? readCards(text) : [];
  if (!read || 'error' in read) return text;
  const properties = read.card.properties.flatMap((property) => {
    const wanted = only.find(({ name }) => isNamed(property, name));
    return !wanted ? [] : wanted.isBare ? { ...property, value: '' } : property;
  });
  return writeCard({ version, properties });
}

/** A kind of resource's properties by tag. Each gives its content as XML, or nothing if the resource lacks it. */
export type Properties<Subject> = Readonly<Record<string, (subject: Subject) => string | undefined>>;

/** RFC 4918 has `allprop` give its own properties, and the later RFCs keep theirs out of it. */
const USUAL = /^d:(?:resourcetype|displayname|get\w+)$|^cs:getctag$/;

/** Makes the function that answers for one resource. What is the same for all is worked out once. */
export function responder<Subject>(properties: Properties<Subject>, { mode, tags }: PropRequest) {
  const all = Object.keys(properties);
  const unasked =
    mode === 'listed' ? [] : all.filter((tag) => !tags.includes(tag) && (mode === 'names' || USUAL.test(tag)));
  const getters = [...tags, ...unasked].map((tag) => ({ tag, get: properties[tag], isAsked: tags.includes(tag) }));
  return (path: string, subject: Subject, more = ''): string => {
    let [found, lacking] = ['', ''];
    for (const { tag, get, isAsked } of getters) {
      const content = mode === 'names' ? get && '' : get?.(subject);
      if (content !== undefined) found += element(tag, content);
      else if (isAsked) lacking += element(tag);
    }
    return propertiesResponse(path, propstat(200, found) + propstat(404, lacking) + more);
  };
}
