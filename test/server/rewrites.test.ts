import { describe, expect, it } from 'vitest';
import { DEVICES } from '../../src/sides/devices/device.js';
import { linksOf } from '../../src/sides/links.js';
import { recordOf, vcard } from '../support/trees.js';
import { edited, linesOf, served, valuesOf } from './stage.js';

// Thunderbird's and Evolution's rewrites were seen in their editors. DAVx5's follow its source.

const INES = 'Ines Duarte';
const THUNDERBIRD = 'Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Thunderbird/153.9.0';
const EVOLUTION = 'Evolution/3.46.4';
const DAVX5 = 'DAVx5/4.4.2-ose (dav4jvm; okhttp/4.12.0) Android/14';
const IOS = 'iOS/17.5 (21F79) dataaccessd/1.0';
const OTHER_EDIT = 'X-SHOE:39';

/** Lines as a test writes them: with single backslashes, and divided by ` | `. */
const lines = (text) => text.split(' | ').filter(Boolean);
const raw = String.raw;

/** A card's own lines, each with its label and with no `itemN`, in order within each property. */
function contentOf(text) {
  const all = linesOf(text, '(?!(?:BEGIN|END|VERSION|UID|REV|FN):)[\\w-]+').filter(
    (line) => line !== 'N:Duarte;Ines;;;',
  );
  const groupOf = (line) => /^item\d+\./.exec(line)?.[0];
  const isCompanion = (line) => /^item\d+\.X-AB(?:Label|ADR)/.test(line);
  const mains = all.filter(
    (line) => !isCompanion(line) || !all.some((other) => !isCompanion(other) && groupOf(other) === groupOf(line)),
  );
  const described = mains.map((main) => {
    const companions = all.filter((line) => line !== main && isCompanion(line) && groupOf(line) === groupOf(main));
    return [main, ...companions].map((line) => line.replace(/^item\d+\./, '')).join(' + ');
  });
  const nameOf = (line) => /^[\w.-]+/.exec(line)[0];
  return described.sort((a, b) => nameOf(a).localeCompare(nameOf(b)));
}

/** A client that holds a contact with these lines, and a device that is shown what we make of its writes. */
async function holding(agent, held, { isFromBeforeDialects = false } = {}) {
  const stage = await served([vcard(INES, ...lines(held))]);
  stage.clock.skipDays(30);
  const [client, other] = [await stage.device('client', { agent }), await stage.device('other')];
  const { href, text } = await client.card(INES);
  if (isFromBeforeDialects) {
    const { id } = await recordOf(stage.tree, INES);
    await stage.tree.store.write(async (data) => {
      const table = linksOf(await data.get(DEVICES, 'client'));
      data.put(table, id, { ...(await data.get(table, id)), version: '3.0', isEscaped: undefined });
    });
  }
  const version = isFromBeforeDialects ? '3.0' : valuesOf(text, 'VERSION')[0];
  const shown = async () => contentOf((await other.card(INES)).text).filter((line) => line !== OTHER_EDIT);
  return {
    stage,
    other,
    text,
    shown,
    async write(written) {
      const card = vcard(INES, `VERSION:${version}`, ...lines(written), OTHER_EDIT);
      expect((await client.put(href, card)).status).toBe(204);
      return shown();
    },
  };
}

/**
 * Each row: what the client does; the lines that it held; how it writes them untouched; how it writes them after a
 * person's edit; and what that edit comes to.
 */
function tryRewrites(agent, rows, options = {}) {
  describe.each(rows)('%s', (_, held, untouched, touched, expected) => {
    it('is no edit, however often', async () => {
      const { stage, shown, write } = await holding(agent, held, options);
      const [before, { facts }] = [await shown(), await recordOf(stage.tree, INES)];
      expect(await write(untouched)).toEqual(before);
      expect(await write(untouched)).toEqual(before);
      expect((await recordOf(stage.tree, INES)).facts.filter(({ property }) => property.name !== 'X-SHOE')).toEqual(
        facts,
      );
    });

    it('while an edit of the same value is one', async () => {
      const { write } = await holding(agent, held, options);
      expect(await write(touched)).toEqual(lines(expected));
    });
  });
}

