import { describe, expect, it } from 'vitest';
import { toContact } from '../../../src/history/v1/to-contact.js';
import { makeContact } from '../../../src/schema/contact.js';
import type { Day } from '../../../src/schema/day.js';
import { itemsOf } from './items.js';

const day = '2025-06-01' as Day;
const contact = (...lines: string[]) => toContact('ada', itemsOf(...lines), day);

/** Each organisation as `name/title from..until`, in years. */
const posts = (...lines: string[]) =>
  contact(...lines).organizations.map(
    ({ name, title = '', range }) =>
      `${name}/${title} ${range?.from?.slice(0, 4) ?? ''}..${range?.until?.slice(0, 4) ?? ''}`,
  );

it('what V1 cannot hold is left out', () => {
  expect(contact('FN:Ada', 'TEL:123', 'BDAY:18151210', 'ADR:;;1 Lane;;;;', 'CONSTRUCTOR:x')).toStrictEqual(
    makeContact({ handle: 'ada', names: ['Ada'] }),
  );
});

it.each(['KIND:org', 'X-ABShowAs:COMPANY', 'X-ADDRESSBOOKSERVER-KIND:org'])('%s makes an organization', (line) => {
  expect([contact(line).kind, contact(line.replace(/:.*/, ':individual')).kind]).toEqual(['organization', 'person']);
});

describe('names', () => {
  it('are the current one, the nicknames, then the earlier ones, without repeats or future ones', () => {
    const lines = ['FN;UNTIL=2001:First', 'FN;FROM=2001;UNTIL=2010:Second', 'NICKNAME:Nick', 'NICKNAME:Now'];
    const { names } = contact(...lines, 'FN;FROM=2010;UNTIL=2030:Now', 'FN;FROM=2030:Next');
    expect(names).toEqual(['Now', 'Nick', 'Second', 'First']);
  });

  it('come from N where there never was an FN', () => {
    expect(contact('N;UNTIL=2010:Byron;Ada', 'N;FROM=2010:King;Ada').names).toEqual(['Ada King', 'Ada Byron']);
  });

  it('come from another time when nothing names the contact today', () => {
    expect(contact('EMAIL;UNTIL=2010:a@example.org').names).toEqual(['a@example.org']);
  });
});

describe('emails', () => {
  it('have their type, range and label', () => {
    const lines = ['item1.EMAIL;TYPE=INTERNET,HOME;UNTIL=2020:a@example.org', 'item1.X-ABLabel:Old\\, unused'];
    expect(contact(...lines).emails).toStrictEqual([
      { address: 'a@example.org', type: 'personal', range: { until: '2020-01-01' }, note: 'Old, unused' },
    ]);
  });

  it('are listed by preference', () => {
    const { emails } = contact('EMAIL:c', 'EMAIL;PREF=2:b', 'EMAIL:d', 'EMAIL;TYPE=pref:a');
    expect(emails.map(({ address }) => address)).toEqual(['a', 'b', 'c', 'd']);
  });
});

describe('organisations', () => {
  it('end and begin when the title changes', () => {
    expect(
      posts(
        ...['ORG;UNTIL=2023:Acme', 'TITLE;UNTIL=2021:Engineer', 'TITLE;FROM=2021;UNTIL=2023:Director'],
        ...['ORG;FROM=2023:Birch', 'TITLE;FROM=2023:Founder'],
      ),
    ).toEqual(['Acme/Engineer ..2021', 'Acme/Director 2021..2023', 'Birch/Founder 2023..']);
  });

  it('end and begin when the department changes', () => {
    const { organizations } = contact('ORG;UNTIL=2020:Acme;Pumps', 'TITLE:Fitter', 'ORG;FROM=2020:Acme;Valves;North');
    expect(organizations).toStrictEqual([
      { name: 'Acme', title: 'Fitter', department: 'Pumps', range: { until: '2020-01-01' } },
      { name: 'Acme', title: 'Fitter', department: 'Valves, North', range: { from: '2020-01-01' } },
    ]);
  });

  it('have no title between two titles', () => {
    expect(posts('ORG:Acme', 'TITLE;UNTIL=2010:A', 'TITLE;FROM=2012:B')).toEqual([
      'Acme/A ..2010',
      'Acme/ 2010..2012',
      'Acme/B 2012..',
    ]);
  });

  it('have no name while there is a title alone', () => {
    expect(posts('TITLE:Writer', 'ORG;FROM=2020:Acme')).toEqual(['/Writer ..2020', 'Acme/Writer 2020..']);
  });

  it('held at once keep their own titles when one of them changes', () => {
    expect(posts('ORG:Acme', 'ORG:Birch', 'TITLE;UNTIL=2020:A', 'TITLE:B', 'TITLE;FROM=2020:C')).toEqual([
      'Acme/A ..2020',
      'Acme/C 2020..',
      'Birch/B ..',
    ]);
  });

  it('are listed once for each title held at once', () => {
    expect(posts('ORG:Acme', 'TITLE:A', 'TITLE:B')).toEqual(['Acme/A ..', 'Acme/B ..']);
  });

  it('combine across itemN groups and not across other groups', () => {
    expect(posts('item1.ORG:Acme', 'org1.TITLE:B', 'item2.TITLE:A', 'ORG1.ORG:Birch')).toEqual([
      'Acme/A ..',
      'Birch/B ..',
    ]);
  });

  it('take the email, URL and address of their orgN group', () => {
    const lines = ['ORG:Acme', 'EMAIL:a@acme.example', 'URL:https://github.com/acme', 'ADR:;;1 Lane;Leeds;;LS1;'];
    expect(contact(...lines.map((line) => `org1.${line}`))).toMatchObject({
      organizations: [{ email: 'a@acme.example', url: 'https://github.com/acme', address: '1 Lane, Leeds, LS1' }],
      emails: [],
      services: [],
    });
  });

  it('leave a second email, and one that outlasts them, among the emails', () => {
    const lines = ['org1.ORG:Acme', 'org1.EMAIL:a', 'org1.EMAIL:b', 'org2.ORG;UNTIL=2020:Birch', 'org2.EMAIL:c'];
    expect(contact(...lines).emails).toEqual([{ address: 'b' }, { address: 'c' }]);
  });
});

