import { execFile } from 'node:child_process';
import { mkdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { edited, nameIn, served, valuesOf } from '../server/stage.js';
import { filesIn, temporaryFolder } from '../support/folders.js';
import { hasProgram } from '../support/programs.js';
import { vcard } from '../support/trees.js';

/** Runs a client with a home of its own, and with no proxy between it and loopback. */
function runner(program, home) {
  const env = { PATH: process.env.PATH, HOME: home, LANG: 'C.UTF-8' };
  return (...args) => {
    const running = promisify(execFile)(program, args, { env });
    running.child.stdin.on('error', () => {}).end('y\n'.repeat(5));
    return running;
  };
}

/** Each sets a client up to keep the book in a folder of cards, and gives that folder and a way to sync it. */
const CLIENTS = {
  async vdirsyncer(home, url, { username, password }) {
    const config = `[general]
status_path = "${home}/status"
[pair all]
a = "here"
b = "there"
collections = ["from b"]
[storage here]
type = "filesystem"
path = "${home}/cards"
fileext = ".vcf"
[storage there]
type = "carddav"
url = "${url}"
username = "${username}"
password = "${password}"
`;
    writeFileSync(join(home, 'config'), config);
    const run = (verb) => runner('vdirsyncer', home)('-c', join(home, 'config'), verb);
    await run('discover');
    return { folder: join(home, 'cards', 'contacts'), sync: () => run('sync') };
  },

  async syncevolution(home, url, { username, password, path }) {
    const run = (...args) => runner('syncevolution', home)('--daemon=no', ...args);
    const folder = join(home, 'cards');
    mkdirSync(folder);
    const common = ['--configure', '--template', 'none', 'keyring=no', 'printChanges=0', 'dumpData=0', 'sync=two-way'];
    const login = [`syncURL=${url}`, `username=${username}`, `password=${password}`];
    await run(...common, ...login, 'backend=carddav', 'target-config@server', 'book');
    expect((await run('--print-databases', 'target-config@server', 'book')).stdout).toContain(path);
    const files = ['backend=file', `database=file://${folder}`, 'databaseFormat=text/vcard'];
    await run(...common, 'syncURL=local://@server', 'peerIsClient=1', ...files, 'local', 'book');
    await run('--sync', 'slow', 'local', 'book');
    return { folder, sync: () => run('local', 'book') };
  },
};

const INES = [
  'EMAIL;TYPE=work:ines@x.example',
  'item1.TEL:+44 113 496 0001',
  'item1.X-ABLabel:Boat',
  'ADR;TYPE=home:;;1 Mill Lane;Leeds;;LS1 1AA;UK',
  'BDAY:1980-04-12',
  'NICKNAME:Nes,Zoë',
  'CATEGORIES:Choir,Work',
  'ORG:Old Mill;Kitchen',
  'URL:https://ines.example/',
  'X-SHOE-SIZE:38',
  'SOURCE:https://x.example/ines.vcf',
  'LOGO;VALUE=uri:https://x.example/logo.png',
  'SOUND;VALUE=uri:https://x.example/ines.ogg',
  'KEY;TYPE=PGP:abc',
  'GEO:53.8;-1.55',
  'TZ:+01:00',
  'ROLE:Cook',
  'TITLE:Chef',
  'CLASS:PUBLIC',
  'MAILER:Pigeon',
  'SORT-STRING:Duarte',
  'LABEL;TYPE=home:1 Mill Lane',
  'IMPP;TYPE=home:xmpp:ines@x.example',
  'X-SOCIALPROFILE;TYPE=twitter:https://twitter.com/ines',
  'URL;TYPE=work:https://mill.example/',
  'TEL;TYPE=iphone,cell:+441134960002',
  'EMAIL;TYPE=school;X-CUSTOM=1:ines@school.example',
  'ANNIVERSARY:2005-06-01',
  'GENDER:F',
  'item2.X-ABDATE:2005-06-01',
  'item2.X-ABLabel:_$!<Anniversary>!$_',
  'item3.X-ABRELATEDNAMES:Omar',
  'item3.X-ABLabel:_$!<Spouse>!$_',
  'item4.ADR;TYPE=work:;;2 Quay;Hull;;;',
  'item4.X-ABADR:gb',
  'PHOTO;ENCODING=b;TYPE=JPEG:/9j/AAAA',
];

for (const [program, setUp] of Object.entries(CLIENTS)) {
  it.runIf(hasProgram(program))(`${program} discovers the book, syncs both ways, and then writes nothing`, async () => {
    const stage = await served([
      vcard('Ines Duarte', ...INES),
      vcard('Omar Lind'),
      vcard('Pia Holt'),
      vcard('Tam Oakes'),
    ]);
    const other = await stage.device('other');
    const before = (await other.card('Ines Duarte')).text;
    const { folder, sync } = await setUp(temporaryFolder(), stage.address, await stage.device('client'));
    const local = () =>
      Object.fromEntries(
        Object.entries(filesIn(folder)).map(([file, written]) => {
          const text = written.replace(/\r?\n/g, '\r\n');
          return [nameIn(text), { file: join(folder, file), text }];
        }),
      );
    await sync();
    const pulled = local();
    expect([Object.keys(pulled).sort(), stage.writes]).toEqual([await other.names(), 0]);

    const { file, text } = pulled['Ines Duarte'];
    writeFileSync(file, edited(text, { add: ['NOTE:from the client'] }));
    // SyncEvolution knows a changed file by its time, in whole seconds.
    utimesSync(file, new Date(), new Date(Date.now() + 5000));
    rmSync(pulled['Omar Lind'].file);
    writeFileSync(join(folder, 'ravi.vcf'), vcard('Ravi Menon', 'EMAIL:ravi@x.example'));
    await other.edit('Pia Holt', { add: ['EMAIL:pia@x.example'] });
    await other.delete('Tam Oakes');
    await other.put('uma.vcf', vcard('Uma Reyes'));
    await sync();

    const names = ['Ines Duarte', 'Pia Holt', 'Ravi Menon', 'Uma Reyes'];
    expect([await other.names(), Object.keys(local()).sort()]).toEqual([names, names]);
    expect(valuesOf(local()['Pia Holt'].text, 'EMAIL')).toEqual(['pia@x.example']);
    const after = (await other.card('Ines Duarte')).text;
    expect(edited(after, { drop: 'REV' })).toBe(edited(before, { drop: 'REV', add: ['NOTE:from the client'] }));

    const ctag = await other.ctag();
    await sync();
    expect([await other.ctag(), await stage.conflicts(), stage.events]).toEqual([ctag, [], []]);
  });
}
