import { describe, expect, it } from 'vitest';
import { LINES } from '../support/merged-cards.js';
import { recordOf, vcard } from '../support/trees.js';
import { edited, served } from './stage.js';

// A side's new spelling, order or preference travels. So what we respell for a client must not come back as its edit.

const AGENTS = ['Thunderbird/153.9.0', 'Evolution/3.46.4', 'DAVx5/4.4.2', 'iOS/17.5', 'SyncEvolution/2.0', 'unknown'];
const MORE_LINES = String.raw`
TEL;TYPE=pref:(0113) 496-0009
TEL:555-0102;phone-context=+1-914
TEL:*31%23 0113 496 0008
TEL:0113 496 0007;9
EMAIL;PREF=2:Zed@X.Example
EMAIL;PREF=1:mailto\:abe@x.example
URL:HTTPS://X.Example
URL:file:///C:\Users\ines`
  .trim()
  .split('\n');
const SEVERAL_OF_A_KIND = [...LINES, ...MORE_LINES].filter((line) =>
  /^(?:[\w.]+\.)?(?:TEL|EMAIL|URL|ADR|NICKNAME|CATEGORIES|TITLE|RELATED)\b/.test(line),
);

describe.each(AGENTS)('%s writing back what it was served, with a new line', (agent) => {
  it.each(['3.0', '4.0'])('changes no other fact of a %s card', async (version) => {
    const stage = await served([vcard('Ines Duarte', `VERSION:${version}`, ...SEVERAL_OF_A_KIND)]);
    stage.clock.skipDays(30);
    const before = await recordOf(stage.tree, 'Ines Duarte');
    const client = await stage.device('client', { agent });
    const { href, text } = await client.card('Ines Duarte');

    expect((await client.put(href, edited(text, { add: ['X-SHOE:39'] }))).status).toBe(204);
    const { facts } = await recordOf(stage.tree, 'Ines Duarte');
    expect(facts.filter(({ property }) => property.name !== 'X-SHOE')).toEqual(before.facts);
  });
});