describe('links', () => {
  it('lose the escapes and label wrapping of Apple', () => {
    expect(contact('item1.URL:http\\://ada.example', 'item1.X-ABLabel:_$!<HomePage>!$_').urls).toStrictEqual([
      { url: 'http://ada.example', label: 'HomePage' },
    ]);
  });

  it.each([
    ['SOCIALPROFILE;SERVICE-TYPE=Mastodon;USERNAME=ada;PREF=1:https://m.example/@ada', 'activitypub:mastodon', true],
    ['X-SOCIALPROFILE;TYPE=pref,Twitter;X-USER=ada:http://t.example/1', 'twitter', true],
    ['IMPP;X-SERVICE-TYPE=Skype;TYPE=HOME:skype:ada', 'skype', false],
    ['IMPP:xmpp:ada', 'xmpp', false],
    ['URL;TYPE=work:https://www.linkedin.com/in/ada/', 'linkedin', false],
  ])('make a service of %s', (line, kind, primary) => {
    expect(contact(line)).toMatchObject({ urls: [], services: [{ kind, handle: 'ada', primary }] });
  });

  it.each(['https://github.com/ada/engine', 'https://x.com/home', 'https://github.com.example/ada'])(
    'keep %s, which is no profile, as a URL',
    (url) => expect(contact(`URL:${url}`)).toMatchObject({ urls: [{ url }], services: [] }),
  );

  it('give the current ORCID iD, and keep an earlier one as a URL', () => {
    const old = 'https://orcid.org/0000-0001-0000-000X';
    expect(contact(`URL;UNTIL=2020:${old}`, 'X-SOCIALPROFILE;TYPE=orcid:0000-0002-1825-0097')).toMatchObject({
      orcid: '0000-0002-1825-0097',
      urls: [{ url: old }],
    });
  });
});

it('a linked photo is the icon and an inline one the thumbnail', () => {
  const linked = itemsOf('PHOTO;UNTIL=2020:https://a.example/old', 'PHOTO;VALUE=uri:https://a.example/new');
  const inline = { property: { name: 'PHOTO', value: '' }, blob: '0a1b.jpeg' };
  expect(toContact('ada', [inline, ...linked], day)).toMatchObject({
    icon: 'https://a.example/new',
    thumbnail: 'blobs/0a1b.jpeg',
  });
});

it('feeds and the AT Protocol identity are those of the day', () => {
  const { feeds, atproto } = contact(
    'X-FEED;UNTIL=2020:https://old.example',
    'X-FEED;X-FEED-TYPE=RSS;LABEL=Notes, mostly:https://new.example',
    'X-ATPROTO;USERNAME=old.example;UNTIL=2020:at://old.example',
    'X-ATPROTO:https://bsky.app/profile/ada.example',
  );
  expect(feeds).toEqual([{ type: 'rss', url: 'https://new.example', name: 'Notes, mostly' }]);
  expect(atproto).toEqual({
    handle: 'ada.example',
    services: [{ type: 'bluesky', url: 'https://bsky.app/profile/ada.example' }],
  });
});

it('a title in two languages is one post, and two titles are two', () => {
  expect(posts('ORG:Kiln', 'TITLE;ALTID=1;LANGUAGE=fr:Potier', 'TITLE;ALTID=1;LANGUAGE=en:Potter')).toEqual([
    'Kiln/Potier ..',
  ]);
  expect(posts('ORG:Kiln', 'TITLE;LANGUAGE=fr:Potier', 'TITLE;LANGUAGE=en:Clerk')).toHaveLength(2);
});
