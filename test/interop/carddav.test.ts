import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { connect } from '../../src/remotes/carddav/connection.js';
import { connectTo, failureOf, optionsFor } from '../support/connections.js';
import { describeWithPeers, PEER_KINDS, type Peer, startPeer } from '../support/peers.js';
import { fetchAll, fetchCard, remoteContract, sampleCard } from '../support/remote-contract.js';

for (const kind of PEER_KINDS) {
  describeWithPeers(kind, `the CardDAV client against ${kind}`, () => {
    let peer: Peer;
    beforeAll(async () => {
      peer = await startPeer(kind);
    });
    afterAll(() => peer?.stop());
    const open = (url = peer.url) => connectTo(peer).open(url);

    describe('as a Remote', () => {
      remoteContract(() => {
        const connection = connect(optionsFor(peer));
        return { open: () => connection.open(peer.url), stop: () => connection.close() };
      });
    });

    it('finds the book from the host, the home set, and its own URL with or without a slash', async () => {
      for (const url of [new URL('/', peer.url).href, new URL('..', peer.url).href, peer.url, peer.url.slice(0, -1)]) {
        const connection = connectTo({ ...peer, url });
        expect(await connection.discover()).toMatchObject([{ url: peer.url, readOnly: false }]);
        await connection.probe();
      }
    });

    if (kind !== 'xandikos')
      it('says that a password is wrong', async () => {
        const connection = connectTo({ ...peer, password: 'wrong' });
        expect((await failureOf(connection.discover())).code).toBe('login');
        expect((await failureOf(connection.open(peer.url).list())).code).toBe('login');
      });

    it('takes a book that is not there for an error, never for missing cards', async () => {
      const url = new URL('../absent/', peer.url).href;
      const remote = open(url);
      const attempts = [
        () => connectTo({ ...peer, url }).discover(),
        () => remote.list(),
        () => fetchAll(remote, ['a.vcf']),
        () => remote.put('a.vcf', sampleCard('a')),
        () => remote.remove('a.vcf', '"1"'),
      ];
      for (const attempt of attempts) expect((await failureOf(attempt)).message).toContain('no address book');
    });

    it.each(['ada@example.org.vcf', 'urn:uuid:1.vcf', "a b+é&'(x).vcf", '50%.vcf', 'no#1?.vcf'])(
      'lists, fetches, replaces and deletes a card named %s',
      async (name) => {
        const remote = open();
        const known = (await remote.list()).cards.map(({ href }) => href);
        await peer.put(name, sampleCard('odd'));
        const [listed, ...others] = (await remote.list()).cards.filter(({ href }) => !known.includes(href));
        const { href, etag } = await fetchCard(remote, listed?.href ?? '');
        expect([listed, ...others]).toEqual([{ href, etag }]);
        expect(await remote.put(href, sampleCard('odd', 'NOTE:new'), etag)).toMatchObject({ status: 'done' });
        expect(await peer.get(name)).toContain('NOTE:new');
        await remote.remove(href, (await fetchCard(remote, href)).etag);
        expect(await peer.get(name)).toBeUndefined();
      },
    );

    it('gives a card exactly as a GET does, even beside one with a control character', async () => {
      await peer.put('plain.vcf', sampleCard('plain', 'NOTE:  spaced  & <tagged>'));
      await peer.put('pasted.vcf', sampleCard('pasted', 'NOTE:from\u000ba slide'));
      const remote = open();
      const { cards } = await remote.list();
      const answers = await fetchAll(remote, ['pasted.vcf', 'plain.vcf']);
      expect(answers).toHaveLength(2);
      for (const answer of answers) {
        if (answer.status !== 'found') throw new Error(`${answer.href} is ${answer.status}`);
        expect(Buffer.from(answer.body).toString()).toBe(await peer.get(answer.href));
        expect(cards).toContainEqual({ href: answer.href, etag: answer.etag });
      }
    });

    it('reports junk as refused', async () => {
      expect(await open().put('junk.vcf', 'junk')).toMatchObject({ status: 'refused' });
      expect(await peer.get('junk.vcf')).toBeUndefined();
    });

    if (kind === 'radicale')
      it('reports a second card with the same UID as refused', async () => {
        await peer.put('one.vcf', sampleCard('shared'));
        const written = await open().put('two.vcf', sampleCard('shared'));
        expect(written).toEqual({ status: 'refused', reason: 'HTTP 409, no-uid-conflict' });
      });

    if (kind === 'cyrus')
      it('gives a 3.0 card that was stored with an emptied photo as it is', async () => {
        await peer.put('cut.vcf', sampleCard('cut', 'PHOTO:data:image/png'));
        expect((await fetchCard(open(), 'cut.vcf')).text).toBe(await peer.get('cut.vcf'));
      });

    if (kind === 'radicale')
      it('gives a logo that was cut when it was stored as unknown, and as no reason to fetch again', async () => {
        await peer.put('logo.vcf', sampleCard('logo', 'LOGO:data:image/svg+xml,%3Csvg%2F%3E'));
        const { text, partial } = await fetchCard(open(), 'logo.vcf');
        expect(text).toMatch(/^LOGO:\r?$/m);
        expect(partial).toBeUndefined();
      });

    if (kind === 'cyrus')
      it.each(['PHOTO', 'PHOTO;MEDIATYPE=image/png', 'item1.PHOTO', 'LOGO'])(
        'gets the 4.0 %s that the conversion to 3.0 empties',
        async (head) => {
          const image = `data:image/png;base64,${'iVBORw0K'.repeat(40)}`;
          await peer.put('photo.vcf', sampleCard('photo', `${head}:${image}`).replace('3.0', '4.0'));
          const remote = open();
          const { href, etag, text, partial } = await fetchCard(remote, 'photo.vcf');
          expect(text.replaceAll('\r\n ', '')).toContain(image);
          expect(partial).toBeUndefined();
          expect((await remote.list()).cards).toContainEqual({ href, etag });
        },
      );
  });
}
