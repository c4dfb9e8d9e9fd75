import { describe, expect, it } from 'vitest';
import type { Dns } from '../../src/remotes/options.js';
import { connectTo, failureOf, NO_DNS } from '../support/connections.js';
import { described, multistatus, startDouble } from '../support/doubles/carddav.js';
import { selfSigned } from '../support/doubles/certificate.js';
import { during, edited, fileHolding, LOGIN_PAGE, stage } from './stage.js';

describe('discovery', () => {
  it.each(['/', '/dav/', '/dav/people/ada/', '/dav/books/ada/'])('finds every book from %s', async (path) => {
    const { server } = await stage(0, { displayName: '2024', otherBooks: [{ name: 'team', readOnly: true }] });
    expect(await connectTo({ ...server, url: server.origin + path }).discover()).toEqual([
      { url: server.url, name: '2024', readOnly: false },
      { url: new URL('../team/', server.url).href, name: 'team', readOnly: true },
    ]);
  });

  it('finds only the book that the URL names, without listing its cards', async () => {
    const { server, connection } = await stage(1, { otherBooks: [{ name: 'team' }] });
    expect(await connection.discover()).toMatchObject([{ url: server.url }]);
    expect(server.requests.map(({ headers }) => headers.depth)).toEqual(['0']);
  });

  it.each([
    ['a slip in the name', '../contact/'],
    ['a card', '0.vcf'],
  ])('does not take %s for the whole account', async (_, path) => {
    const { server } = await stage(1);
    const connection = connectTo({ ...server, url: new URL(path, server.url).href });
    expect((await failureOf(connection.discover())).message).toContain('no address book');
  });

  it('says that a calendar is one', async () => {
    const { server, connection } = await stage();
    const type = '<resourcetype><collection/><calendar xmlns="urn:ietf:params:xml:ns:caldav"/></resourcetype>';
    server.inject(({ path }) => multistatus(described(path, type)));
    expect((await failureOf(connection.discover())).message).toContain('it is a calendar');
  });

  it('says that a web site has no address book', async () => {
    const { server } = await stage();
    server.inject(() => LOGIN_PAGE);
    const error = await failureOf(connectTo({ ...server, url: server.origin }).discover());
    expect(error.message).toMatch(/no address book .* a web page/);
  });

  it('says when the account has no book yet', async () => {
    const { server } = await stage();
    server.inject((_, proceed) => edited(proceed(), (body) => body.replace('<C:addressbook/>', '')));
    const error = await failureOf(connectTo({ ...server, url: server.origin }).discover());
    expect(error.message).toContain('the account has no address book');
  });

  it('tries a wrong password once', async () => {
    const { server } = await stage();
    const error = await failureOf(connectTo({ ...server, url: server.origin, password: 'wrong' }).discover());
    expect([error.code, server.requests.map(({ path }) => path)]).toEqual(['login', ['/.well-known/carddav', '/dav/']]);
  });

  it('says that a host cannot be reached', async () => {
    const { server, connection } = await stage();
    await server.stop();
    expect((await failureOf(connection.discover())).message).toContain('the connection was refused');
    expect((await failureOf(connectTo({ url: 'example.test' }).discover())).message).toContain('no such host');
  });
});

