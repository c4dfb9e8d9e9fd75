import ICAL from 'ical.js';
import { expect, it } from 'vitest';
import { load, vcard } from '../support/trees.js';
import { served } from './stage.js';

const calendarOf = ({ path }) => path.replace('contacts/', 'birthdays.ics');
const summariesIn = ({ text }) =>
  new ICAL.Component(ICAL.parse(text))
    .getAllSubcomponents('vevent')
    .map((event) => event.getFirstPropertyValue('summary'));

it("serves the birthdays of a device's own book, to its own login", async () => {
  const stage = await served([vcard('Ines Varga', 'BDAY:1984-03-09')]);
  await load(stage.tree, vcard('Omar Lind', 'BDAY:--0101'), { book: 'shared/family' });
  await load(stage.tree, vcard('Noor Haddad', 'BDAY:--0202'), { book: 'private' });
  const phone = await stage.device('phone');
  const kiosk = await stage.device('kiosk', { isolated: true, readOnly: true });
  const reply = await phone.send('GET', calendarOf(phone));
  expect(reply.headers['content-type']).toBe('text/calendar; charset=utf-8');
  expect(summariesIn(reply)).toEqual(["Ines Varga's birthday", "Omar Lind's birthday"]);
  expect(summariesIn(await kiosk.send('GET', calendarOf(kiosk)))).toEqual(["Ines Varga's birthday"]);
  expect((await kiosk.send('GET', calendarOf(phone))).status).toBe(404);
  expect((await phone.send('GET', calendarOf(phone), '', { authorization: '' })).status).toBe(401);
});

it('answers 304 until a birthday changes, and takes no write', async () => {
  const stage = await served([vcard('Ines Varga', 'BDAY:1984-03-09')]);
  const phone = await stage.device('phone');
  const { etag } = (await phone.send('HEAD', calendarOf(phone))).headers;
  const again = () => phone.send('GET', calendarOf(phone), '', { 'if-none-match': etag });
  expect((await phone.send('PUT', calendarOf(phone), 'BEGIN:VCALENDAR')).status).toBe(405);
  await phone.put('omar.vcf', vcard('Omar Lind'));
  expect((await again()).status).toBe(304);
  await phone.edit('Omar Lind', { add: ['BDAY:--0101'] });
  expect(summariesIn(await again())).toHaveLength(2);
});
