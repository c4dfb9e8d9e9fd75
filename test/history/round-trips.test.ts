import fc from 'fast-check';
import { expect, it } from 'vitest';
import { contentsOf } from '../../src/history/cards/from-card.js';
import { project } from '../../src/history/cards/project.js';
import { cardOf } from '../../src/history/cards/to-card.js';
import { momentOf } from '../../src/history/facts/dating.js';
import { datedItemOf, NO_HISTORY } from '../../src/history/facts/fact.js';
import { meaningOf } from '../../src/history/facts/key.js';
import { baselineOf, isInStep } from '../../src/history/merge/baseline.js';
import { revise } from '../../src/history/merge/revise.js';
import { fromContact } from '../../src/history/v1/from-contact.js';
import { toContact } from '../../src/history/v1/to-contact.js';
import { writeCard } from '../../src/vcard/write.js';
import { anyCard } from '../support/cards.js';
import { contactArbitrary } from '../support/contacts.js';
import { contentsIn } from '../support/trees.js';

const moment = momentOf(new Date('2025-06-15T12:00:00Z'), 'UTC');
const on = (day) => ({ source: 'edit', date: { day, basis: 'observed' }, moment });
const version = fc.constantFrom('3.0', '4.0');

const LINES = [
  'BDAY:--0412',
  'BDAY;X-APPLE-OMIT-YEAR=1604:1604-04-12',
  'BDAY:1984-03-09T10:00:00+01:00',
  'ANNIVERSARY:20090808',
  'TEL;VALUE=uri;PREF=1:tel:+44-113-496-0001',
  'TEL;PREF=2:2',
  'EMAIL;TYPE=INTERNET,pref:a@x.example',
  'KIND:org',
  'KIND:individual',
  'X-ABShowAs:COMPANY',
  'MEMBER:urn:uuid:1',
  'GEO:1.5;2.5',
  'GEO:geo:3,4',
  'TZ:-05:00',
  'PHOTO:data:image/png;base64,AQID',
  'PHOTO;VALUE=uri;TYPE=GIF:https://x.example/a',
  'KEY;ENCODING=b:not base64!',
  'SOCIALPROFILE;SERVICE-TYPE=GitHub;TYPE=work;USERNAME=iv:https://x.example',
  'X-SOCIALPROFILE;type=twitter:x-apple:iv',
  'NICKNAME:Al,Bo',
  'CATEGORIES:a\\,b,c',
  'org1.ORG:Acme',
  'org1.TITLE:Cook',
  'org2.TITLE:Cook',
  'TITLE:Chef',
  'NOTE:a\\nb',
  'TEL;X-VALID-UNTIL=2020:3',
  'TEL;X-VALID-FROM=2030:4',
  'TEL;X-VALID-FROM=2001:3',
  'item1.URL:u',
  'item1.X-ABLabel:Blog',
];

/** Awkward text, mixed with the properties that versions spell differently. */
const anyContents = fc.tuple(anyCard, fc.subarray(LINES)).map(([card, lines]) => {
  const text = writeCard(card).replace(/END:VCARD\r\n$/, () => [...lines, 'END:VCARD', ''].join('\r\n'));
  return contentsIn(text)[0];
});

/** A record after up to three revisions, with the data of its photos. */
const anyHistory = fc.array(anyContents, { minLength: 1, maxLength: 3 }).map((cards) => {
  let revised = { history: NO_HISTORY, baseline: undefined };
  for (const [index, card] of cards.entries())
    revised = revise(revised.history, revised.baseline, card, on(`202${index}-01-01`), {});
  return { ...revised, blobs: new Map(cards.flatMap(({ blobs }) => [...blobs])) };
});

const throughFile = (items, dialect, blobs = new Map()) =>
  contentsIn(writeCard(cardOf(items, { version: dialect, uid: 'u', rev: moment.now }, blobs)))[0];

it('reading what we wrote gives the same facts', () => {
  const described = (items) => items.map((item) => `${meaningOf(item, {})} ${item.from} ${item.until}`).sort();
  const property = fc.property(anyContents, version, ({ items, blobs }, dialect) => {
    const facts = revise(NO_HISTORY, undefined, { items, unknown: [] }, on(moment.today), {}).history.facts.map(
      datedItemOf,
    );
    expect(described(throughFile(facts, dialect, blobs).items)).toEqual(described(facts));
  });
  fc.assert(property, { seed: 11, numRuns: 300 });
});

it('revising a record with its own projection changes nothing, and leaves nothing to push', () => {
  const property = fc.property(anyHistory, version, ({ history, blobs }, dialect) => {
    const projection = project(history, moment.today, {});
    const card = throughFile(projection, dialect, blobs);
    for (const baseline of [baselineOf(projection), undefined]) {
      const revised = revise(history, baseline, card, on(moment.today), {});
      expect(revised.history.facts).toEqual(history.facts);
      expect(isInStep(revised.baseline, projection, {})).toBe(true);
    }
  });
  fc.assert(property, { seed: 12, numRuns: 300 });
});

it('any card that is pulled is in step with the record made of it', () => {
  const property = fc.property(anyContents, (card) => {
    const { history, baseline } = revise(NO_HISTORY, undefined, card, on(moment.today), {});
    expect(isInStep(baseline, project(history, moment.today, {}), {})).toBe(true);
  });
  fc.assert(property, { seed: 13, numRuns: 300 });
});

it('V1 to facts to V1 is the identity, also by way of a history export', () => {
  const isSound = (contact) => fromContact(contact).every(({ from, until }) => !from || !until || from <= until);
  const stored = (items) =>
    revise(NO_HISTORY, undefined, { items, unknown: [] }, on(moment.today), {}).history.facts.map(datedItemOf);
  const property = fc.property(contactArbitrary.filter(isSound), version, (contact, dialect) => {
    const facts = stored(fromContact(contact));
    expect(toContact(contact.handle, facts, moment.today)).toEqual(contact);
    expect(toContact(contact.handle, stored(throughFile(facts, dialect).items), moment.today)).toEqual(contact);
  });
  fc.assert(property, { seed: 14, numRuns: 200 });
});

it('takes a photo without its data for unknown', () => {
  const properties = [{ name: 'PHOTO', value: 'data:image/jpeg;base64' }];
  expect(contentsOf({ version: '4.0', properties })).toMatchObject({ items: [], unknown: ['PHOTO'] });
});
