import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { anyMerge, EVERY_LINE_MERGED } from '../support/merged-cards.js';
import { describeWithPeers, PEER_KINDS, startPeer } from '../support/peers.js';

const SAMPLE = [...EVERY_LINE_MERGED, ...fc.sample(anyMerge, { seed: 21, numRuns: 15 })];

for (const kind of PEER_KINDS) {
  describeWithPeers(kind, kind, () => {
    it('takes whatever merge of whatever cards, and takes it again as an update', async () => {
      const peer = await startPeer(kind);
      onTestFinished(() => peer.stop());
      const refusals = [];
      for (const [index, { textFor }] of SAMPLE.entries()) {
        const text = await textFor(`ou=people,cn=${index};x`, { version: '3.0' });
        for (const _ of ['create', 'update'])
          await peer.put(`${index}.vcf`, text).catch((error) => refusals.push(`${error.message}\n${text}`));
      }
      expect(refusals).toEqual([]);
      expect(await peer.list()).toHaveLength(SAMPLE.length);
    });
  });
}
