import { TempodexError } from '../../base/errors.js';
import { formatBookPath } from '../../schema/book-path.js';
import { Refusal, type Reply } from '../http/http.js';
import { answerCalendar } from './calendar.js';
import { answerGet } from './fetch.js';
import type { Resource, Target } from './paths.js';
import { propfind, proppatch } from './propfind.js';
import { report } from './reports.js';
import type { DeviceRequest } from './request.js';
import { answerDelete, answerPut } from './writes.js';

type Method = (call: DeviceRequest, resource: Resource) => Reply | Promise<Reply>;

const denied = (message: string) => new Refusal(403, message, { condition: '<d:need-privileges/>' });

function writableCard({ device }: DeviceRequest, resource: Resource | undefined) {
  if (device.readOnly) throw denied('This login is read-only.');
  if (resource?.kind !== 'card') throw denied("Only the cards in this login's own address book can be written.");
  return resource;
}

/** On a collection, it tells someone with a browser that the login works. */
const get: Method = (call, resource) => {
  if (resource.kind === 'card') return answerGet(call, resource.href);
  const { device, paths } = call;
  const body = `This is tempodex, a CardDAV server. The book ${formatBookPath(device.book)} is at ${paths.book}\n`;
  return { status: 200, headers: { 'Content-Type': 'text/plain; charset=utf-8' }, body };
};

const METHODS: ReadonlyMap<string, Method> = new Map([
  ['GET', get],
  ['HEAD', get],
  ['PROPFIND', propfind],
  ['PROPPATCH', proppatch],
  ['REPORT', report],
]);

export const ALLOW = ['OPTIONS', ...METHODS.keys(), 'PUT', 'DELETE'].join(', ');

/** Few clients show why a write failed, so the log does. A 401, 404 or 412 is part of ordinary syncing. */
async function write(call: DeviceRequest, resource: Resource | undefined): Promise<Reply> {
  const isPut = call.request.method === 'PUT';
  try {
    const { href, spelling } = writableCard(call, resource);
    return await (isPut ? answerPut(call, href, spelling) : answerDelete(call, href));
  } catch (thrown) {
    const isOverQuota = thrown instanceof TempodexError && thrown.code === 'quota';
    const error = isOverQuota ? new Refusal(507, thrown.message, { condition: '<d:quota-not-exceeded/>' }) : thrown;
    if (error instanceof Refusal && ![401, 404, 412].includes(error.status))
      call.log('warn', `${isPut ? 'A card' : 'A deletion'} was refused. ${error.message}`);
    throw error;
  }
}

/** Answers a device's request. `resource` is unset for a path that is not this device's, whoever else's it may be. */
export async function dispatch(call: DeviceRequest, resource: Target | undefined): Promise<Reply> {
  if (resource?.kind === 'calendar') return answerCalendar(call);
  const { method = '' } = call.request;
  if (method === 'PUT' || method === 'DELETE') return write(call, resource);
  if (method === 'MKCOL')
    throw denied('A login has one address book. `tempodex device add` makes a login for another.');
  const answer = METHODS.get(method);
  if (!answer) throw new Refusal(405, 'That method is not supported.', { headers: { Allow: ALLOW } });
  if (!resource) throw new Refusal(404, 'There is nothing here for this login.');
  return answer(call, resource);
}