describe('the error of a discovery from a bare host', () => {
  const redirect = (location: string) => ({ status: 301, headers: { location } });

  it.each([
    ['a server that fails', { '/dav/': { status: 500 } }, /at \S+\/dav\/ \(HTTP 500\)/],
    ['a firewall', { '/.well-known/carddav': { ...LOGIN_PAGE, status: 403 } }, /denies access to \S+well-known/],
    ['a closed home set', { '/dav/books/ada/': { status: 403 } }, /denies access to \S+books\/ada/],
    ['a redirect that leads nowhere', { '/.well-known/carddav': redirect('/old/') }, /no address book at \S+\/old\//],
    ['a gateway', { '/dav/': { status: 502 } }, /HTTP 502/],
  ])('is about %s, and not about the web site at its root', async (_, answers, message) => {
    const { server } = await stage();
    server.inject(({ path }, proceed) => ({ '/': LOGIN_PAGE, ...answers })[path] ?? proceed());
    expect((await failureOf(connectTo({ ...server, url: server.origin }).discover())).message).toMatch(message);
  });

  it.each([403, 404, 504])('is none when a front server answers %i to the well-known address alone', async (status) => {
    const { server } = await stage();
    const answers = { '/.well-known/carddav': { ...LOGIN_PAGE, status }, '/': redirect('/dav/') };
    server.inject(({ path }, proceed) => answers[path] ?? proceed());
    expect(await connectTo({ ...server, url: server.origin }).discover()).toMatchObject([{ url: server.url }]);
  });
});

describe('a server behind a front that does its TLS', () => {
  async function linkingTo(origin: string) {
    const tls = selfSigned();
    const server = await during(startDouble({ tls }));
    server.inject(({ path }, proceed) =>
      path === '/.well-known/carddav'
        ? { status: 301, headers: { location: `${origin}/dav/` } }
        : edited(proceed(), (body) => body.replaceAll('<href>', `<href>${origin}`)),
    );
    return { server, connection: connectTo({ ...server, url: server.origin }, { caFile: fileHolding(tls.cert) }) };
  }

  it('has its redirects and links to plain HTTP on the same host followed over HTTPS', async () => {
    const { server, connection } = await linkingTo('http://127.0.0.1:5232');
    expect(await connection.discover()).toMatchObject([{ url: server.url }]);
  });

  it('is not followed to plain HTTP on another host', async () => {
    const { connection } = await linkingTo('http://inner.example.test');
    expect((await failureOf(connection.discover())).message).toContain('points to http://inner.example.test');
  });
});

describe('books in folders', () => {
  const HOME = '/dav/books/ada/';
  const typed = (path: string, type = '') => described(path, `<resourcetype><collection/>${type}</resourcetype>`);

  it.each(['/', HOME])('are found from %s, past a closed folder and without opening a calendar', async (start) => {
    const { server } = await stage();
    const calendar = '<calendar xmlns="urn:ietf:params:xml:ns:caldav"/>';
    const inHome = typed(`${HOME}shared/`) + typed(`${HOME}closed/`) + typed(`${HOME}dates/`, calendar);
    const answers = {
      [`${HOME}closed/`]: { status: 403 },
      [`${HOME}shared/`]: multistatus(typed(`${HOME}shared/`), typed('bob/')),
      [`${HOME}shared/bob/`]: multistatus(typed(`${HOME}shared/bob/club/`, '<C:addressbook/>')),
    };
    server.inject(({ path, headers }, proceed) =>
      path === HOME && headers.depth === '1'
        ? edited(proceed(), (body) => body.replace('</multistatus>', `${inHome}$&`))
        : (answers[path] ?? proceed()),
    );
    const books = await connectTo({ ...server, url: server.origin + start }).discover();
    expect(books.map(({ name }) => name)).toEqual(['Contacts', 'club']);
    expect(server.requests.map(({ path }) => path)).not.toContain(`${HOME}dates/`);
  });

  it('are not sought without end', async () => {
    const { server } = await stage();
    server.inject(({ path }, proceed) =>
      path.startsWith(HOME) ? multistatus(...[...'abcdefgh'].map((name) => typed(`${path}${name}/`))) : proceed(),
    );
    expect((await failureOf(connectTo({ ...server, url: server.origin }).discover())).message).toContain(
      'has no address book',
    );
    expect(server.requests.length).toBeLessThan(60);
  });
});

describe('an SRV record', () => {
  async function pointingAt(target: string) {
    const tls = selfSigned(target);
    const server = await during(startDouble({ tls }));
    const port = Number(new URL(server.origin).port);
    const dns: Dns = {
      resolveSrv: async (name) =>
        name === '_carddavs._tcp.example.test' ? [{ name: target, port, priority: 0, weight: 0 }] : [],
      resolveTxt: async () => [['path=/dav/']],
      lookup(host, options, done) {
        if (host !== target) NO_DNS.lookup?.(host, options, done);
        else process.nextTick(done, null, options.all ? [{ address: '127.0.0.1', family: 4 }] : '127.0.0.1', 4);
      },
    };
    const connect = () => connectTo({ ...server, url: 'example.test' }, { dns, caFile: fileHolding(tls.cert) });
    return { server, connect, url: server.url.replace('127.0.0.1', target) };
  }

  it('within the domain leads to a book that a later run can open', async () => {
    const { server, connect, url } = await pointingAt('dav.example.test');
    expect(await connect().discover()).toMatchObject([{ url }]);
    expect(server.requests[0]?.path).toBe('/dav/');
    expect((await connect().open(url).list()).complete).toBe(true);
  });

  it.each(['dav.elsewhere.test', 'notexample.test'])('that names %s is reported and not followed', async (target) => {
    const { server, connect } = await pointingAt(target);
    expect((await failureOf(connect().discover())).hint).toContain(`https://${target}`);
    expect(server.requests).toEqual([]);
  });
});

describe('a probe', () => {
  it('is one request, which fails on a wrong password', async () => {
    const { server, connection } = await stage();
    await connection.probe();
    expect(server.requests).toHaveLength(1);
    expect((await failureOf(connectTo({ ...server, password: 'wrong' }).probe())).code).toBe('login');
  });
});
