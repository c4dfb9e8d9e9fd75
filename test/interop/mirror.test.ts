import { expect, it, onTestFinished } from 'vitest';
import { installation } from '../support/cli.js';
import { describeWithPeers, PEER_KINDS, startPeer } from '../support/peers.js';
import { vcard } from '../support/trees.js';

const PHOTO = Buffer.from('\x89PNG, more or less', 'latin1').toString('base64');
const LINES = [
  'NICKNAME:Nessa,Iv',
  'URL:https://maps.example/@53.8,-1.5',
  'item1.TEL;TYPE=CELL:+44 7700 900123',
  'item1.X-ABLabel:Boat',
  'TEL;TYPE=WORK;PREF=1:(0113) 496-0009',
  'TEL;VALUE=uri:tel:+44-113-496-0003;ext=12',
  'TEL;PREF=2:0113 496 0001\\,\\,77',
  'URL:HTTPS://Ines.Example',
  'ADR;TYPE=WORK:;;9 Quay;Hull;;;',
  'ADR;TYPE=HOME;PREF=1:;;1 Mill Lane;Leeds;;;',
  'BDAY:--0412',
  'ANNIVERSARY:20090808',
  'GENDER:F',
  'CATEGORIES:Choir,Work',
  'NOTE:one\\, two\\nZoë 名前 <&>',
  'X-SHOE;X-SYSTEM=eu:39',
  `PHOTO:data:image/png;base64,${PHOTO}`,
];

async function contentsOf(peer) {
  return Promise.all((await peer.list()).map(async (href) => [href, await peer.get(href)]));
}

describeWithPeers(PEER_KINDS, 'four real servers on one book', () => {
  it('mirror a 4.0 card, pass on an edit from each without their damage, and go quiet', async () => {
    const peers = await Promise.all(PEER_KINDS.map(startPeer));
    onTestFinished(() => Promise.all(peers.map((peer) => peer.stop())));
    const app = installation({ PASSWORD: peers[0].password });
    for (const { kind, url, user } of peers)
      await app.run('remote', 'add', kind, url, '--book', 'all', '--user', user, '--password-env', 'PASSWORD');
    await app.run('import', app.file('ines.vcf', vcard('Ines Varga', 'VERSION:4.0', ...LINES)), '--book', 'all');
    const { facts: before } = await app.json('show', 'ines-varga');
    await app.run('sync');

    for (const peer of peers) {
      const [[href, card]] = await contentsOf(peer);
      await peer.put(href, card.replace('END:VCARD', `EMAIL:${peer.kind}@x.example\r\nEND:VCARD`));
    }
    await app.run('sync');
    const { facts } = await app.json('show', 'ines-varga');
    expect(facts.filter(({ field }) => field !== 'email')).toEqual(before);
    const settled = await Promise.all(peers.map(contentsOf));
    for (const [[, card], ...others] of settled) expect([card.match(/@x\.example/g).length, others]).toEqual([4, []]);

    expect((await app.run('sync')).match(/no changes/g).length).toBe(4);
    expect(await Promise.all(peers.map(contentsOf))).toEqual(settled);
  });
});
