import { displayName } from '../../history/facts/name.js';
import type { Day } from '../../schema/day.js';
import type { FileCard } from '../../sides/files/match.js';
import { detectFormat, isZip, SAMPLE_BYTES, sampleText } from './detect.js';
import { type ContactFile, cardsOf, type ReadContext } from './entries.js';
import { addNotices, type Notices, noContacts, noNotices, noticeOfFailure } from './notices.js';
import { refuseOtherKind } from './other-kinds.js';
import type { FileSource, FolderSource, Source } from './sources.js';

/** The versions of one contact, oldest first. Only a repository has more than one, or tells of a deletion. */
export interface Story {
  readonly versions: readonly FileCard[];
  readonly deletedOn?: Day | undefined;
}

/** Contacts that are known to be different people: those of one file, sheet or repository, or one folder of cards. */
export interface Collection {
  readonly name: string;
  readonly stories: AsyncIterable<Story> | Iterable<Story>;
}

/** A file of such a name is meant to hold contacts, so it is a problem if it does not. */
export const CARD_FILE = /\.(?:vcf|vcard|jcard|ldif)$/i;
const DATA_FILE = /\.(?:csv|tsv|tab|json|ya?ml|xls|ods|numbers|pst|olm|mab|contact|tgz|gz|7z|rar)$/i;
const ZIP_FILE = /\.(?:zip|xls[xm])$/i;

/** A stray NUL is what some exports leave. Many make a file binary. */
const isText = (text: string) => text.trim() !== '' && text.split('\0').length - 1 < text.length / 50;

/** Nothing if it does not show that it holds contacts. Such a file is not read beyond its beginning. */
async function openText(source: FileSource, context: ReadContext, isNamed: boolean): Promise<ContactFile | undefined> {
  const start = await source.start();
  let format = await detectFormat(start, context);
  if (format === undefined && (isNamed || CARD_FILE.test(source.path))) {
    const text = sampleText(start, context);
    refuseOtherKind(start, text);
    // A list with no header that we know is read only if the user named it: in a folder it may be any table.
    if (isNamed && !CARD_FILE.test(source.path) && isText(text)) format = 'csv';
  }
  const isWhole = start.length !== SAMPLE_BYTES;
  return format && { name: source.path, bytes: isWhole ? start : await source.read(), format, folder: source.folder };
}

async function* cardsIn(source: FileSource, context: ReadContext, notices: Notices, isNamed: boolean) {
  const { path } = source;
  try {
    const file = await openText(source, context, isNamed);
    if (file) yield* cardsOf(file, context, notices);
    else if (isNamed || CARD_FILE.test(path)) notices.problems.push(noContacts(path));
    else if (DATA_FILE.test(path)) {
      const message = 'Skipped: no contacts were recognised. Import it by itself to learn more.';
      notices.warnings.push({ file: path, line: null, message });
    }
  } catch (error) {
    notices.problems.push(noticeOfFailure(path, error));
  }
}

async function* storiesOf(cards: AsyncIterable<FileCard>): AsyncGenerator<Story> {
  for await (const card of cards) yield { versions: [card] };
}

/** The files that hold one card each. The others, and other versions of a card that was seen, go to `apart`. */
async function* singlesIn(files: readonly FileSource[], context: ReadContext, notices: Notices, apart: FileSource[]) {
  const seen = new Map<string, string>();
  for (const file of files) {
    if (ZIP_FILE.test(file.path)) {
      apart.push(file);
      continue;
    }
    const own = noNotices();
    const cards: FileCard[] = [];
    for await (const card of cardsIn(file, context, own, false)) {
      cards.push(card);
      if (cards.length > 1) break;
    }
    const [card] = cards;
    const id = card && (card.uid ?? card.handle) && `${card.uid ?? card.handle}\0${displayName(card.items)}`;
    const digest = id ? card.digest : '';
    if (cards.length > 1 || (id && (seen.get(id) ?? digest) !== digest)) {
      apart.push(file);
      continue;
    }
    if (id) seen.set(id, digest);
    addNotices(notices, own);
    if (card) yield { versions: [card] };
  }
}

async function* collectionsInFolder(folder: FolderSource, context: ReadContext, notices: Notices) {
  const { files, folders } = folder.list();
  const apart: FileSource[] = [];
  yield { name: folder.name, stories: singlesIn(files, context, notices, apart) };
  for (const source of [...apart, ...folders]) yield* collectionsOf(source, context, notices, false);
}

async function* collectionsInFile(file: FileSource, context: ReadContext, notices: Notices, isNamed: boolean) {
  const { name } = file;
  if (!isZip(await file.start())) {
    yield { name, stories: storiesOf(cardsIn(file, context, notices, isNamed)) };
    return;
  }
  const opened = await (await import('./archive.js')).openZip(file, notices);
  if ('list' in opened) {
    yield* collectionsInFolder(opened, context, notices);
    return;
  }
  for (const sheet of opened) {
    const isOptional = opened.length > 1 || !isNamed;
    yield {
      name,
      stories: storiesOf(cardsOf({ name: file.path, format: 'sheet', sheet, isOptional }, context, notices)),
    };
  }
}

/**
 * Each collection has to be read to its end before the next is asked for. `isNamed` is false for what was only found in
 * a folder or an archive.
 */
export async function* collectionsOf(
  source: Source,
  context: ReadContext,
  notices: Notices,
  isNamed = true,
): AsyncGenerator<Collection> {
  try {
    if ('list' in source) yield* collectionsInFolder(source, context, notices);
    else yield* collectionsInFile(source, context, notices, isNamed);
  } catch (error) {
    notices.problems.push(noticeOfFailure(source.path, error));
  }
}
