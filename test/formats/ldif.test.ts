import { expect, it } from 'vitest';
import { bring, imported, PICTURE } from './support.js';

const base64 = (text) => Buffer.from(text).toString('base64');
const ZOE = `cn=Müller, Zoë,mail=z@x.example`;
const THUNDERBIRD = `dn:: ${base64(ZOE)}
objectclass: top
objectclass: person
objectclass: mozillaAbPersonAlpha
givenName:: ${base64('Zoë')}
sn:: ${base64('Müller')}
cn:: ${base64('Müller, Zoë')}
mail: z@x.example
mozillaSecondEmail: z2@x.example
modifytimestamp: 1700000000
telephoneNumber: 0113 496 0001
mobile: +44 7700
  900101
mozillaHomeStreet: 4 Heron Row
mozillaHomeLocalityName: Leeds
l: Hull
o: Kelp
birthyear: 1984
birthmonth: 03
birthday: 04
mozillaCustom1: Size 38
description:: ${base64('two\nlines')}

objectclass: top
mobile: 07700 900103

dn: cn=Choir
objectclass: groupOfNames
cn: Choir
description: Thursdays
member:: ${base64(ZOE)}
member: cn=Tom Okafor,mail=t@x.example
`;

it.each(['\n', '\r\n', '\r'])("reads Thunderbird's people, and its lists as categories (%j)", async (end) => {
  const text = THUNDERBIRD.replaceAll('\n', end);
  const { tree, cards, warnings } = await imported(text);
  expect(cards).toEqual([
    expect.arrayContaining(['TEL;TYPE=CELL:07700 900103']),
    [
      'FN:Müller\\, Zoë',
      'N:Müller;Zoë;;;',
      'EMAIL:z@x.example',
      'EMAIL:z2@x.example',
      'TEL;TYPE=WORK:0113 496 0001',
      'TEL;TYPE=CELL:+44 7700 900101',
      'ADR;TYPE=HOME:;;4 Heron Row;Leeds;;;',
      'ADR;TYPE=WORK:;;;Hull;;;',
      'ORG:Kelp',
      'BDAY:1984-03-04',
      'NOTE:two\\nlines',
      'X-CSV-COLUMN;X-NAME=mozillaCustom1:Size 38',
      'CATEGORIES:Choir',
    ],
    expect.arrayContaining(['FN:Tom Okafor', 'EMAIL:t@x.example', 'CATEGORIES:Choir']),
  ]);
  expect(warnings).toEqual([
    expect.stringContaining('without its description'),
    expect.stringContaining('mozillaCustom1'),
  ]);
  expect((await bring(tree, text)).run).toBeNull();
});

it("reads a directory's people, without its passwords, and opens no URL", async () => {
  const { cards, warnings, problems } = await imported(`version: 1

# The staff
dn: ou=People,dc=example
objectClass: organizationalUnit

dn: uid=ida,ou=People,dc=example
cn: Ida Voss
userPassword: tea
postalAddress: 1 Quay St $ Hull
jpegPhoto:: ${base64(PICTURE)}
description:< file:///nowhere/notes.txt
dn: uid=tom,ou=People,dc=example
changetype: delete
`);
  expect(cards).toEqual([
    [
      'N:Voss;Ida;;;',
      'FN:Ida Voss',
      'ADR;TYPE=WORK:;;1 Quay St\\nHull;;;;',
      'NOTE:file:///nowhere/notes.txt',
      expect.stringMatching(/^PHOTO/),
    ],
  ]);
  expect(warnings).toContain('Left out as passwords or binary data: userPassword.');
  expect(problems).toEqual([expect.stringContaining('change to a directory')]);
});
