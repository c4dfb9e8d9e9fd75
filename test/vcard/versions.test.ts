import { parse } from 'vcard4';
import { describe, expect, it } from 'vitest';
import { meaningOf } from '../../src/history/facts/key.js';
import { readCards } from '../../src/vcard/reading/read.js';
import { convertProperty } from '../../src/vcard/versions.js';
import { contentLine, writeCard } from '../../src/vcard/write.js';

const propertyOf = (line) => [...readCards(`BEGIN:VCARD\r\n${line}\r\nEND:VCARD\r\n`)][0].card.properties[0];
const converted = (line, version) => contentLine(convertProperty(propertyOf(line), version));

const BOTH_WAYS = [
  ['PHOTO;TYPE=JPEG;ENCODING=b:AAAA', 'PHOTO:data:image/jpeg;base64,AAAA'],
  ['LOGO;TYPE=PNG;VALUE=uri:https://x.example/l', 'LOGO;MEDIATYPE=image/png:https://x.example/l'],
  ['KEY;TYPE=PGP-KEYS;ENCODING=b:AAAA', 'KEY:data:application/pgp-keys;base64,AAAA'],
  ['BDAY:1984-03-09', 'BDAY:19840309'],
  ['BDAY;X-APPLE-OMIT-YEAR=1604:1604-04-12', 'BDAY:--0412'],
  ['BDAY;VALUE=text:about 1900', 'BDAY;VALUE=text:about 1900'],
  ['ANNIVERSARY:2009-08-08T14:30:00-05:00', 'ANNIVERSARY:20090808T143000-0500'],
  ['TEL;TYPE=cell,pref:+441134960001', 'TEL;TYPE=cell;PREF=1:+441134960001'],
  ['EMAIL;PREF=2:a@x.example', 'EMAIL;PREF=2:a@x.example'],
  ['GEO:53.8;-1.5', 'GEO:geo:53.8,-1.5'],
  ['TZ:-05:00', 'TZ;VALUE=utc-offset:-0500'],
  ['X-ABShowAs:COMPANY', 'KIND:org'],
  ['X-ADDRESSBOOKSERVER-KIND:group', 'KIND:group'],
  ['X-ADDRESSBOOKSERVER-MEMBER:urn:uuid:1', 'MEMBER:urn:uuid:1'],
  ['LABEL;TYPE=home:4 Mill Lane', 'X-VCARD3-LABEL;TYPE=home:4 Mill Lane'],
  ['SORT-STRING:Varga', 'X-VCARD3-SORT-STRING:Varga'],
  ['X-CARD;ENCODING=b:AAAA', 'X-CARD;X-VCARD3-ENCODING=b:AAAA'],
];
const PROFILE = [
  'X-SOCIALPROFILE;TYPE=github;X-USER=iv:https://github.com/iv',
  'SOCIALPROFILE;SERVICE-TYPE=github;USERNAME=iv:https://github.com/iv',
];
const ONE_WAY = [
  ['TEL;VALUE=uri:tel:+1-555-0100', '3.0', 'TEL:+1-555-0100'],
  ['GEO:53.8,-1.5', '3.0', 'GEO:53.8;-1.5'],
  ['GEO:53.8,-1.5', '4.0', 'GEO:geo:53.8,-1.5'],
  ['BDAY:1604-04-12', '4.0', 'BDAY:--0412'],
  ['EMAIL;TYPE=INTERNET,WORK:a@x.example', '4.0', 'EMAIL;TYPE=WORK:a@x.example'],
  ['N:Varga;Ines', '4.0', 'N:Varga;Ines;;;'],
  ['ADR:;;4 Mill Lane', '4.0', 'ADR:;;4 Mill Lane;;;;'],
];

describe('convertProperty', () => {
  it.each([...BOTH_WAYS, PROFILE])('turns %s into %s and back', (three, four) => {
    expect([converted(four, '3.0'), converted(three, '4.0')]).toEqual([three, four]);
    expect([converted(three, '3.0'), converted(four, '4.0')]).toEqual([three, four]);
  });

  it.each(ONE_WAY)('spells %s in %s as %s', (line, version, expected) => {
    expect(converted(line, version)).toBe(expected);
  });

  it.each([...BOTH_WAYS, PROFILE, ...ONE_WAY].map(([line]) => line))('keeps the meaning of %s', (line) => {
    const meaning = (text) => meaningOf({ property: propertyOf(text) }, {});
    expect([meaning(converted(line, '3.0')), meaning(converted(line, '4.0'))]).toEqual([meaning(line), meaning(line)]);
  });

  it.each(BOTH_WAYS)('makes of %s what vcard4 accepts', (line) => {
    const property = convertProperty(propertyOf(line), '4.0');
    const text = writeCard({ version: '4.0', properties: [{ name: 'FN', value: 'Ines' }, property] });
    expect(parse(text).properties).toEqual(['FN', property.name]);
  });
});
