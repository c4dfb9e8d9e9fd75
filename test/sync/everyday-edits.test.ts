import { describe, expect, it } from 'vitest';
import { mirrors, people } from '../support/mirrors.js';
import { recordOf, spansOf, vcard } from '../support/trees.js';

const INES = 'Ines Varga';
const [OLD, NEW] = ['+441134960001', '+441134960002'];
const inOrder = (remote, name) => remote.lines(INES).filter((line) => line.startsWith(name));

/** Makes an edit on `a`, and then an unrelated one on `b`, which has us write to `a`. */
async function editedThenPushed(lines, drop, edit, meanwhile = (_world) => {}) {
  const w = await mirrors([vcard(INES, 'REV:2020-01-01T12:00:00Z', ...lines)]);
  w.a.edit(INES, drop, ...edit);
  await w.sync();
  meanwhile(w);
  w.b.edit(INES, undefined, 'X-PET:cat');
  await w.sync();
  return w;
}

describe('a clock that goes back', () => {
  it.each([1, 365])('by %i days brings no old number with it', async (days) => {
    const w = await editedThenPushed([`TEL:${OLD}`], /^TEL/, [`TEL:${NEW}`], ({ clock }) => clock.skipDays(-days));
    expect([w.a.values(INES, 'TEL'), w.b.values(INES, 'TEL')]).toEqual([[NEW], [NEW]]);
    w.clock.skipDays(days + 1);
    expect(await w.writesOfSync()).toEqual([]);
  });

  it('brings no deleted contact with it', async () => {
    const w = await mirrors(people(3));
    w.a.delete('Person Number0');
    await w.sync();
    w.clock.skipDays(-30);
    await w.sync({ full: true });
    expect([w.a.cards.size, w.b.cards.size]).toEqual([2, 2]);
  });

  it('lets a number be changed again meanwhile', async () => {
    const w = await editedThenPushed([`TEL:${OLD}`], /^TEL/, [`TEL:${NEW}`], ({ clock }) => clock.skipDays(-30));
    w.b.edit(INES, /^TEL/, 'TEL:+441134960003');
    await w.sync();
    w.clock.skipDays(60);
    await w.sync();
    expect(w.a.values(INES, 'TEL')).toEqual(['+441134960003']);
  });
});

it.each([
  ['order', [`TEL:${OLD}`, `TEL:${NEW}`], [`TEL:${NEW}`, `TEL:${OLD}`]],
  ['spelling', ['TEL:01134960001'], ['TEL:0113 496 0001']],
  ['first value', [`TEL:${OLD}`, `TEL:${NEW}`], ['TEL:+441134960003', `TEL:${NEW}`]],
  ['preference', [`TEL;TYPE=pref:${OLD}`, `TEL:${NEW}`], [`TEL:${OLD}`, `TEL;TYPE=pref:${NEW}`]],
])("a person's new %s stands, and travels", async (_, before, after) => {
  const w = await editedThenPushed(before, /^TEL/, after);
  expect([inOrder(w.a, 'TEL'), inOrder(w.b, 'TEL')]).toEqual([after, after]);
});

describe.each([
  ['a', 'b'],
  ['b', 'a'],
])('edits on %s and %s at once', (one, other) => {
  async function merged(line, first, second) {
    const w = await mirrors([vcard(INES, 'REV:2020-01-01T12:00:00Z', ...line)]);
    const name = line[0].split(/[;:]/)[0];
    w[one].edit(INES, new RegExp(`^${name}`), ...first);
    w[other].edit(INES, new RegExp(`^${name}`), ...second);
    await w.sync();
    expect(inOrder(w.b, name)).toEqual(inOrder(w.a, name));
    return inOrder(w.a, name);
  }

  it('leave a cleared note cleared', async () => {
    expect(await merged(['NOTE:code 1234'], [], ['NOTE:code 1234\\nhas a dog'])).toEqual(['NOTE:has a dog']);
  });

  it('make one address of its changed parts', async () => {
    const address = (street, code) => [`ADR:;;${street} Heron Row;Leeds;;${code};`];
    expect(await merged(address(4, 'LS1'), address(14, 'LS1'), address(4, 'LS2'))).toEqual(address(14, 'LS2'));
  });

  it('make one address when one has the change of the other and a second', async () => {
    const address = (street, code) => [`ADR:;;${street} Heron Row;Leeds;;${code};`];
    expect(await merged(address(4, 'LS1'), address(4, 'LS2'), address(14, 'LS2'))).toEqual(address(14, 'LS2'));
  });

  it('leave one email preferred', async () => {
    const preferring = (chosen) => [1, 2, 3].map((n) => `EMAIL${n === chosen ? ';TYPE=pref' : ''}:${n}@x.example`);
    const emails = await merged(preferring(1), preferring(2), preferring(3));
    expect([emails.length, emails.filter((line) => /pref/i.test(line)).length]).toEqual([3, 1]);
  });
});

it('a typo in a brand-new contact is no history', async () => {
  const w = await mirrors([vcard(INES, 'EMAIL:typo@x.example', 'REV:2025-06-15T11:00:00Z')]);
  w.a.edit(INES, /^EMAIL/, 'EMAIL:right@x.example');
  await w.sync();
  expect(spansOf(await recordOf(w.tree, INES), 'email')).toEqual([expect.stringMatching(/^right@/)]);
});

it('a number that is removed and entered again on one day has its new spelling', async () => {
  const w = await editedThenPushed(['EMAIL:ines@x.example', `TEL:${OLD}`], /^TEL/, []);
  w.a.edit(INES, undefined, 'TEL:+44 113 496 0001');
  await w.sync();
  expect(w.b.values(INES, 'TEL')).toEqual(['+44 113 496 0001']);
});
