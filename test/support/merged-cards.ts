import fc from 'fast-check';
import { project } from '../../src/history/cards/project.js';
import { momentOf } from '../../src/history/facts/dating.js';
import { NO_HISTORY } from '../../src/history/facts/fact.js';
import { revise } from '../../src/history/merge/revise.js';
import { cardFor } from '../../src/sides/card-text.js';
import { writeCard } from '../../src/vcard/write.js';
import { anyCard } from './cards.js';
import { contentsIn } from './trees.js';

/** Lines that programs really write, many of them invalid or at odds with one another. */
export const LINES = String.raw`
FN:Doe, Jane; Jr.
FN;ALTID=1;LANGUAGE=ja:山田太郎
FN;ALTID=1;LANGUAGE=en:Taro Yamada
N:Doe;Jane
N:Doe\
N;LANGUAGE=en-us:Doe;Jane;;Dr.
N;ALTID=1;LANGUAGE=ja:山田;太郎;;;
N;ALTID=1;LANGUAGE=en:Yamada;Taro;;;
N;ALTID=1;PHONETIC=script;SCRIPT=Kana:ヤマダ;タロウ;;;
N;SORT-AS="Doe,Jane":Doe;Jane;Ann,Beth;;
KIND:individual
KIND:org
KIND:group
X-ABShowAs:COMPANY
X-ADDRESSBOOKSERVER-KIND:individual
MEMBER:urn:uuid:1
BDAY:--0412
BDAY:1980
BDAY:about 1900, perhaps
BDAY;VALUE=date:1984-03-09
BDAY;ALTID=2;VALUE=text:spring
ANNIVERSARY:20090808
ANNIVERSARY:2010-06-01T10:00:00+01:00
GENDER:F
GENDER:O;it's complicated
BIRTHPLACE:Leeds, England
BIRTHPLACE:York
TEL;VALUE=uri:tel:555-0101;phone-context=+1-914
TEL;VALUE=uri:tel:7042;phone-context=example.com
TEL;VALUE=uri;PREF=1:tel:+44-113-496-0003;ext=12
TEL:tel:*31%23
TEL;VALUE=phone-number:0113 496 0005,,77
TEL;CELL;VOICE:+٤٤ ١١٣ ٤٩٦ ٠٠٠٣
TZ:Europe/London
TZ:-5
TZ;VALUE=text:-05:00; EST; Raleigh/North America
GEO:53.8;-1.5
GEO:geo:3,4;u=10
URL:https\://x.example/a,b;c
URL;VALUE=URL:https://x.example/
NOTE:Hours\: 9-5; ask for \"Al\", C:\Users\
NOTE;ENCODING=b:not base64!
NOTE;ENCODING=rot13:uryyb
TITLE;ALTID=1;LANGUAGE=fr:Potier
TITLE;ALTID=1;LANGUAGE=en:Potter
ORG:Acme, Inc.;Sales\; North
ADR;LABEL="4 Mill Lane^nLeeds; UK":;;4 Mill Lane
LABEL:4 Mill Lane, Leeds
NICKNAME:Al;Bo,Cy
CATEGORIES:a\,b,c;d
RELATED;TYPE=spouse:Omar Lind
PHOTO;ENCODING=b;TYPE=JPEG:/9j/4AAQS
PHOTO;ENCODING=b;TYPE=JPEG:/9j/4AAQSkZ
PHOTO:data:image/png;base64,AQID
PHOTO:data:image/png;base64,AQ=ID
PHOTO;VALUE=URL:https://x.example/a.gif
LOGO:data:image/svg+xml,%3Csvg%2F%3E
KEY;ENCODING=b:not base64!
X-BLOB;ENCODING=b:AQI
a.b.EMAIL;X-EMPTY=:a@x.example
item_1.TEL;X-A_B=1;X-C=a,"b,c";X-D=e\:123
CLASS:PUBLIC`
  .trim()
  .split('\n');

const moment = momentOf(new Date('2025-06-15T12:00:00Z'), 'UTC');

const anySide = fc.tuple(anyCard, fc.shuffledSubarray(LINES, { maxLength: 20 })).map(([card, lines]) => {
  const text = writeCard(card).replace(/END:VCARD\r\n$/, () => [...lines, 'END:VCARD', ''].join('\r\n'));
  return contentsIn(text)[0];
});

function merged(cards) {
  let history = NO_HISTORY;
  for (const [index, card] of cards.entries()) {
    const occasion = { source: `remote:r${index}`, date: { day: moment.today, basis: 'observed' }, moment };
    history = revise(history, undefined, card, occasion, {}).history;
  }
  const blobs = new Map(cards.flatMap((card) => [...card.blobs]));
  const reader = { data: { getBlob: async (name) => blobs.get(name) } };
  const view = project(history, moment.today, {});
  return { view, textFor: (uid, dialect) => cardFor(reader, history, view, uid, dialect) };
}

/** What up to three sides' cards merge into: the `view`, and its text for a side. */
export const anyMerge = fc.array(anySide, { minLength: 1, maxLength: 3 }).map(merged);

/** The merge of a card for each of those lines, and of one card with them all. */
export const EVERY_LINE_MERGED = [LINES.map((line) => [line]), [LINES]].map((cards) =>
  merged(cards.map((lines) => contentsIn(['BEGIN:VCARD', 'VERSION:4.0', ...lines, 'END:VCARD'].join('\r\n'))[0])),
);