describe('Thunderbird', () => {
  it('is served 4.0 with bare semicolons and plain numbers', async () => {
    const { text } = await holding(
      THUNDERBIRD,
      raw`EMAIL;TYPE=pref:a@x.example | BDAY:1604-03-14 | TZ;VALUE=text:Europe/London | NOTE:a\; b | URL:https://x.example/a\,b\;c | TEL;VALUE=uri:tel:+441134960001;ext=2`,
    );
    expect(contentOf(text)).toEqual([
      'BDAY:--0314',
      'EMAIL;PREF=1:a@x.example',
      'NOTE:a; b',
      'TEL:+441134960001;ext=2',
      'TZ:Europe/London',
      'URL:https://x.example/a,b;c',
    ]);
  });

  tryRewrites(THUNDERBIRD, [
    [
      'marking the first email',
      'EMAIL:a@x.example | EMAIL:b@x.example',
      'EMAIL;PREF=1:a@x.example | EMAIL:b@x.example',
      'EMAIL:a@x.example | EMAIL;PREF=1:b@x.example',
      'EMAIL:a@x.example | EMAIL;TYPE=pref:b@x.example',
    ],
    [
      'marking an email that is corrected',
      'EMAIL:mian@x.example',
      'EMAIL;PREF=1:mian@x.example',
      'EMAIL;PREF=1:main@x.example',
      'EMAIL:main@x.example',
    ],
    [
      'keeping the mark of another email',
      'EMAIL:a@x.example | EMAIL;PREF=1:b@x.example',
      'EMAIL:a@x.example | EMAIL;PREF=1:b@x.example',
      'EMAIL;PREF=1:a@x.example | EMAIL:b@x.example',
      'EMAIL;TYPE=pref:a@x.example | EMAIL:b@x.example',
    ],
    [
      'dropping a birthday in words',
      'BDAY;VALUE=text:circa 1980',
      '',
      'BDAY;VALUE=DATE:19800314',
      'BDAY;VALUE=DATE:1980-03-14',
    ],
    [
      "dropping a birthday's time",
      'BDAY:1980-03-14T08:30:00Z',
      'BDAY;VALUE=DATE:19800314',
      'BDAY:19800315',
      'BDAY:1980-03-15',
    ],
    ['keeping a birthday with no year', 'BDAY:--0314', 'BDAY;VALUE=DATE:--0314', '', ''],
    ['dropping an offset', 'TZ:-05:00', '', 'TZ:America/New_York', 'TZ;VALUE=text:America/New_York'],
    ["keeping a zone's name", 'TZ:Europe/London', 'TZ:Europe/London', '', ''],
    [
      "joining a street's lines",
      raw`ADR:;;Flat 2\n1 Mill Lane;Leeds;;LS1;`,
      'ADR:;;Flat 2,1 Mill Lane;Leeds;;LS1;',
      'ADR:;;Flat 2,1 Mill Lane;Leeds;;LS2;',
      raw`ADR:;;Flat 2\n1 Mill Lane;Leeds;;LS2;`,
    ],
    [
      'folding the box and the extended address in',
      'ADR:Box 7;Flat 2;1 Mill Lane;Leeds;;;',
      'ADR:;;Box 7,1 Mill Lane,Flat 2;Leeds;;;',
      'ADR:;;Box 7,1 Mill Lane,Flat 3;Leeds;;;',
      'ADR:;;Box 7,1 Mill Lane,Flat 3;Leeds;;;',
    ],
    ['joining nicknames', 'NICKNAME:Nes,Dee', raw`NICKNAME:Nes\,Dee`, raw`NICKNAME:Nes\,Di`, 'NICKNAME:Nes,Di'],
    [
      'joining units',
      'ORG:Acme;Sales;North',
      raw`ORG:Acme;Sales\, North`,
      raw`ORG:Acme;Sales\, South`,
      raw`ORG:Acme;Sales\, South`,
    ],
    [
      'joining the units of a renamed firm',
      'ORG:Acme;Sales;North',
      raw`ORG:Acme;Sales\, North`,
      raw`ORG:Apex;Sales\, North`,
      'ORG:Apex;Sales;North',
    ],
  ]);

  describe('with a 3.0 card from before it was served 4.0', () =>
    tryRewrites(
      THUNDERBIRD,
      [
        [
          'overlooking TYPE=pref',
          'EMAIL:a@x.example | EMAIL;TYPE=pref:b@x.example',
          'EMAIL;PREF=1:a@x.example | EMAIL;TYPE=pref:b@x.example',
          'EMAIL;PREF=1:a@x.example',
          'EMAIL:a@x.example',
        ],
        [
          'showing the year 1604',
          'BDAY:--0314',
          'BDAY;X-APPLE-OMIT-YEAR=1604:1604-03-14',
          'BDAY;X-APPLE-OMIT-YEAR=1604:1980-03-14',
          'BDAY:1980-03-14',
        ],
        ["dropping a zone's name", 'TZ:Europe/London', '', 'TZ;VALUE=text:Europe/Paris', 'TZ;VALUE=text:Europe/Paris'],
        [
          'doubling the backslash of a semicolon',
          raw`NOTE:Code 12\; ring`,
          raw`NOTE:Code 12\\; ring`,
          raw`NOTE:Code 13\\; ring`,
          raw`NOTE:Code 13\; ring`,
        ],
      ],
      { isFromBeforeDialects: true },
    ));

  it('does not bring back an old address by joining its lines', async () => {
    const { other, write } = await holding(THUNDERBIRD, raw`ADR:;;Flat 2\n1 Mill Lane;Leeds;;;`);
    await other.edit(INES, { drop: 'ADR', add: ['ADR:;;9 New Road;York;;;'] });
    expect(await write('ADR:;;Flat 2,1 Mill Lane;Leeds;;;')).toEqual(['ADR:;;9 New Road;York;;;']);
  });
});

