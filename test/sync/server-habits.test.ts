import { describe, expect, it } from 'vitest';
import { mirrors } from '../support/mirrors.js';
import { vcard } from '../support/trees.js';

const INES = 'Ines Varga';
const [HOME, CELL, NEW] = ['+441134960001', '+441134960002', '+441134960003'];
const ines = (...lines) => vcard(INES, `TEL;TYPE=HOME:${HOME}`, `TEL;TYPE=CELL:${CELL}`, ...lines);
const phonesOn = (remote) => remote.lines(INES).filter((line) => line.startsWith('TEL'));

describe('a server that drops types and marks every number as preferred', () => {
  const habits = { rewrite: (lines) => lines.map((line) => line.replace(/^TEL[^:]*/, 'TEL;TYPE=PREF')) };

  it('leaves a number that is corrected there its type', async () => {
    const w = await mirrors([ines()], { habits });
    w.b.edit(INES, /0002$/, `TEL;TYPE=PREF:${NEW}`);
    await w.sync();
    expect(phonesOn(w.a)).toEqual([`TEL;TYPE=HOME:${HOME}`, `TEL;TYPE=CELL:${NEW}`]);
    expect(await w.writesOfSync()).toEqual([]);
  });

  it('prefers no number that is added there', async () => {
    const w = await mirrors([ines()], { habits });
    w.b.edit(INES, undefined, `TEL;TYPE=PREF:${NEW}`);
    await w.sync();
    expect(phonesOn(w.a).at(-1)).toBe(`TEL:${NEW}`);
  });

  it('gives the type of a removed number to no new one in another place', async () => {
    const w = await mirrors([ines()], { habits });
    w.b.edit(INES, /0001$/, `TEL;TYPE=PREF:${NEW}`);
    await w.sync();
    expect(phonesOn(w.a).filter((line) => line.includes('HOME'))).toEqual([]);
  });

  it('prefers no number anywhere else when the reply to our write is lost', async () => {
    const w = await mirrors([], { habits });
    w.b.intercept = async (operation, perform) => {
      const answer = await perform();
      return operation === 'put' ? { status: 'unknown', reason: 'the connection broke' } : answer;
    };
    w.a.add(vcard(INES, `TEL;TYPE=HOME:${HOME}`));
    await w.sync();
    expect([phonesOn(w.a), phonesOn(w.b)]).toEqual([[`TEL;TYPE=HOME:${HOME}`], [`TEL;TYPE=PREF:${HOME}`]]);
  });
});

it('a card that marks several numbers as preferred at once has chosen none', async () => {
  const w = await mirrors([ines()]);
  w.b.edit(INES, /^TEL/, `TEL;TYPE=HOME,PREF:${HOME}`, `TEL;TYPE=CELL,PREF:${CELL}`);
  await w.sync();
  expect(phonesOn(w.a)).toEqual([`TEL;TYPE=HOME:${HOME}`, `TEL;TYPE=CELL:${CELL}`]);
});

it('a second number that is marked as preferred takes over from the first', async () => {
  const w = await mirrors([ines(`TEL;TYPE=pref:${NEW}`)]);
  w.b.edit(INES, /CELL/, `TEL;TYPE=CELL,pref:${CELL}`);
  await w.sync();
  expect(phonesOn(w.a).filter((line) => /pref/i.test(line))).toEqual([`TEL;TYPE=CELL,pref:${CELL}`]);
});

it.each([
  ['a', 'b'],
  ['b', 'a'],
])('a URL that another program has written whole to %s and cut to %s is one value', async (whole, cut) => {
  const w = await mirrors([ines()]);
  w[whole].edit(INES, undefined, 'URL:https://maps.example/53.8,-1.5');
  w[cut].edit(INES, undefined, 'URL:https://maps.example/53.8');
  await w.sync();
  expect(w[whole].values(INES, 'URL')).toEqual(['https://maps.example/53.8,-1.5']);
});
