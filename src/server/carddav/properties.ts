import { escapeXml } from '../../dav/xml.js';
import { ROOT } from '../../schema/book-path.js';
import { LIMITS } from '../limits.js';
import { CARD_TYPE } from './fetch.js';
import { COLLATIONS } from './filter.js';
import { ADDRESS_DATA, type Properties } from './prop-request.js';
import type { DeviceRequest } from './request.js';
import { element, hrefXml } from './xml.js';

export const ME_CARD = 'cs:me-card';

interface Collection {
  readonly call: DeviceRequest;
  /** These two are looked up only if they are asked for. */
  readonly token?: string | undefined;
  readonly meCard?: string | undefined;
}

interface ServedCard {
  readonly call: DeviceRequest;
  readonly etag: string;
  readonly length?: number | undefined;
  readonly data?: string | undefined;
}

const each = (wrap: (name: string) => string, names: Iterable<string>) => Array.from(names, wrap).join('');
const privileges = (...names: string[]) => each((name) => element('d:privilege', element(`d:${name}`)), names);
const reports = (...tags: string[]) =>
  each((tag) => element('d:supported-report', element('d:report', element(tag))), tags);
const home = ({ call }: { call: DeviceRequest }) => hrefXml(call.paths.home);

const COMMON: Properties<{ call: DeviceRequest }> = {
  'd:current-user-principal': home,
  'd:principal-URL': home,
  'd:owner': home,
  'd:principal-collection-set': ({ call }) => hrefXml(call.paths.root),
  'd:current-user-privilege-set': () => privileges('read', 'read-current-user-privilege-set'),
  'd:supported-report-set': () => '',
};

const WRITABLE: Properties<{ call: DeviceRequest }> = {
  ...COMMON,
  'd:current-user-privilege-set': ({ call }) =>
    privileges('read', 'read-current-user-privilege-set') +
    (call.device.readOnly ? '' : privileges('write', 'write-properties', 'write-content', 'bind', 'unbind')),
  'card:supported-collation-set': () => each((name) => element('card:supported-collation', name), COLLATIONS.keys()),
};

const meCard = (collection: Collection) => collection.meCard && hrefXml(collection.meCard);

export const COLLECTIONS: Readonly<Record<'root' | 'home' | 'book', Properties<Collection>>> = {
  root: {
    ...COMMON,
    'd:resourcetype': () => '<d:collection/>',
    'd:displayname': () => 'tempodex',
    'card:addressbook-home-set': home,
  },
  home: {
    ...COMMON,
    'd:resourcetype': () => '<d:collection/><d:principal/>',
    'd:displayname': ({ call }) => call.device.name,
    'card:addressbook-home-set': home,
    [ME_CARD]: meCard,
  },
  book: {
    ...WRITABLE,
    'd:resourcetype': () => '<d:collection/><card:addressbook/>',
    'd:displayname': ({ call: { device } }) => (device.book === ROOT ? 'Contacts' : escapeXml(device.book)),
    'd:sync-token': ({ token }) => token,
    'cs:getctag': ({ token }) => token,
    'd:supported-report-set': () => reports('card:addressbook-multiget', 'card:addressbook-query', 'd:sync-collection'),
    // 4.0 is served to whoever asks, but a client that saw it here would choose it, and a Mac cannot read it.
    'card:supported-address-data': () => '<card:address-data-type content-type="text/vcard" version="3.0"/>',
    'card:max-resource-size': () => String(LIMITS.cardBytes),
    [ME_CARD]: meCard,
  },
};

export const CARD: Properties<ServedCard> = {
  ...WRITABLE,
  'd:resourcetype': () => '',
  'd:getetag': ({ etag }) => etag,
  'd:getcontenttype': () => CARD_TYPE,
  'd:getcontentlength': ({ length }) => length?.toString(),
  'd:supported-report-set': () => reports('card:addressbook-multiget', 'card:addressbook-query'),
  [ADDRESS_DATA]: ({ data }) => data && escapeXml(data),
};
