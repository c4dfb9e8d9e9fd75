import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort, otherClient, startPeer } from '../support/peers.js';
import { card, fileName, numbers, writeVdir } from './cards.js';
import { folder, measure } from './measure.js';

const MAIN = resolve(process.env.TEMPODEX_MAIN ?? JSON.parse(readFileSync('package.json', 'utf8')).bin.tempodex);

/** A daemon that serves on loopback. */
export async function startDaemon(env, ...args) {
  const address = `127.0.0.1:${await freePort()}`;
  const daemon = spawn(process.execPath, [MAIN, 'daemon', '--listen', address, ...args], {
    env: { ...process.env, ...env },
    stdio: 'ignore',
  });
  const kill = () => daemon.kill('SIGKILL');
  process.once('exit', kill);
  const isUp = () =>
    fetch(`http://${address}/health`).then(
      ({ ok }) => ok,
      () => false,
    );
  for (let tries = 0; tries < 600 && !(await isUp()); tries++) await sleep(50);
  return {
    origin: `http://${address}`,
    pid: daemon.pid,
    async stop(signal = 'SIGTERM') {
      process.off('exit', kill);
      if (daemon.kill(signal)) await once(daemon, 'exit');
    },
  };
}

/** A fresh installation of ours. */
export function tempodex(variables = {}) {
  const home = folder();
  const env = { TEMPODEX_HOME: home, PASSWORD: '', ...variables };
  const run = (...args) => measure([process.execPath, MAIN, ...args], env);
  return {
    home,
    run,
    async mount({ url, user, password }, book = 'all') {
      env.PASSWORD = password;
      await run('remote', 'add', 'server', url, '--book', book, '--user', user, '--password-env', 'PASSWORD');
    },
    load(count) {
      const path = join(folder(), 'contacts.vcf');
      writeFileSync(
        path,
        numbers(count)
          .map((number) => card(number))
          .join(''),
      );
      return run('import', path, '--book', 'all');
    },
    /** Starts the daemon, and gives a device's login as a peer. */
    async serve(device = 'phone') {
      const {
        username: user,
        password,
        path,
      } = JSON.parse((await run('device', 'add', device, '--book', 'all', '--json')).output);
      const daemon = await startDaemon(env);
      const url = `${daemon.origin}${path}`;
      return {
        url,
        user,
        password,
        pid: daemon.pid,
        ...otherClient(url, user, password),
        stop: daemon.stop,
      };
    },
  };
}

/** A fresh vdirsyncer pair of a folder and the server. */
export async function vdirsyncer({ url, user, password }, localCards = 0) {
  const home = folder();
  writeVdir(join(home, 'vdir'), localCards);
  const config = `[general]\nstatus_path = "${home}/status"
[pair all]\na = "local"\nb = "server"\ncollections = null
[storage local]\ntype = "filesystem"\npath = "${home}/vdir"\nfileext = ".vcf"
[storage server]\ntype = "carddav"\nurl = "${url}"\nusername = "${user}"\npassword = "${password}"\n`;
  writeFileSync(join(home, 'config'), config);
  const run = (verb) => measure(['vdirsyncer', '-c', join(home, 'config'), verb]);
  await run('discover');
  return { run, vdir: join(home, 'vdir') };
}

export function khard(count) {
  const home = folder();
  writeVdir(join(home, 'vdir'), count);
  writeFileSync(
    join(home, 'config'),
    `[addressbooks]\n[[all]]\npath = ${home}/vdir\n[general]\neditor = true\nmerge_editor = true\n`,
  );
  return (...args) => measure(['khard', '-c', join(home, 'config'), ...args]);
}

/** A real server that holds `count` cards. Radicale and Xandikos take too long over that many PUTs, so they get files. */
export async function filledPeer(kind, count) {
  const peer = await startPeer(kind);
  if (kind === 'radicale') writeVdir(join(peer.folder, 'storage', 'collection-root', peer.user, 'contacts'), count);
  else if (kind === 'xandikos') {
    const book = join(peer.folder, 'storage', 'user', 'contacts', 'addressbook');
    mkdirSync(book, { recursive: true });
    writeVdir(book, count);
    const git = (...args) =>
      execFileSync('git', [
        '-C',
        book,
        '-c',
        'user.name=Bench',
        '-c',
        'user.email=bench@example.org',
        '-c',
        'gc.auto=0',
        ...args,
      ]);
    git('add', '-A');
    git('commit', '-qm', 'Fill the book');
  } else for (const number of numbers(count)) await peer.put(fileName(number), card(number));
  return peer;
}

/** One request by a client that does nothing but read the answer. */
export async function request({ url, user, password }, method, body, depth = '1') {
  const headers = {
    authorization: `Basic ${btoa(`${user}:${password}`)}`,
    'content-type': 'application/xml',
    'accept-encoding': 'identity',
    depth,
  };
  const reply = await fetch(url, { method, body, headers });
  const answer = Buffer.from(await reply.arrayBuffer());
  if (reply.status !== 207) throw new Error(`${method} answered ${reply.status}`);
  return answer;
}

const NAMESPACES = 'xmlns="DAV:" xmlns:C="urn:ietf:params:xml:ns:carddav"';
const WITH_DATA = '<prop><getetag/><C:address-data/></prop>';

export const REQUESTS = {
  listing: '<propfind xmlns="DAV:"><prop><getetag/><getcontenttype/><resourcetype/></prop></propfind>',
  changes:
    '<sync-collection xmlns="DAV:"><sync-token/><sync-level>1</sync-level><prop><getetag/></prop></sync-collection>',
  query: `<C:addressbook-query ${NAMESPACES}>${WITH_DATA}<C:filter/></C:addressbook-query>`,
  multiget: (hrefs) =>
    `<C:addressbook-multiget ${NAMESPACES}>${WITH_DATA}${hrefs.map((href) => `<href>${href}</href>`).join('')}</C:addressbook-multiget>`,
};

export function expectCards(answer, count) {
  const found = answer.toString().split('BEGIN:VCARD').length - 1;
  if (found !== count) throw new Error(`Expected ${count} cards, and got ${found}`);
}
