import { describe, expect, it } from 'vitest';
import { mirrors, people } from '../support/mirrors.js';
import { vcard } from '../support/trees.js';

const INES = 'Ines Varga';
const PHOTO = `PHOTO;ENCODING=b;TYPE=JPEG:${Buffer.from('\xff\xd8\xffphoto', 'latin1').toString('base64')}`;
const ines = vcard(INES, 'TEL:+441134960001', PHOTO, 'X-PET:cat');
const kept = (remote) => ['TEL', 'PHOTO', 'X-PET'].filter((name) => remote.values(INES, name).length > 0);

describe('a refused card', () => {
  it.each([
    [/PHOTO/, ['TEL', 'X-PET'], 'its new photo'],
    [/X-PET/, ['TEL'], 'any new photo or uncommon line'],
  ])('is sent without %s, which stays everywhere else', async (offence, lines, words) => {
    const w = await mirrors([ines], { habits: { refuse: (card) => offence.test(card) && 'no' } });
    expect([kept(w.b), w.first.remotes[1].problems]).toEqual([lines, []]);
    expect(w.first.remotes[1].warnings).toEqual([`${INES} was refused, and is sent without ${words}: no`]);
    expect(await w.writesOfSync()).toEqual([]);
    w.b.edit(INES, undefined, 'NOTE:edited there');
    await w.sync();
    expect(kept(w.a)).toEqual(['TEL', 'PHOTO', 'X-PET']);
  });

  it('is sent whole once the server takes it', async () => {
    const w = await mirrors([ines], { habits: { refuse: (card) => /PHOTO/.test(card) && 'no' } });
    w.b.habits.refuse = undefined;
    w.clock.skipDays(0.01);
    expect([(await w.sync()).remotes[1].setAside, kept(w.b)]).toEqual([[], ['TEL', 'PHOTO', 'X-PET']]);
  });

  it('is tried again after waits that double up to a day', async () => {
    const w = await mirrors(people(1), { habits: { refuse: () => 'no' } });
    const waits = [];
    for (let report = w.first; waits.length < 10; report = await w.sync()) {
      const minutes =
        (Date.parse(report.remotes[1].setAside[0].backoff.until) - Date.parse(w.tree.moment().now)) / 60_000;
      waits.push(Math.round(minutes));
      w.clock.skipDays((minutes + 0.1) / 1440);
    }
    expect(waits).toEqual([10, 20, 40, 80, 160, 320, 640, 1280, 1440, 1440]);
  });

  it('does not wait for a day that a wrong clock set', async () => {
    const w = await mirrors(people(1), { habits: { refuse: () => 'no' } });
    w.b.habits.refuse = undefined;
    w.clock.skipDays(-365);
    await w.sync();
    expect(w.b.cards.size).toBe(1);
  });
});

it('a create that cannot be found again is repeated only when asked', async () => {
  const w = await mirrors([]);
  let creates = 0;
  w.b.intercept = (operation, perform) => (operation === 'put' && ++creates ? { status: 'done' } : perform());
  w.a.add(ines);
  for (const _ of [1, 2, 3, 4]) {
    await w.sync();
    w.clock.skipDays(2);
  }
  expect([creates, w.a.names()]).toEqual([1, [INES]]);
  expect((await w.sync()).remotes[1].setAside).toMatchObject([{ reason: expect.stringContaining('--full') }]);
  w.b.intercept = (_operation, perform) => perform();
  expect([(await w.sync({ full: true })).remotes[1].setAside, w.b.names()]).toEqual([[], [INES]]);
});
