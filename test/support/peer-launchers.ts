import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { absent } from './programs.js';

export const PEER_KINDS = ['radicale', 'xandikos', 'cyrus', 'sabre'] as const;
export type PeerKind = (typeof PEER_KINDS)[number];

export const PEER_USER = 'tester';
export const PEER_PASSWORD = 'open-sesame';

/** Where one server may keep its files and listen. Only Cyrus uses the second port. */
interface Site {
  readonly folder: string;
  readonly port: number;
  readonly sparePort: number;
}

interface Launcher {
  readonly bookPath: string;
  /** What this machine lacks to run the server. */
  lacks(): string[];
  /** Writes the server's files and gives the command that runs it in the foreground. */
  prepare(site: Site): readonly [string, ...string[]];
  /** Makes the address book, once the server listens. */
  createBook?(site: Site): Promise<void>;
}

const CYRUS_PROGRAMS = '/usr/lib/cyrus/bin';
const SABRE_TABLES = '/usr/share/doc/php-sabre-dav/examples/sql';

const radicale: Launcher = {
  bookPath: `/${PEER_USER}/contacts/`,
  lacks: () => absent('radicale'),
  prepare({ folder, port }) {
    const book = join(folder, 'storage', 'collection-root', PEER_USER, 'contacts');
    mkdirSync(book, { recursive: true });
    writeFileSync(join(book, '.Radicale.props'), JSON.stringify({ tag: 'VADDRESSBOOK' }));
    writeFileSync(join(folder, 'logins'), `${PEER_USER}:${PEER_PASSWORD}\n`);
    const settings = [
      ['[server]', `hosts = 127.0.0.1:${port}`],
      ['[auth]', 'type = htpasswd', `htpasswd_filename = ${folder}/logins`, 'htpasswd_encryption = plain', 'delay = 0'],
      ['[storage]', `filesystem_folder = ${folder}/storage`],
    ];
    writeFileSync(join(folder, 'radicale.ini'), settings.flat().join('\n'));
    return ['radicale', '--config', join(folder, 'radicale.ini')];
  },
};

const xandikos: Launcher = {
  bookPath: '/user/contacts/addressbook/',
  lacks: () => absent('xandikos'),
  prepare: ({ folder, port }) => [
    'xandikos',
    '--defaults',
    `--directory=${folder}/storage`,
    '--listen-address=127.0.0.1',
    `--port=${port}`,
  ],
};

const cyrus: Launcher = {
  bookPath: `/dav/addressbooks/user/${PEER_USER}/Default/`,
  lacks: () => [
    ...(existsSync(`${CYRUS_PROGRAMS}/httpd`) ? [] : ['cyrus-caldav']),
    ...absent('saslpasswd2'),
    ...(process.getuid?.() === 0 ? [] : ['root']),
  ],
  prepare({ folder, port, sparePort }) {
    for (const path of ['state/db', 'state/socket', 'state/proc', 'state/lock', 'mail', 'sieve']) {
      mkdirSync(join(folder, path), { recursive: true });
    }
    const settings = join(folder, 'imapd.conf');
    const options = {
      servername: 'localhost',
      httpmodules: 'caldav carddav',
      configdirectory: `${folder}/state`,
      sievedir: `${folder}/sieve`,
      defaultpartition: 'main',
      'partition-main': `${folder}/mail`,
      autocreate_quota: 0,
      allowplaintext: 'yes',
      sasl_mech_list: 'PLAIN',
      sasl_pwcheck_method: 'auxprop',
      sasl_auxprop_plugin: 'sasldb',
      sasl_sasldb_path: `${folder}/logins`,
    };
    const lines = Object.entries(options).map(([key, value]) => `${key}: ${value}\n`);
    writeFileSync(settings, lines.join(''));
    const run = (program: string, flags = '') => `cmd="${CYRUS_PROGRAMS}/${program} -C ${settings}${flags}"`;
    const listen = (at: number) => `listen="127.0.0.1:${at}" proto="tcp4"`;
    const services = [
      ['START {', `recover ${run('ctl_cyrusdb', ' -r')}`, '}'],
      ['SERVICES {', `http ${run('httpd')} ${listen(port)}`, `imap ${run('imapd')} ${listen(sparePort)}`, '}', ''],
    ];
    writeFileSync(join(folder, 'master.conf'), services.flat().join('\n'));
    execFileSync('saslpasswd2', ['-c', '-p', '-u', 'localhost', '-f', `${folder}/logins`, PEER_USER], {
      input: PEER_PASSWORD,
      env: { PATH: `${process.env.PATH}:/usr/sbin` },
    });
    chmodSync(folder, 0o755);
    execFileSync('chown', ['-R', 'cyrus:mail', folder]);
    return [`${CYRUS_PROGRAMS}/master`, '-C', settings, '-M', `${folder}/master.conf`, '-p', `${folder}/pid`];
  },
  // Cyrus makes a user, and with it the address book, at the first IMAP login.
  createBook: ({ sparePort }) =>
    new Promise((resolve, reject) => {
      let heard = '';
      const socket = connect(sparePort, '127.0.0.1');
      socket.once('data', () => socket.write(`1 LOGIN ${PEER_USER} ${PEER_PASSWORD}\r\n2 LOGOUT\r\n`));
      socket.on('data', (chunk) => {
        heard += chunk;
      });
      socket.on('error', reject);
      socket.on('close', () => (heard.includes('1 OK') ? resolve() : reject(new Error(`IMAP said: ${heard}`))));
    }),
};

