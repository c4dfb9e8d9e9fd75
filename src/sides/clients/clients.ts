// The clients that we know: the dialect that each reads best, and a row for each thing that it does to a card unasked.
// docs/guide/clients.md says the same for users, and how we know.

import type { Version } from '../../vcard/card.js';
import type { Dialect } from '../../vcard/dialects.js';
import { named, textOf } from './comparison.js';
import {
  asAnniversary,
  asRelation,
  asSipAddress,
  doublesBackslashes,
  dropsOtherLabel,
  dropsUnlessReplaced,
  isAnniversary,
  isSipAddress,
  joins,
  keepsOneAnniversary,
  keepsOnlyFirst,
  keepsOnlyLast,
  reformatsNumbers,
  renames,
  splitsAtCommas,
} from './lines.js';
import { ANY, adds, drops, putsFirst, type Rewrite, replaces, respells } from './rewrite.js';
import {
  addsParameters,
  dropsCompanions,
  dropsParameters,
  dropsPreference,
  dropsRanks,
  dropsTypes,
  keepsOneType,
  prefersFirstEmail,
  setsPreference,
} from './types-and-labels.js';
import {
  cutAtBareSemicolon,
  firstOfLists,
  foldedIntoStreet,
  hasOtherEdit,
  isFetchedPhoto,
  isInWords,
  isNoListedZone,
  isNoWholeDay,
  isRebuiltName,
  isShortenedNumber,
  isShrunkPhoto,
  isStillTrueLabel,
  isUnneededLabel,
  isUsualFiling,
  linesAsList,
  secondLineAsExtended,
  unitsJoinedBy,
  withoutTime,
  wordsAsLists,
} from './values.js';

export interface Client {
  /** What it calls itself, in its User-Agent or its cards' PRODID. */
  readonly name: RegExp;
  readonly dialect: Dialect;
  readonly rewrites: readonly Rewrite[];
}

/** 3.0, since macOS fails its whole sync on one 4.0 card. */
const USUAL_DIALECT: Dialect = { version: '3.0' };

const DATES = /^(?:BDAY|ANNIVERSARY)$/;
/** Lines that only describe another, and that a client has parted from it. */
const COMPANIONS = /^X-(?:ABLABEL|ABADR|APPLE-SUB\w+)$/;
const MESSENGERS = /^X-(?:JABBER|AIM|ICQ|MSN|YAHOO|SKYPE|GADUGADU|GROUPWISE|GOOGLE-TALK|TWITTER|MATRIX)$/;

const THUNDERBIRD: Client = {
  // CardBook runs inside it, and has an editor of its own.
  name: /^(?!.*CardBook).*\b(?:Thunderbird|Betterbird)\//,
  // It knows PREF=1, a birthday with no year and a zone's name only as 4.0 has them. It shows the backslash of `\;`.
  dialect: { version: '4.0', semicolons: 'bare', uriCommas: 'bare', hasPlainPhones: true },
  rewrites: [
    doublesBackslashes,
    prefersFirstEmail,
    dropsUnlessReplaced(DATES, isInWords),
    respells(DATES, withoutTime),
    dropsUnlessReplaced(/^TZ$/, isNoListedZone),
    respells(/^ADR$/, foldedIntoStreet),
    respells(/^ADR$/, linesAsList),
    respells(/^ORG$/, unitsJoinedBy('\\, ')),
    joins('NICKNAME', ','),
  ],
};

const EVOLUTION: Client = {
  name: /\bEvolution\//,
  dialect: { version: '3.0', semicolons: 'escaped', hasPlainPhones: true },
  rewrites: [
    respells(/^(?!(?:N|ADR|ORG|GEO|GENDER)$)/, cutAtBareSemicolon),
    dropsCompanions(/^(?:TEL|EMAIL|X-SIP)$/),
    dropsCompanions(MESSENGERS),
    adds(COMPANIONS),
    dropsPreference(ANY),
    keepsOneType(/^TEL$/, 'work,voice work,fax car home,voice home,fax isdn cell voice fax pager pref'),
    keepsOneType(/^(?:EMAIL|X-SIP)$/, 'work home'),
    dropsTypes(MESSENGERS),
    addsParameters(/^X-EVOLUTION-(?:E164|UI-SLOT)$/),
    dropsParameters(ANY),
    respells(/^ADR$/, firstOfLists),
    respells(/^ADR$/, secondLineAsExtended),
    respells(DATES, withoutTime),
    dropsUnlessReplaced(DATES, isNoWholeDay),
    joins('NICKNAME', ','),
    splitsAtCommas('CATEGORIES'),
    adds(/^X-EVOLUTION-FILE-AS$/, isUsualFiling),
    adds(/^X-MOZILLA-HTML$/, (line, { held }) => textOf(line) === 'FALSE' && !named(held, 'X-MOZILLA-HTML').length),
    adds(/^LABEL$/, isUnneededLabel),
    drops(/^LABEL$/, isStillTrueLabel),
  ],
};

