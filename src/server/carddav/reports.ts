import { CARDDAV, childOf, childrenOf, DAV, type XmlElement } from '../../dav/xml.js';
import { cardOf } from '../../history/cards/to-card.js';
import { type DeviceCard, deviceCardAt, type Shown } from '../../sides/devices/cards.js';
import type { Row } from '../../sides/devices/listing.js';
import { tokenOf } from '../../sides/devices/tokens.js';
import { multistatus, Refusal, type Reply, readXml } from '../http/http.js';
import { LIMITS } from '../limits.js';
import { filterIn } from './filter.js';
import { pathIn, type Resource, resourceAt } from './paths.js';
import { wantedIn } from './prop-request.js';
import type { DeviceRequest } from './request.js';
import { cardResponder, deviceCardOfRow, dialectOf, inTurns, rowResponses } from './serve.js';
import { element, statusResponse, tagOf } from './xml.js';

type Report = (call: DeviceRequest, body: XmlElement, resource: Resource) => AsyncIterable<string>;

const TRUNCATED = '<d:number-of-matches-within-limits/>';

function limitIn(body: XmlElement, namespace: string): number {
  const text = childOf(childOf(body, namespace, 'limit'), namespace, 'nresults')?.text.trim();
  if (text !== undefined && !/^\d+$/.test(text)) throw new Refusal(400, 'nresults must be a whole number.');
  return text === undefined ? Number.POSITIVE_INFINITY : Number(text);
}

const multiget: Report = async function* (call, body) {
  const respond = cardResponder(call, wantedIn(body));
  const { root, book } = call.paths;
  const paths = childrenOf(body, DAV, 'href').map(({ text }) => pathIn(text));
  await call.tree.followCalendar();
  yield* inTurns(call, [...new Set(paths)], async (writer, device, written) => {
    const path = written.startsWith('/') ? written : book + written;
    const resource = resourceAt(device.name, root, path);
    if (resource?.kind !== 'card') return statusResponse(path, 404);
    return respond(writer, device, path, resource.href, () => deviceCardAt(writer, device, resource.href));
  });
};

/** The card's lines, for a filter. No filter is about the bytes of a photo, so none is read. */
function propertiesOf({ record }: DeviceCard, { view, uid }: Shown, version: '3.0' | '4.0') {
  const items = view.map(({ blob: _, ...item }) => item);
  return [
    { name: 'VERSION', value: version },
    ...cardOf(items, { version, uid, rev: record.rev }, new Map()).properties,
  ];
}

const query: Report = async function* (call, body, resource) {
  const [wanted, passes, limit] = [wantedIn(body), filterIn(body), limitIn(body, CARDDAV)];
  const { tree, device, paths } = call;
  let rows = await call.book.list();
  if (resource.kind === 'card') {
    const card = await tree.read((reader) => deviceCardAt(reader, device, resource.href));
    rows = rows.filter(({ id }) => id === card?.record.id);
  }

  let matches = passes ? 0 : rows.length;
  if (!passes) yield* rowResponses(call, wanted, rows.slice(0, limit));
  else {
    const respond = cardResponder(call, wanted);
    yield* inTurns(call, rows, async (writer, now, row) => {
      const card = matches > limit ? undefined : await deviceCardOfRow(writer, now, row);
      if (!card?.shown || !passes(propertiesOf(card, card.shown, dialectOf(call, wanted).version))) return '';
      matches++;
      return matches > limit ? '' : respond(writer, now, paths.book + row.href, card.href, async () => card);
    });
  }
  if (matches > limit) yield statusResponse(paths.book, 507, TRUNCATED);
};

/** The first rows, up to the limit. The rows of one record share a position, so no token could part them. */
function pageOf(rows: Row[], limit: number): Row[] {
  if (rows.length <= limit) return rows;
  const next = rows.sort((a, b) => a.at - b.at)[limit]?.at ?? 0;
  const page = rows.filter(({ at }) => at < next);
  return page.length > 0 ? page : rows.filter(({ at }) => at === next);
}

const syncCollection: Report = async function* (call, body) {
  const [wanted, limit] = [wantedIn(body), limitIn(body, DAV)];
  if (limit === 0) throw new Refusal(507, 'A page holds at least one change.', { condition: TRUNCATED });
  const { device, paths } = call;
  const changes = await call.book.changesSince(childOf(body, DAV, 'sync-token')?.text.trim());
  // RFC 6578 has 403 for this, but Thunderbird starts over only on 400.
  if (!changes) throw new Refusal(400, 'Start again without a sync token.', { condition: '<d:valid-sync-token/>' });

  const { rows, base, progress } = changes;
  const page = pageOf(rows, limit);
  yield* rowResponses(call, wanted, page);
  const last = page.length < rows.length ? page.at(-1) : undefined;
  if (last) yield statusResponse(paths.book, 507, TRUNCATED);
  yield element('d:sync-token', tokenOf(device, progress, last && { after: last.at, base }));
};

/** Each report, with the kinds of resource that answer it. */
const REPORTS: Readonly<Record<string, { answer: Report; on: readonly Resource['kind'][] }>> = {
  'card:addressbook-multiget': { answer: multiget, on: ['book', 'card'] },
  'card:addressbook-query': { answer: query, on: ['book', 'card'] },
  'd:sync-collection': { answer: syncCollection, on: ['book'] },
};

export async function report(call: DeviceRequest, resource: Resource): Promise<Reply> {
  const body = await readXml(call, LIMITS.reportBytes);
  if (!body) throw new Refusal(400, 'A REPORT needs a body.');
  const known = REPORTS[tagOf(body)];
  if (!known?.on.includes(resource.kind))
    throw new Refusal(403, 'That report is not supported here.', { condition: '<d:supported-report/>' });
  return multistatus(known.answer(call, body, resource));
}
