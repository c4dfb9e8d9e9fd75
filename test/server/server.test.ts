import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { get } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { isLoopback, urlOf } from '../../src/config/address.js';
import { endLogin, listLogins, moveDevices } from '../../src/operations/devices/logins.js';
import { delayAfter, Gate } from '../../src/server/http/login.js';
import { LIMITS } from '../../src/server/limits.js';
import { startServer } from '../../src/server/server.js';
import { hashOf } from '../../src/sides/devices/passwords.js';
import { failureOf } from '../support/connections.js';
import { selfSigned } from '../support/doubles/certificate.js';
import { temporaryFolder } from '../support/folders.js';
import { people } from '../support/mirrors.js';
import { freePort } from '../support/peers.js';
import { recordOf, vcard } from '../support/trees.js';
import { ask, basic, served, XMLNS } from './stage.js';

const start = (options) =>
  startServer({ tree: () => undefined, listen: '127.0.0.1:0', certificateFolder: '', ...options });

describe('starting', () => {
  it('refuses plain HTTP beyond loopback before it binds anything', async () => {
    const error = await failureOf(start({ listen: '192.0.2.1:5233' }));
    expect([error.code, error.message]).toEqual(['config', expect.stringContaining('without TLS')]);
    expect(['localhost', '127.8.0.1', '::1', '0.0.0.0', '::', '127.example.org', '1::1'].filter(isLoopback)).toEqual([
      'localhost',
      '127.8.0.1',
      '::1',
    ]);
  });

  it('words a port in use, a bad address and a certificate that cannot be used', async () => {
    const { address } = await served();
    const folder = temporaryFolder();
    const tls = { certFile: join(folder, 'cert.pem'), keyFile: join(folder, 'key.pem') };
    const messageFor = async (options) => (await failureOf(start(options))).message;
    expect(await messageFor({ listen: new URL(address).host })).toContain('the port is in use');
    for (const listen of ['5233', '127.0.0.1:70000'])
      expect(await messageFor({ listen })).toContain('is not an address');
    expect(await messageFor({ tls })).toContain('cert.pem cannot be used: the file is missing');
    writeFileSync(tls.certFile, selfSigned().cert);
    writeFileSync(tls.keyFile, selfSigned().key);
    expect(await messageFor({ tls })).toContain('cannot be used');
  });

  it('makes a certificate that Apple accepts, and keeps it until a name changes', async () => {
    const certificateFolder = temporaryFolder();
    const pem = () => readFileSync(join(certificateFolder, 'certificate.pem'), 'utf8');
    const stage = await served([], { tls: 'self-signed', certificateFolder });
    const first = pem();
    const { keyUsage, subjectAltName, validFrom, validTo, ca } = new X509Certificate(first);
    expect([keyUsage, subjectAltName, ca]).toEqual([
      ['1.3.6.1.5.5.7.3.1'],
      'IP Address:127.0.0.1, DNS:localhost',
      false,
    ]);
    expect((Date.parse(validTo) - Date.parse(validFrom)) / 86_400_000).toBeLessThanOrEqual(825);
    expect(statSync(join(certificateFolder, 'key.pem')).mode & 0o077).toBe(0);
    await stage.restart();
    const [reply] = await once(get(`${stage.address}health`, { ca: first }), 'response');
    expect(reply.resume().statusCode).toBe(200);
    await served([], { tls: 'self-signed', certificateFolder, publicUrl: 'https://contacts.example.org' });
    expect(new X509Certificate(pem()).checkHost('contacts.example.org')).toBe('contacts.example.org');
  });

  it('logs once that a client speaks plain HTTP to its TLS port', async () => {
    const { address, events } = await served([], { tls: 'self-signed', certificateFolder: temporaryFolder() });
    for (const _ of [1, 2]) await expect(ask(address.replace('https', 'http'), 'GET', '/health')).rejects.toThrow();
    await expect
      .poll(() => events.filter(({ level }) => level === 'warn'), { timeout: 60_000 })
      .toMatchObject([{ message: expect.stringContaining('plain HTTP') }]);
  });

  it('tells devices an address that they can use', () => {
    const sites = [{ listen: '[::1]:5233' }, { listen: '0.0.0.0:1', publicUrl: 'https://x.example/contacts?a' }];
    expect(sites.map((site) => urlOf(site))).toEqual(['http://[::1]:5233/', 'https://x.example/contacts/']);
  });

  it('answers /health without a login', async () => {
    const state = { ok: true, failing: 0 };
    const { address } = await served([], { health: () => state });
    expect(await ask(address, 'GET', '/health')).toMatchObject({ status: 200, text: '{"ok":true,"failing":0}\n' });
    state.ok = false;
    expect((await ask(address, 'GET', '/health')).status).toBe(503);
  });

  it('serves below the path of its public URL, whether or not the proxy takes that off', async () => {
    const listen = `127.0.0.1:${await freePort()}`;
    const phone = await (
      await served(people(1), { listen, reverseProxy: true, publicUrl: 'https://x.example/dav' })
    ).device('dav');
    expect((await phone.send('GET', '/.well-known/carddav')).headers.location).toBe('/dav/');
    const [{ href }] = await phone.list();
    expect(href).toMatch(/^\/dav\/dav\/dav\/contacts\/[^/]+$/);
    for (const path of [href, href.slice(4)]) expect((await phone.send('GET', path)).status).toBe(200);
  });
});

