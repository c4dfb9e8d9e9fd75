import { describe, expect, it } from 'vitest';
import { mirrors } from '../support/mirrors.js';
import { vcard } from '../support/trees.js';

// A person's order, spelling and preference travel. A server's own must stay on that server.

const INES = 'Ines Varga';
const [FAX, HOME, CELL] = [
  'TEL;TYPE=FAX:(0113) 496-0009',
  'TEL;TYPE=HOME,pref:0113 496 0001',
  'TEL;TYPE=CELL:07700 900123',
];
const EMAILS = ['EMAIL:Zed@X.Example', 'EMAIL:abe@x.example'];
const LINES = [FAX, HOME, CELL, ...EMAILS];

const isStyled = (line) => /^(?:TEL|EMAIL)\b/.test(line);
const withValues = (change) => (lines) =>
  lines.map((line) => (isStyled(line) ? line.replace(/(?<=:).*/, (value) => change(value)) : line));
const withoutPreference = (lines) => lines.map((line) => line.replace(/,pref|;TYPE=pref/i, ''));

const HABITS = {
  'sorts its lines': (lines) => [...lines.slice(0, 2), ...lines.slice(2, -1).sort(), lines.at(-1)],
  'drops punctuation and capitals': withValues((value) => value.replace(/[ ()-]/g, '').toLowerCase()),
  'drops the preference': withoutPreference,
  'prefers the first of each kind': (lines) => {
    const plain = withoutPreference(lines);
    const firsts = ['TEL', 'EMAIL'].map((name) => plain.find((line) => line.startsWith(name)));
    return plain.map((line) => (firsts.includes(line) ? line.replace(':', ';TYPE=pref:') : line));
  },
};

async function mirrored(rewrite, answer) {
  const world = await mirrors([], { habits: { rewrite, noEtag: answer === 'no ETag' } });
  const { a, b } = world;
  if (answer === 'no reply')
    b.intercept = async (operation, perform) => {
      const result = await perform();
      if (operation !== 'put') return result;
      b.intercept = (_, next) => next();
      return { status: 'unknown', reason: 'no reply' };
    };
  a.add(vcard(INES, ...LINES));
  await world.sync();
  await world.sync();
  return Object.assign(world, {
    /** A person's edit, which the server rewrites like any other write. */
    editOnB(change) {
      b.cards.set(b.hrefOf(INES), `${rewrite(change(b.lines(INES))).join('\r\n')}\r\n`);
    },
    styledOnA: () => a.lines(INES).filter(isStyled),
  });
}

describe.each(Object.entries(HABITS))('a server that %s', (_, rewrite) => {
  describe.each(['an ETag', 'no ETag', 'no reply'])('and gives a write %s', (answer) => {
    it('restyles nothing elsewhere when a note is added there', async () => {
      const world = await mirrored(rewrite, answer);
      world.editOnB((lines) => lines.toSpliced(-1, 0, 'NOTE:new'));
      await world.sync();
      expect(world.a.values(INES, 'NOTE')).toEqual(['new']);
      expect(world.styledOnA()).toEqual(LINES);
      expect(await world.writesOfSync()).toEqual([]);
    });

    it('leaves a number that is corrected there in its place', async () => {
      const world = await mirrored(rewrite, answer);
      world.editOnB((lines) => lines.map((line) => line.replace(/07700 ?900123/, '07700900456')));
      await world.sync();
      expect(world.styledOnA()).toEqual([FAX, HOME, 'TEL;TYPE=CELL:07700900456', ...EMAILS]);
    });

    it('leaves the preference with a number that is corrected there', async () => {
      const world = await mirrored(rewrite, answer);
      world.editOnB((lines) => lines.map((line) => line.replace(/0113 ?496 ?0001/, '01134960002')));
      await world.sync();
      expect(world.styledOnA()).toEqual([FAX, 'TEL;TYPE=HOME,pref:01134960002', CELL, ...EMAILS]);
    });

    it('does not move the preference to a number that is corrected there', async () => {
      const world = await mirrored(rewrite, answer);
      world.editOnB((lines) => lines.map((line) => line.replace(/\(?0113\)? ?496-?0009/, '01134960008')));
      await world.sync();
      expect(world.styledOnA()).toEqual(['TEL;TYPE=FAX:01134960008', HOME, CELL, ...EMAILS]);
    });
  });
});

describe("a person's choice on a server that has a style of its own", () => {
  it('travels if it is a preference', async () => {
    const world = await mirrored(HABITS['sorts its lines'], 'an ETag');
    world.editOnB((lines) => withoutPreference(lines).map((line) => line.replace('TYPE=CELL', 'TYPE=CELL,pref')));
    await world.sync();
    expect(world.styledOnA().filter((line) => /pref/.test(line))).toEqual(['TEL;TYPE=CELL,pref:07700 900123']);
  });

  it('travels if it is an order', async () => {
    const world = await mirrored(withoutPreference, 'an ETag');
    world.editOnB((lines) => lines.filter((line) => line !== FAX).toSpliced(-1, 0, FAX));
    await world.sync();
    expect(world.styledOnA().filter((line) => line.startsWith('TEL'))).toEqual([HOME, CELL, FAX]);
  });
});
