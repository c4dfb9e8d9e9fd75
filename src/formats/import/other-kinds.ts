import { TempodexError } from '../../base/errors.js';
import { asBuffer } from '../../vcard/reading/encoding.js';

// Files that people take for their contacts and that we do not read, each with the way to one that we do.

type Kind = readonly [mark: RegExp, name: string, advice: string];

const SAVE_AS = 'Open it in a spreadsheet program, save it as xlsx or CSV, and import that.';
const UNPACK = 'Unpack it, and import the folder or file that comes out.';
const EXPORT = 'Export the contacts from the program that made it, as vCard or CSV, and import that.';
const OUTLOOK = 'In Outlook, export the contacts as a CSV file, and import that.';
const THUNDERBIRD = 'In Thunderbird, export the address book as vCard or LDIF, and import that.';
const COPY = 'Copy the list into a spreadsheet, save it as xlsx or CSV, and import that.';

/** By their first bytes, read as Latin-1. */
const BY_START: readonly Kind[] = [
  [
    /^\xd0\xcf.\xe0\xa1\xb1/,
    'an old Excel workbook (xls), a workbook with a password, or another Office file',
    SAVE_AS,
  ],
  [/^!BDN/, "Outlook's data file (pst or ost)", OUTLOOK],
  [/^SQLite format 3/, 'an SQLite database, such as Thunderbird, Apple Contacts and Android keep', EXPORT],
  [/^\/\/ <!-- <mdb:mork/, "Thunderbird's old address book (mab)", THUNDERBIRD],
  [/^\x9c\xcb\xcb\x8d/, 'a Windows Address Book (wab)', EXPORT],
  [
    /^bplist|<plist\b/,
    'an Apple property list, as in a Contacts archive (abbu)',
    'In Contacts, export a vCard, and import that.',
  ],
  [/^%PDF-/, 'a PDF document', EXPORT],
  [/^\{\\rtf/, 'an RTF document', 'Save it as plain text, and import that.'],
  [/^\p{Cc}\x8b\p{Cc}/u, 'a gzip archive (gz or tgz)', UNPACK],
  [/^7z\xbc\xaf/, 'a 7z archive', UNPACK],
  [/^Rar!/, 'a RAR archive', UNPACK],
  [/^BZh\d1AY|^\xfd7zXZ|^\x28\xb5\x2f\xfd/, 'a bzip2, xz or zstd archive', UNPACK],
  [/^.{257}ustar/s, 'a tar archive', UNPACK],
  [/^(?:\xff\xd8\xff|\x89PNG|GIF8[79]a|.{4}ftyphei)/s, 'a picture', EXPORT],
  [/^\xff\xfe\0\0|^\0\0\xfe\xff/, 'text in UTF-32', 'Save it as UTF-8, and import that.'],
];

/** By their text, where that is no list of contacts. */
const BY_TEXT: readonly Kind[] = [
  [/^\s*BEGIN:VCALENDAR/i, 'a calendar (ics)', EXPORT],
  [/^\s*<.*urn:ietf:params:xml:ns:vcard-4/s, 'an xCard file', EXPORT],
  [
    /^\s*<.*schemas\.microsoft\.com\/Contact/s,
    'a Windows contact file',
    'In the Contacts folder, export it as vCard, and import that.',
  ],
  [
    /^\s*<.*(?:urn:schemas-microsoft-com:office:spreadsheet|opendocument\.spreadsheet)/s,
    'a spreadsheet in XML',
    SAVE_AS,
  ],
  [/^\s*<(?:!doctype html|html|table)/i, 'a web page (HTML)', COPY],
  [/^\s*<\?xml/, 'an XML file', EXPORT],
  [/^\s*[[{].*"@type"\s*:\s*"Card"/s, 'a JSContact file', EXPORT],
  [/^\s*(?:\{\s*"|\[\s*\{)/, 'JSON with no contacts in jCard or V1', EXPORT],
];

/** By the names in a zip archive, one a line. */
const BY_MEMBERS: readonly Kind[] = [
  [/^xl\/workbook\.bin$/m, 'a binary Excel workbook (xlsb)', SAVE_AS],
  [/^word\/document\.xml$/m, 'a Word document (docx)', COPY],
  [/^(?=[\s\S]*^mimetype$)[\s\S]*^content\.xml$/my, 'an OpenDocument file, such as a spreadsheet (ods)', SAVE_AS],
  [/^Index\/Document\.iwa$/m, 'a Numbers or Pages document', 'In Numbers, export it to Excel or CSV, and import that.'],
  [/com\.microsoft\.__Messages|^Categories\.xml$/m, 'an archive of Outlook for Mac (olm)', EXPORT],
];

function refuse(kinds: readonly Kind[], text: string): void {
  const [, name, hint] = kinds.find(([mark]) => text.search(mark) >= 0) ?? [];
  if (name !== undefined)
    throw new TempodexError('invalid-input', `It is ${name}, which tempodex does not read.`, { hint });
}

const SEARCHED = 2048;

export const isOtherBinary = (bytes: Uint8Array) =>
  BY_START.some(([mark]) => mark.test(asBuffer(bytes).toString('latin1', 0, 300)));

export const isOtherText = (text: string) => BY_TEXT.some(([mark]) => mark.test(text.slice(0, SEARCHED)));

/** Throws if the file is of a kind that has a name. */
export function refuseOtherKind(bytes: Uint8Array, text: string): void {
  refuse(BY_START, asBuffer(bytes).toString('latin1', 0, 300));
  refuse(BY_TEXT, text.slice(0, SEARCHED));
}

/** Throws if the zip archive is some program's document. */
export function refuseOtherZip(paths: readonly string[]): void {
  refuse(BY_MEMBERS, paths.join('\n'));
}