const SABRE_FRONT = `<?php
namespace Sabre;
error_reporting(E_ERROR);
require 'Sabre/autoload.php';

class OneUser extends DAV\\Auth\\Backend\\AbstractBasic {
  protected function validateUserPass($name, $secret) {
    return [$name, $secret] === ['${PEER_USER}', '${PEER_PASSWORD}'];
  }
}

// Under /digest/ the same books take only Digest logins.
class OneDigestUser extends DAV\\Auth\\Backend\\AbstractDigest {
  public function getDigestHash($realm, $name) {
    return $name === '${PEER_USER}' ? md5("$name:$realm:${PEER_PASSWORD}") : null;
  }
}
$wantsDigest = str_starts_with($_SERVER['REQUEST_URI'], '/digest/');
$logins = new DAV\\Auth\\Plugin($wantsDigest ? new OneDigestUser : new OneUser, 'tests');

$database = new \\PDO('sqlite:' . __DIR__ . '/sabre.db');
$database->exec('PRAGMA synchronous = OFF');
$people = new DAVACL\\PrincipalBackend\\PDO($database);
$books = new CardDAV\\AddressBookRoot($people, new CardDAV\\Backend\\PDO($database));
$dav = new DAV\\Server([new DAVACL\\PrincipalCollection($people), $books]);
$dav->setBaseUri($wantsDigest ? '/digest/' : '/');
foreach ([$logins, new CardDAV\\Plugin, new DAVACL\\Plugin] as $plugin) {
  $dav->addPlugin($plugin);
}
$dav->exec();
`;

const sabre: Launcher = {
  bookPath: `/addressbooks/${PEER_USER}/contacts/`,
  lacks: () => [...absent('php', 'sqlite3'), ...(existsSync(SABRE_TABLES) ? [] : ['php-sabre-dav'])],
  prepare({ folder, port }) {
    const statements = [
      'PRAGMA synchronous = OFF;',
      ...['principals', 'addressbooks'].map((name) => readFileSync(`${SABRE_TABLES}/sqlite.${name}.sql`, 'utf8')),
      `INSERT INTO principals (uri) VALUES ('principals/${PEER_USER}');`,
      'INSERT INTO addressbooks (uri, displayname, ctag, principaluri)',
      `VALUES ('contacts', 'Contacts', 1, 'principals/${PEER_USER}');`,
    ];
    execFileSync('sqlite3', [join(folder, 'sabre.db')], { input: statements.join('\n') });
    writeFileSync(join(folder, 'front.php'), SABRE_FRONT);
    return ['php', '-S', `127.0.0.1:${port}`, join(folder, 'front.php')];
  },
};

export const LAUNCHERS: Readonly<Record<PeerKind, Launcher>> = { radicale, xandikos, cyrus, sabre };