const DAVX5: Client = {
  name: /DAVx|DAVdroid/i,
  // It skips a phone that is a `tel:` URI.
  dialect: { version: '3.0', hasPlainPhones: true },
  rewrites: [
    renames('ANNIVERSARY', asAnniversary),
    renames('RELATED', asRelation),
    renames('X-SIP', asSipAddress),
    respells(/^ADR$/, linesAsList),
    respells(/^N$/, wordsAsLists),
    respells(/^ORG$/, unitsJoinedBy(' / ')),
    respells(DATES, withoutTime),
    joins('NOTE', '\n\n\n'),
    keepsOnlyLast(/^(?:TITLE|ROLE|ORG|NICKNAME|FN|N|BDAY)$/),
    keepsOneAnniversary,
    dropsUnlessReplaced(/^(?:SOURCE|LOGO|SOUND|SORT-STRING|X-ADDRESSBOOKSERVER-KIND)$/),
    dropsUnlessReplaced(DATES, isNoWholeDay),
    adds(/^LABEL$/, isUnneededLabel),
    drops(/^LABEL$/, isStillTrueLabel),
    keepsOneType(/^TEL$/, 'cell,work cell fax,home fax,work fax pager,work pager home work car isdn'),
    keepsOneType(/^(?:EMAIL|ADR|URL|IMPP)$/, 'home work'),
    dropsTypes(/^(?:NICKNAME|ORG|TITLE|ROLE|NOTE)$/),
    dropsRanks,
    dropsPreference(/^(?!(?:TEL|EMAIL)$)/),
    dropsParameters(ANY),
    dropsCompanions(ANY, /^(?!X-ABLABEL$)/),
    dropsCompanions(/^(?:ORG|TITLE|ROLE|NOTE)$/),
    dropsOtherLabel,
    adds(COMPANIONS),
    keepsOnlyFirst(/^PHOTO$/),
    // It leaves out a photo that it could not download.
    dropsUnlessReplaced(/^PHOTO$/, (line, card) => line.blob === undefined && hasOtherEdit(card)),
    replaces(/^PHOTO$/, isFetchedPhoto),
    replaces(/^PHOTO$/, isShrunkPhoto),
    putsFirst(/^X-ABDATE$/, isAnniversary),
    putsFirst(/^IMPP$/, (line) => !isSipAddress(line)),
  ],
};

const SYNCEVOLUTION: Client = {
  name: /SyncEvolution|Synthesis AG/,
  dialect: USUAL_DIALECT,
  rewrites: [
    // Of the standard properties, it keeps these alone.
    drops(/^(?!X-|(?:F?N|NICKNAME|TITLE|ROLE|ORG|TEL|EMAIL|URL|ADR|BDAY|NOTE|PHOTO|CATEGORIES|GEO|IMPP)$)/),
    joins('NICKNAME', ','),
    dropsTypes(/^(?:TEL|EMAIL|ADR)$/, /^(?!(?:home|work|cell|fax|pager|car)$)/i),
    dropsTypes(/^(?!(?:TEL|EMAIL|ADR)$)/),
    dropsPreference(ANY),
    dropsParameters(ANY),
    dropsCompanions(ANY, /^(?!X-ABLABEL$)/),
    adds(/^X-(?:ABADR|APPLE-SUB\w+)$/),
  ],
};

const APPLE: Client = {
  name: /\b(?:iOS|iPadOS|macOS|Mac.OS.X)\/|dataaccessd|AddressBook(?:Core)?\/|\/\/Apple Inc/,
  dialect: USUAL_DIALECT,
  rewrites: [
    replaces(/^FN$/, isRebuiltName),
    setsPreference,
    reformatsNumbers,
    replaces(/^TEL$/, isShortenedNumber),
    joins('NICKNAME', ','),
  ],
};

const CLIENTS = [THUNDERBIRD, EVOLUTION, DAVX5, SYNCEVOLUTION, APPLE];

/** `names` are what a client calls itself, the most telling first. */
export function clientNamed(...names: readonly string[]): Client | undefined {
  return names.flatMap((given) => CLIENTS.find(({ name }) => name.test(given)) ?? [])[0];
}

/** The dialect that a client reads best, in the version that it asks for if it asks for one. */
export function dialectFor(userAgent = '', version?: Version): Dialect {
  const dialect = clientNamed(userAgent)?.dialect ?? USUAL_DIALECT;
  return version === undefined || version === dialect.version ? dialect : { ...dialect, version };
}

export const isUsualDialect = (dialect: Dialect) => dialect === USUAL_DIALECT;