describe('closing', () => {
  it('lets a write under way finish, and drops a connection that is idle', async () => {
    const stage = await served();
    const phone = await stage.device('phone');
    const idle = connect(Number(new URL(stage.address).port), '127.0.0.1').resume();
    const dropped = once(idle, 'close');
    const headers = { authorization: basic(phone), expect: '100-continue' };
    const put = request(stage.address, { method: 'PUT', path: `${phone.path}late.vcf`, headers });
    await once(put, 'continue');
    const closed = stage.server.close(new AbortController().signal);
    const [reply] = await once(put.end(vcard('Late Comer')), 'response');
    await Promise.all([closed, dropped]);
    expect([reply.statusCode, (await recordOf(stage.tree, 'Late Comer')).uid]).toEqual([201, 'late-comer']);
  });

  it('drops a write whose body has not come by the cut-off', async () => {
    const stage = await served();
    const phone = await stage.device('phone');
    const headers = { authorization: basic(phone), expect: '100-continue' };
    const put = request(stage.address, { method: 'PUT', path: `${phone.path}late.vcf`, headers });
    await once(put, 'continue');
    const [[error]] = await Promise.all([once(put, 'error'), stage.server.close(AbortSignal.abort())]);
    expect([error.code, stage.writes]).toEqual(['ECONNRESET', 0]);
  });
});

describe('a login', () => {
  it("takes its name in any case, and no other device's password", async () => {
    const stage = await served();
    const [phone, tablet] = [await stage.device('phone'), await stage.device('tablet')];
    const status = async (username, { password }) =>
      (await phone.send('GET', '/', '', { authorization: basic({ username, password }) })).status;
    expect([await status('Phone', phone), await status('phone', tablet), await status('nobody', phone)]).toEqual([
      200, 401, 401,
    ]);
    expect((await failureOf(stage.device('PHONE'))).message).toContain('already a device "phone"');
  });

  it('reaches nothing under the name of another', async () => {
    const stage = await served(people(1));
    const [phone, other] = [await stage.device('phone', { book: 'work' }), await stage.device('other')];
    const [{ href }] = await other.list();
    const paths = [
      href,
      other.path,
      phone.path + href.split('/').at(-1),
      `${phone.path}..%2F..%2F..${href}`,
      `${phone.path}../../..${href}`,
    ];
    for (const path of paths) {
      for (const method of ['GET', 'DELETE']) expect([403, 404]).toContain((await phone.send(method, path)).status);
    }
    expect((await phone.put(href, vcard('Taken Over'))).status).toBe(403);
    expect(await other.names()).toEqual(['Person Number0']);
  });

  it('that is read-only says so, and cannot write', async () => {
    const kiosk = await (await served(people(1))).device('kiosk', { readOnly: true });
    const { href, text } = await kiosk.card('Person Number0');
    expect((await kiosk.propfind(kiosk.path, '<current-user-privilege-set/>')).text).not.toContain('write');
    for (const reply of [
      await kiosk.put(href, text),
      await kiosk.put('new.vcf', text),
      await kiosk.send('DELETE', href),
    ])
      expect(reply).toMatchObject({ status: 403, text: expect.stringContaining('need-privileges') });
  });

  it('ends at once, even in the middle of a request', async () => {
    const stage = await served();
    const phone = await stage.device('phone');
    const headers = { authorization: basic(phone), expect: '100-continue' };
    const put = request(stage.address, { method: 'PUT', path: `${phone.path}late.vcf`, headers });
    await once(put, 'continue');
    await endLogin(stage.tree, 'phone');
    const again = await stage.device('phone');
    const [reply] = await once(put.end(vcard('Late Comer')), 'response');
    expect([reply.resume().statusCode, (await phone.send('GET')).status, await again.list()]).toEqual([401, 401, []]);
  });

  it('follows its book to a new path', async () => {
    const stage = await served();
    for (const book of ['work', 'work/clients', 'workshop']) await stage.device(book.replace('/', '-'), { book });
    await stage.tree.write({ kind: 'edit' }, (writer) => moveDevices(writer, 'work', 'old/job'));
    expect((await stage.tree.read(listLogins)).map(({ book }) => book)).toEqual([
      'old/job',
      'old/job/clients',
      'workshop',
    ]);
  });

  it('is slowed when it keeps failing, which does not hold up the right password', async () => {
    expect([1, 3, 4, 5, 9, 5000].map(delayAfter)).toEqual([0, 0, 250, 500, 2000, 2000]);
    const [events, closing, statuses] = [[], new AbortController(), []];
    const gate = new Gate(false, ({ message }) => events.push(message), closing.signal);
    // This tree answers with no turn of the event loop, so no wait can end before the test says so.
    const tree = { store: { getAll: async () => [{ name: 'phone', passwordHash: hashOf('right') }] } };
    const admit = (password) =>
      gate.admit(async () => tree, {
        headers: { authorization: basic({ username: 'secret-in-wrong-field', password }) },
        socket: { remoteAddress: '127.0.0.1' },
      });
    const attempts = Array.from({ length: 10 }, () => admit('wrong').catch(({ status }) => statuses.push(status)));
    await Promise.all(attempts.slice(8));
    expect([(await admit('right')).device.name, statuses]).toEqual(['phone', [429, 429]]);
    closing.abort();
    await Promise.all(attempts);
    expect(statuses.slice(2)).toEqual(Array(8).fill(401));
    expect(events).toEqual([
      'A login from 127.0.0.1 failed, as the device phone.',
      '10 logins from 127.0.0.1 failed, as the device phone.',
    ]);
  });
});