describe('Evolution', () => {
  const SEMICOLONS = 'NOTE:Code 12; ring | TEL:+441134960001;ext=2 | URL:https://x.example/a;b';
  const STREET = 'ADR;TYPE=HOME:;;1 Mill Lane;Leeds;;;';

  it('is served every semicolon escaped, so a value that ends at one was shortened by a person', async () => {
    const { text, write } = await holding(EVOLUTION, SEMICOLONS);
    expect(contentOf(text)).toEqual(lines(SEMICOLONS.replaceAll(';', '\\;')));
    const shortened = 'NOTE:Code 12 | TEL:+441134960001 | URL:https://x.example/a';
    expect(await write(shortened)).toEqual(lines(shortened));
  });

  describe('with a card from before then', () =>
    tryRewrites(
      EVOLUTION,
      [
        ['cutting a text', 'TITLE:Buyer; North', 'TITLE:Buyer', 'TITLE:Seller', 'TITLE:Seller'],
        ['cutting a URL', 'URL:https://x.example/a;b', 'URL:https://x.example/a', '', ''],
        [
          'cutting a number',
          'TEL:tel:+441134960001;ext=2',
          'TEL:+441134960001',
          'TEL:+441134960002',
          'TEL:+441134960002',
        ],
      ],
      { isFromBeforeDialects: true },
    ));

  tryRewrites(EVOLUTION, [
    [
      'parting a phone from its label',
      'item1.TEL:111 | item1.X-ABLabel:Boat',
      'item1.X-ABLabel:Boat | TEL:111',
      'item1.X-ABLabel:Boat | TEL:112',
      'TEL:112 + X-ABLabel:Boat',
    ],
    [
      'parting an email from its label',
      'item1.EMAIL:a@x.example | item1.X-ABLabel:Choir',
      'item1.X-ABLabel:Choir | EMAIL:a@x.example',
      'item1.X-ABLabel:Choir',
      '',
    ],
    [
      'leaving a label for no new number',
      'item1.TEL:111 | item1.X-ABLabel:Boat',
      'item1.X-ABLabel:Boat | TEL:111',
      'item1.X-ABLabel:Boat | TEL;TYPE=CELL:222',
      'TEL;TYPE=CELL:222',
    ],
    ['dropping pref', 'TEL;TYPE=CELL,pref:111', 'TEL;TYPE=CELL:111', 'TEL;TYPE=CELL:112', 'TEL;TYPE=CELL,pref:112'],
    [
      'dropping PREF=n',
      'EMAIL;PREF=2:a@x.example',
      'EMAIL:a@x.example',
      'EMAIL;TYPE=WORK:a@x.example',
      'EMAIL;PREF=2;TYPE=WORK:a@x.example',
    ],
    [
      'dropping the WORK of a mobile',
      'TEL;TYPE=CELL,WORK:111',
      'TEL;TYPE=CELL:111',
      'TEL;TYPE=WORK,VOICE:111',
      'TEL;TYPE=WORK:111',
    ],
    [
      'dropping IPHONE',
      'TEL;TYPE=IPHONE,CELL,VOICE:111',
      'TEL;TYPE=CELL:111',
      'TEL;TYPE=HOME,VOICE:111',
      'TEL;TYPE=VOICE,HOME:111',
    ],
    ['dropping MAIN', 'TEL;TYPE=MAIN:111', 'TEL:111', 'TEL;TYPE=CELL:111', 'TEL;TYPE=CELL:111'],
    ['adding VOICE', 'TEL;TYPE=HOME:111', 'TEL;TYPE=HOME,VOICE:111', 'TEL;TYPE=VOICE:111', 'TEL:111'],
    [
      "dropping a messenger's type, and giving it a slot",
      'X-JABBER;TYPE=HOME:a@x.example',
      'X-JABBER;X-EVOLUTION-UI-SLOT=1:a@x.example',
      'X-JABBER;X-EVOLUTION-UI-SLOT=1:b@x.example',
      'X-JABBER;TYPE=HOME:b@x.example',
    ],
    ['dropping other parameters', 'EMAIL;X-A=1:a@x.example', 'EMAIL:a@x.example', '', ''],
    [
      "moving a street's second line",
      raw`ADR:;;Flat 2\n1 Mill Lane;Leeds;;;`,
      'ADR:;1 Mill Lane;Flat 2;Leeds;;;',
      'ADR:;1 Mill Lane;Flat 2;York;;;',
      raw`ADR:;;Flat 2\n1 Mill Lane;York;;;`,
    ],
    ['joining nicknames', 'NICKNAME:Nes,Dee', raw`NICKNAME:Nes\,Dee`, 'NICKNAME:Dee', 'NICKNAME:Dee'],
    [
      'splitting a category',
      raw`CATEGORIES:Work,Choir\, Leeds`,
      'CATEGORIES:Work,Choir,Leeds',
      'CATEGORIES:Work,Choir',
      'CATEGORIES:Work,Choir',
    ],
    ["dropping a birthday's time", 'BDAY:1980-03-14T08:30:00Z', 'BDAY:1980-03-14', '', ''],
    [
      'indexing a number',
      'TEL:+441134960001',
      'TEL;X-EVOLUTION-E164=1134960001,"+44":+441134960001',
      'TEL;X-EVOLUTION-E164=1134960002,"+44":+441134960002',
      'TEL:+441134960002',
    ],
    [
      'filing the contact',
      '',
      raw`X-EVOLUTION-FILE-AS:Duarte\, Ines`,
      'X-EVOLUTION-FILE-AS:Nes',
      'X-EVOLUTION-FILE-AS:Nes',
    ],
    ['noting that mail is plain', '', 'X-MOZILLA-HTML:FALSE', 'X-MOZILLA-HTML:TRUE', 'X-MOZILLA-HTML:TRUE'],
    [
      'printing a label',
      STREET,
      raw`${STREET} | LABEL;TYPE=HOME:1 Mill Lane\nLeeds`,
      'ADR;TYPE=HOME:;;;York;;; | LABEL;TYPE=HOME:York',
      'ADR;TYPE=HOME:;;;York;;;',
    ],
    [
      'printing a label anew',
      `${STREET} | LABEL:The Mill`,
      raw`${STREET} | LABEL:1 Mill Lane\nLeeds`,
      'ADR;TYPE=HOME:;;;York;;; | LABEL:York',
      'ADR;TYPE=HOME:;;;York;;; | LABEL:York',
    ],
  ]);

  it('leaves none of its bookkeeping in a contact that it creates', async () => {
    const stage = await served();
    const client = await stage.device('client', { agent: EVOLUTION });
    const own = ['TEL;X-EVOLUTION-E164=111:111', raw`X-EVOLUTION-FILE-AS:Duarte\, Ines`, 'X-MOZILLA-HTML:FALSE'];
    await client.put('new.vcf', vcard(INES, ...own));
    expect(contentOf((await client.card(INES)).text)).toEqual(['TEL:111']);
  });
});

