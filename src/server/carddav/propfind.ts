import { childOf, DAV, type XmlElement } from '../../dav/xml.js';
import { deviceCardAt, deviceCardOf, spellingOf } from '../../sides/devices/cards.js';
import { ME_CARDS } from '../../sides/devices/tables.js';
import { tokenOf } from '../../sides/devices/tokens.js';
import { multistatus, Refusal, type Reply, readXml } from '../http/http.js';
import { LIMITS } from '../limits.js';
import { noCard } from './fetch.js';
import { pathIn, type Resource, resourceAt } from './paths.js';
import { checkTerms, type PropRequest, responder, wantedIn } from './prop-request.js';
import { COLLECTIONS, ME_CARD } from './properties.js';
import type { DeviceRequest } from './request.js';
import { cardResponder, rowResponses } from './serve.js';
import { element, propertiesResponse, propstat, tagOf } from './xml.js';

function meCardOf({ tree, device, paths }: DeviceRequest): Promise<string | undefined> {
  return tree.read(async (reader) => {
    const me = await reader.data.get(ME_CARDS, device.id);
    if (!me || 'href' in me) return me?.href;
    const record = await reader.record(me.record);
    const card = record && (await deviceCardOf(reader, device, record));
    return card?.shown && paths.book + spellingOf(card);
  });
}

async function collectionResponse(
  call: DeviceRequest,
  kind: keyof typeof COLLECTIONS,
  wanted: PropRequest,
): Promise<string> {
  const { mode, tags } = wanted;
  const wantsToken =
    kind === 'book' && (mode === 'all' || tags.includes('d:sync-token') || tags.includes('cs:getctag'));
  return responder(COLLECTIONS[kind], wanted)(call.paths[kind], {
    call,
    token: wantsToken ? tokenOf(call.device, await call.book.catchUp()) : undefined,
    meCard: tags.includes(ME_CARD) ? await meCardOf(call) : undefined,
  });
}

async function* withMembers(call: DeviceRequest, kind: keyof typeof COLLECTIONS, wanted: PropRequest, depth: string) {
  yield await collectionResponse(call, kind, wanted);
  if (depth === '0') return;
  if (kind !== 'book') yield await collectionResponse(call, kind === 'root' ? 'home' : 'book', wanted);
  else yield* rowResponses(call, wanted, await call.book.list());
}

export async function propfind(call: DeviceRequest, resource: Resource): Promise<Reply> {
  const root = await readXml(call, LIMITS.propertyBytes);
  if (root && tagOf(root) !== 'd:propfind') throw new Refusal(400, 'The body is not a propfind.');
  const wanted = wantedIn(root);
  const depth = String(call.request.headers.depth ?? '1').toLowerCase();
  if (!/^(?:0|1|infinity)$/.test(depth)) throw new Refusal(400, 'Depth is 0, 1 or infinity.');
  if (resource.kind === 'card') {
    const response = await call.book.transact(async (writer, device) => {
      const card = await deviceCardAt(writer, device, resource.href);
      if (!card?.shown) throw noCard();
      return cardResponder(call, wanted)(
        writer,
        device,
        call.paths.book + resource.spelling,
        card.href,
        async () => card,
      );
    });
    return multistatus([response]);
  }
  if (depth === 'infinity' && resource.kind !== 'book')
    throw new Refusal(403, 'Ask with Depth 0 or 1.', { condition: '<d:propfind-finite-depth/>' });
  return multistatus(withMembers(call, resource.kind, wanted, depth));
}

function setMeCard(call: DeviceRequest, value: XmlElement | undefined): Promise<void> {
  const href = childOf(value, DAV, 'href')?.text.trim().slice(0, LIMITS.hrefLength);
  return call.book.transact(async (writer, device) => {
    if (!href) return writer.data.delete(ME_CARDS, device.id);
    const resource = resourceAt(device.name, call.paths.root, pathIn(href));
    const card = resource?.kind === 'card' ? await deviceCardAt(writer, device, resource.href) : undefined;
    writer.data.put(ME_CARDS, device.id, card?.shown ? { record: card.record.id } : { href });
  });
}

/** Only `me-card` can be set. It changes no contact and macOS insists on it, so a read-only device may set it too. */
export async function proppatch(call: DeviceRequest, resource: Resource): Promise<Reply> {
  const root = await readXml(call, LIMITS.propertyBytes);
  const changes = (root && tagOf(root) === 'd:propertyupdate' ? root.children : []).flatMap((step) =>
    (childOf(step, DAV, 'prop')?.children ?? []).map((value) => ({
      tag: tagOf(value),
      value: tagOf(step) === 'd:set' ? value : undefined,
    })),
  );
  if (changes.length === 0) throw new Refusal(400, 'The body is not a propertyupdate that names a property.');
  checkTerms(changes.length);
  const tags = new Set(changes.map(({ tag }) => tag));
  const setsMeCard = (resource.kind === 'home' || resource.kind === 'book') && tags.delete(ME_CARD);
  if (tags.size === 0) await setMeCard(call, changes.at(-1)?.value);
  const propstats =
    propstat(403, Array.from(tags, (tag) => element(tag)).join('')) +
    propstat(tags.size > 0 ? 424 : 200, setsMeCard ? element(ME_CARD) : '');
  const path = resource.kind === 'card' ? call.paths.book + resource.spelling : call.paths[resource.kind];
  return multistatus([propertiesResponse(path, propstats)]);
}