describe('a request that is refused', () => {
  const propfind = (content) => `<propfind ${XMLNS}><prop>${content}</prop></propfind>`;
  const many = Array.from({ length: LIMITS.terms + 1 }, (_, n) => `<p${n}/>`).join('');

  it.each([
    ['a DTD', 'PROPFIND', '', `<!DOCTYPE propfind [<!ENTITY a "b">]>${propfind('<getetag/>')}`, {}, 400],
    ['an unknown entity', 'PROPFIND', '', propfind('&a;'), {}, 400],
    ['deep XML', 'PROPFIND', '', propfind('<a>'.repeat(20) + '</a>'.repeat(20)), {}, 400],
    ['cut-off XML', 'REPORT', '', '<sync-collection xmlns="DAV:">', {}, 400],
    ['too many properties', 'PROPFIND', '', propfind(many), {}, 400],
    [
      'a long body in chunks',
      'PROPFIND',
      '',
      ' '.repeat(LIMITS.propertyBytes + 1),
      { 'transfer-encoding': 'chunked' },
      413,
    ],
    ['a large card', 'PUT', 'a.vcf', vcard('Big Card', `NOTE:${'x'.repeat(LIMITS.cardBytes)}`), {}, 413],
    ['a bad depth', 'PROPFIND', '', '', { depth: '2' }, 400],
    ['an unknown report', 'REPORT', '', '<expand-property xmlns="DAV:"/>', {}, 403],
    ['what is no card', 'PUT', 'a.vcf', '<html/>', {}, 400],
    ['half a card', 'PUT', 'a.vcf', vcard('Half Card').slice(0, -12), {}, 400],
    ['two cards', 'PUT', 'a.vcf', people(2).join(''), {}, 400],
    ['a compressed card', 'PUT', 'a.vcf', vcard('Some Card'), { 'content-encoding': 'gzip' }, 415],
    ['a card in a folder', 'PUT', 'more/a.vcf', vcard('Some Card'), {}, 403],
    ['deleting the book', 'DELETE', '', '', {}, 403],
    ['another book', 'MKCOL', 'more/', '', {}, 403],
    ['an unknown method', 'MOVE', 'a.vcf', '', {}, 405],
  ])('for %s changes nothing', async (_, method, name, body, headers, status) => {
    const phone = await (await served(people(1))).device('phone');
    expect((await phone.send(method, phone.path + name, body, headers)).status).toBe(status);
    expect(await phone.names()).toEqual(['Person Number0']);
  });

  it('is logged with the reason if it was a write', async () => {
    const stage = await served();
    const [phone, kiosk] = [await stage.device('phone'), await stage.device('kiosk', { readOnly: true })];
    await phone.put('a.vcf', people(2).join(''));
    await phone.put('a.vcf', 'x'.repeat(LIMITS.cardBytes + 1));
    for (const device of [phone, kiosk]) await device.send('DELETE', `${device.path}a.vcf`);
    expect(stage.events.map(({ message }) => message)).toEqual([
      'Device phone: A card was refused. The card cannot be read (it holds more than one vCard).',
      'Device phone: A card was refused. The request is over the limit of 10 MiB.',
      'Device kiosk: A deletion was refused. This login is read-only.',
    ]);
  });

  it('for its size is answered before its body is sent', async () => {
    const stage = await served();
    const phone = await stage.device('phone');
    const headers = { authorization: basic(phone), 'content-length': LIMITS.cardBytes + 1 };
    const put = request(stage.address, { method: 'PUT', path: `${phone.path}a.vcf`, headers }).on('error', () => {});
    put.flushHeaders();
    const [reply] = await once(put, 'response');
    put.destroy();
    expect(reply.statusCode).toBe(413);
  });
});