describe('DAVx5', () => {
  const labelled = (line, label, group = 'item1') => `${group}.${line} | ${group}.X-ABLabel:_$!<${label}>!$_`;
  const anniversary = (day, group = 'item2') => labelled(`X-ABDATE:${day}`, 'Anniversary', group);
  const anniversaryShown = (day) => `X-ABDATE:${day} + X-ABLabel:_$!<Anniversary>!$_`;
  const STREET = 'ADR:;;1 Mill Lane;Leeds;;;';

  tryRewrites(DAVX5, [
    [
      'respelling an anniversary',
      'ANNIVERSARY:20100601',
      labelled('X-ABDATE:2010-06-01', 'Anniversary'),
      labelled('X-ABDATE:2010-06-02', 'Anniversary'),
      'ANNIVERSARY:2010-06-02',
    ],
    [
      'respelling one with no year',
      'ANNIVERSARY:--0601',
      labelled('X-ABDATE;X-APPLE-OMIT-YEAR=1604:1604-06-01', 'Anniversary'),
      '',
      '',
    ],
    [
      'putting the anniversary before other dates',
      `X-ABDATE:2001-01-01 | ${anniversary('2010-06-01')}`,
      `${anniversary('2010-06-01')} | X-ABDATE:2001-01-01`,
      `${anniversary('2010-06-02')} | X-ABDATE:2001-01-01`,
      `X-ABDATE:2001-01-01 | ${anniversaryShown('2010-06-02')}`,
    ],
    [
      'keeping the last of two anniversaries',
      `${anniversary('2001-01-01', 'item1')} | ${anniversary('2010-06-01')}`,
      anniversary('2010-06-01'),
      anniversary('2010-06-02'),
      `${anniversaryShown('2001-01-01')} | ${anniversaryShown('2010-06-02')}`,
    ],
    [
      'keeping the last of two that are written differently',
      `ANNIVERSARY:2001-01-01 | ${anniversary('2010-06-01')}`,
      anniversary('2010-06-01'),
      anniversary('2010-06-02'),
      `ANNIVERSARY:2001-01-01 | ${anniversaryShown('2010-06-02')}`,
    ],
    [
      'keeping one of two on the same day',
      `${anniversary('2010-06-01')} | ANNIVERSARY:2010-06-01`,
      anniversary('2010-06-01'),
      anniversary('2010-06-02'),
      `ANNIVERSARY:2010-06-02 | ${anniversaryShown('2010-06-01')}`,
    ],
    [
      'dropping the label Other from a date',
      labelled('X-ABDATE:2001-01-01', 'Other'),
      'X-ABDATE:2001-01-01',
      'item1.X-ABDATE:2001-01-01 | item1.X-ABLabel:Met',
      'X-ABDATE:2001-01-01 + X-ABLabel:Met',
    ],
    [
      'putting SIP addresses last',
      'IMPP:sip:a@x.example | IMPP:xmpp:b@x.example | IMPP:xmpp:c@x.example',
      'IMPP:xmpp:b@x.example | IMPP:xmpp:c@x.example | IMPP:sip:a@x.example',
      'IMPP:xmpp:c@x.example | IMPP:xmpp:b@x.example | IMPP:sip:a@x.example',
      'IMPP:xmpp:c@x.example | IMPP:xmpp:b@x.example | IMPP:sip:a@x.example',
    ],
    [
      'respelling a relation',
      'RELATED;TYPE=spouse;VALUE=text:Omar',
      labelled('X-ABRELATEDNAMES:Omar', 'Spouse'),
      labelled('X-ABRELATEDNAMES:Omar Lind', 'Spouse'),
      'RELATED;TYPE=spouse;VALUE=text:Omar Lind',
    ],
    [
      'respelling its type',
      'RELATED;VALUE=text;TYPE=friend:Omar',
      labelled('X-ABRELATEDNAMES:Omar', 'Friend'),
      labelled('X-ABRELATEDNAMES:Omar', 'Spouse'),
      'RELATED;VALUE=text;TYPE=spouse:Omar',
    ],
    [
      'respelling a SIP address',
      'X-SIP:a@x.example',
      'IMPP:sip:a@x.example',
      'IMPP:sip:b@x.example',
      'X-SIP:b@x.example',
    ],
    [
      "making a list of a street's lines",
      raw`ADR:;;Flat 2\n1 Mill Lane;Leeds;;;`,
      'ADR:;;Flat 2,1 Mill Lane;Leeds;;;',
      'ADR:;;Flat 3,1 Mill Lane;Leeds;;;',
      'ADR:;;Flat 3,1 Mill Lane;Leeds;;;',
    ],
    [
      'making a list of middle names',
      'N:Duarte;Ines;Ana Rita;;',
      'N:Duarte;Ines;Ana,Rita;;',
      'N:Duarte;Ines;Ana,Rita;Dr.;',
      'N:Duarte;Ines;Ana Rita;Dr.;',
    ],
    ['joining notes', 'NOTE:one | NOTE:two', raw`NOTE:one\n\n\ntwo`, raw`NOTE:one\n\n\nthree`, 'NOTE:one | NOTE:three'],
    [
      'joining units',
      'ORG:Acme;Sales;North',
      'ORG:Acme;Sales / North',
      'ORG:Acme;Sales / South',
      'ORG:Acme;Sales / South',
    ],
    ['dropping a LABEL', `${STREET} | LABEL:The Mill`, STREET, '', ''],
    [
      'printing a LABEL',
      STREET,
      raw`${STREET} | LABEL:1 Mill Lane\nLeeds`,
      'ADR:;;;York;;; | LABEL:York',
      'ADR:;;;York;;;',
    ],
    ['dropping SORT-STRING', 'SORT-STRING:Duarte', '', 'SORT-STRING:Ines', 'SORT-STRING:Ines'],
    [
      'dropping an uncommon type',
      'TEL;TYPE=CELL,IPHONE:111',
      'TEL;TYPE=cell:111',
      'TEL;TYPE=home:111',
      'TEL;TYPE=home:111',
    ],
    [
      'dropping the only type',
      'EMAIL;TYPE=school:a@x.example',
      'EMAIL:a@x.example',
      'EMAIL;TYPE=work:a@x.example',
      'EMAIL;TYPE=work:a@x.example',
    ],
    [
      'dropping a rank',
      'TEL;PREF=2:111 | TEL:222',
      'TEL;TYPE=pref:111 | TEL:222',
      'TEL:111 | TEL;TYPE=pref:222',
      'TEL;PREF=2:111 | TEL;TYPE=pref:222',
    ],
    ['keeping the last title', 'TITLE:Cook | TITLE:Clerk', 'TITLE:Clerk', 'TITLE:Buyer', 'TITLE:Cook | TITLE:Buyer'],
    ['keeping the last title, which is removed', 'TITLE:Cook | TITLE:Clerk', 'TITLE:Clerk', '', 'TITLE:Cook'],
    [
      'taking lines out of their employment',
      'org1.ORG:Acme | org1.TITLE:Cook',
      'ORG:Acme | TITLE:Cook',
      'ORG:Acme | TITLE:Chef',
      'org1.ORG:Acme | org1.TITLE:Chef',
    ],
    [
      'dropping the country code of an address',
      `item1.${STREET} | item1.X-ABADR:gb`,
      `${STREET} | item1.X-ABADR:gb`,
      'item1.X-ABADR:gb',
      '',
    ],
  ]);

  it("keeps a photo's URL for which it wrote the data, unless that is all that changed", async () => {
    const [link, data] = ['PHOTO;VALUE=uri:https://x.example/i.jpg', 'PHOTO;ENCODING=b;TYPE=JPEG:/9j/4AAQ'];
    const { stage, write, shown } = await holding(DAVX5, link);
    expect(await write(data)).toEqual([link]);
    const second = await stage.device('second', { agent: DAVX5 });
    const { href, text } = await second.card(INES);
    await second.put(href, edited(text, { drop: 'PHOTO', add: [data] }));
    expect(valuesOf((await shown()).join('\r\n'), 'PHOTO')).toEqual(['/9j/4AAQ']);
  });
});

describe('iOS', () =>
  tryRewrites(IOS, [
    [
      'reformatting a number',
      'TEL:+441134960001',
      'TEL;type=VOICE;type=pref:+44 113 496 0001',
      'TEL;type=pref:+44 113 496 0002',
      'TEL:+44 113 496 0002',
    ],
  ]));

it('takes the same rewrite from a client that is not known for it as an edit', async () => {
  const { write } = await holding('vdirsyncer/0.19', 'TITLE:Cook | TITLE:Clerk | TEL;TYPE=CELL,WORK:111');
  expect(await write('TITLE:Clerk | TEL;TYPE=CELL:111')).toEqual(['TEL;TYPE=CELL:111', 'TITLE:Clerk']);
});
