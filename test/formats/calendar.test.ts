import fc from 'fast-check';
import ICAL from 'ical.js';
import { describe, expect, it } from 'vitest';
import { deleteRecord } from '../../src/books/records/change.js';
import { writeCalendar } from '../../src/formats/calendar/write.js';
import { exportContacts } from '../../src/formats/export/export.js';
import { memoryTree, recordOf, vcard } from '../support/trees.js';
import { bring, exported } from './support.js';

const INES = 'Ines Varga';
const parsed = (text) => new ICAL.Component(ICAL.parse(text));
const eventsOf = (text) =>
  parsed(text)
    .getAllSubcomponents('vevent')
    .map((component) => new ICAL.Event(component));
const calendarOf = (tree, options = {}) => exported(tree, { format: 'ics', ...options });

async function treeWith(...lines) {
  const { tree } = memoryTree();
  await bring(tree, vcard(INES, ...lines), { date: '2020' });
  return tree;
}

/** The days on which the parser has an event fall, from 2023 to 2028. */
function daysOf(event) {
  const days = [];
  const iterator = event.iterator();
  for (let next = iterator.next(); next.year <= 2028; next = iterator.next())
    if (next.year >= 2023) days.push(next.toString());
  return days;
}

describe('the birthday calendar', () => {
  it('has one all-day event that comes each year and leaves the day free', async () => {
    const [event, ...others] = eventsOf(await calendarOf(await treeWith('BDAY:1984-12-31')));
    expect(others).toEqual([]);
    expect(event.summary).toBe("Ines Varga's birthday");
    expect(event.description).toBe('Born in 1984.');
    expect(event.startDate.isDate).toBe(true);
    expect(event.endDate.toString()).toBe('1985-01-01');
    expect(event.component.getFirstPropertyValue('transp')).toBe('TRANSPARENT');
    expect(daysOf(event)).toEqual([2023, 2024, 2025, 2026, 2027, 2028].map((year) => `${year}-12-31`));
  });

  it.each(['BDAY:1984-02-29', 'BDAY:--0229'])('has %s on the last day of every February', async (line) => {
    const [event] = eventsOf(await calendarOf(await treeWith(line)));
    expect(daysOf(event)).toEqual(['2023-02-28', '2024-02-29', '2025-02-28', '2026-02-28', '2027-02-28', '2028-02-29']);
  });

  it.each([
    [['BDAY:19840309'], 'birthday', '1984-03-09', 'Born in 1984.'],
    [['BDAY;VALUE=date:1984-03-09T23:30:00-08:00'], 'birthday', '1984-03-09', 'Born in 1984.'],
    [['BDAY:19840309T1430'], 'birthday', '1984-03-09', 'Born in 1984.'],
    [['BDAY;VALUE=text:1984-03-09'], 'birthday', '1984-03-09', 'Born in 1984.'],
    [['BDAY:--03-09'], 'birthday', '1972-03-09', null],
    [['BDAY:1604-03-09'], 'birthday', '1972-03-09', null],
    [['BDAY:0000-03-09'], 'birthday', '1972-03-09', null],
    [['BDAY;X-APPLE-OMIT-YEAR=1900:1900-03-09'], 'birthday', '1972-03-09', null],
    [['BDAY:1815-12-10'], 'birthday', '1972-12-10', 'Born in 1815.'],
    [['VERSION:4.0', 'ANNIVERSARY:20100605'], 'anniversary', '2010-06-05', 'Since 2010.'],
    [['X-EVOLUTION-ANNIVERSARY:2010-06-05'], 'anniversary', '2010-06-05', 'Since 2010.'],
    [['item1.X-ABDATE:2010-06-05', 'item1.X-ABLabel:_$!<Anniversary>!$_'], 'anniversary', '2010-06-05', 'Since 2010.'],
    [['X-ANDROID-CUSTOM:vnd.android.cursor.item/contact_event;--06-05;1;;'], 'anniversary', '1972-06-05', null],
    [['X-ANNIVERSARY:--0605', 'ANNIVERSARY:2010-06-05'], 'anniversary', '2010-06-05', 'Since 2010.'],
  ])('reads %j', async (lines, kind, start, description) => {
    const events = eventsOf(await calendarOf(await treeWith(...lines)));
    expect(events.map((event) => [event.summary, event.startDate.toString(), event.description])).toEqual([
      [`Ines Varga's ${kind}`, start, description],
    ]);
  });

  it.each([
    'BDAY:1984',
    'BDAY:--03',
    'BDAY:1985-02-29',
    'BDAY;VALUE=text:in spring',
    'BDAY;CALSCALE=chinese:1984-03-09',
  ])('says that it left out %s', async (line) => {
    const result = await exportContacts(await treeWith(line), { format: 'ics', output: () => {} });
    expect(result).toMatchObject({ contacts: 0, leftOut: { 'birthday that names no day': 1 } });
  });

  it('has no event for another labelled date, and is then still a calendar with a component', async () => {
    const text = await calendarOf(await treeWith('item1.X-ABDATE:2010-06-05', 'item1.X-ABLabel:Passport expires'));
    expect(
      parsed(text)
        .getAllSubcomponents()
        .map(({ name }) => name),
    ).toEqual(['vtimezone']);
  });

  it("keeps an event's UID when its day is corrected, and shows the old day with --at", async () => {
    const tree = await treeWith('BDAY:1984-03-09');
    const [before] = eventsOf(await calendarOf(tree));
    await bring(tree, vcard(INES, 'BDAY:1984-09-03'), { date: '2023' });
    const [after] = eventsOf(await calendarOf(tree));
    expect(after.uid).toBe(before.uid);
    expect(after.startDate.toString()).toBe('1984-09-03');
    expect(eventsOf(await calendarOf(tree, { at: '2021' }))[0].startDate.toString()).toBe('1984-03-09');
  });

  it('gives every event a UID of its own, though two cards share one', async () => {
    const { tree } = memoryTree();
    const lines = ['UID:same', 'BDAY:1984-03-09', 'ANNIVERSARY:2010-06-05', 'X-ANNIVERSARY:2011-07-06'];
    await bring(tree, vcard(INES, ...lines) + vcard('Omar Lind', ...lines));
    expect(new Set(eventsOf(await calendarOf(tree)).map(({ uid }) => uid)).size).toBe(6);
  });

  it('holds one book, without deleted contacts, and is the same on another day', async () => {
    const { tree, clock } = memoryTree();
    await bring(tree, vcard(INES, 'BDAY:--0309') + vcard('Omar Lind', 'BDAY:--0101'), { book: 'family' });
    await bring(tree, vcard('Noor Haddad', 'BDAY:--0202'), { book: 'work' });
    const omar = await recordOf(tree, 'omar-lind');
    await tree.write({ kind: 'edit' }, (writer) => deleteRecord(writer, omar, 'edit'));
    const text = await calendarOf(tree, { book: 'family' });
    expect(eventsOf(text).map(({ summary }) => summary)).toEqual(["Ines Varga's birthday"]);
    clock.skipDays(400);
    expect(await calendarOf(tree, { book: 'family' })).toBe(text);
  });

  it('refuses --history', async () => {
    await expect(calendarOf(memoryTree().tree, { history: true })).rejects.toMatchObject({ code: 'usage' });
  });

  it('keeps any name as text, in lines of at most 75 bytes', () => {
    const piece = fc.constantFrom('Zoë', '名前', '🙂', ',', ';', '\\', '\\n', ':', '"', '\r\nEND:VEVENT\r\nx', '\0x');
    const occasions = [{ kind: 'birthday', year: undefined, monthDay: '03-09' }];
    const property = fc.property(fc.array(piece, { maxLength: 60, size: 'max' }), (pieces) => {
      const name = `A${pieces.join('')}`;
      const text = writeCalendar(name, [{ uid: name, name, rev: '2025-06-15T12:00:00.000Z', occasions }]);
      expect(eventsOf(text).map(({ summary }) => summary)).toEqual([`${name.replace(/\p{Cc}+/gu, ' ')}'s birthday`]);
      expect(Math.max(...text.split('\r\n').map((line) => Buffer.byteLength(line)))).toBeLessThanOrEqual(75);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});
