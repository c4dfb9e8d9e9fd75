import { batchesOf } from '../../base/batches.js';
import { loadBlobs } from '../../books/records/blobs.js';
import type { ContactRecord } from '../../books/records/record.js';
import { isGroupRecord } from '../../books/records/record.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import { cardOf, validLinesOf } from '../../history/cards/to-card.js';
import { holdsOn } from '../../history/facts/fact.js';
import { nameOf } from '../../history/facts/key.js';
import { isMark } from '../../history/facts/traits.js';
import { contactOn } from '../../history/v1/to-contact.js';
import type { Contact } from '../../schema/contact.js';
import type { Day } from '../../schema/day.js';
import { type Range, validAt } from '../../schema/temporal.js';
import type { Card, Version } from '../../vcard/card.js';
import { writeCard } from '../../vcard/write.js';
import { v1KeyOf } from '../v1/difference.js';
import { fileNamer, type OutputFile } from './output.js';
import { type Exported, exporterFor, type Selected, type Selection, selectRecords } from './selection.js';

/** An export that has been chosen at one moment. It is turned into text as it is read, without the store's lock. */
type Rendering = { readonly contacts: number; readonly leftOut: ReadonlyMap<string, number> } & (
  | { readonly text: AsyncIterable<string> }
  | { readonly files: AsyncIterable<OutputFile>; readonly ending: string }
);

export type Render = (tree: Tree, selection: Selection) => Promise<Rendering>;

/** So many cards, with their photos, are in memory at a time. */
const BATCH = 100;

/** The cards wait as JSON, which takes a fraction of the memory that their objects do. */
function selectCards(tree: Tree, selection: Selection): Promise<Selected<string>[]> {
  return tree.snapshot(async (reader) => {
    const exportedOf = await exporterFor(reader, selection);
    return selectRecords(reader, selection, async (record) => JSON.stringify(await exportedOf(record)));
  });
}

async function* cardsOf(tree: Tree, selected: readonly Selected<string>[], version: Version, write = writeCard) {
  for (const batch of batchesOf(selected, BATCH)) {
    const drafts = batch.map(({ draft, uid }): Exported => ({ ...JSON.parse(draft), uid }));
    const inline = drafts.flatMap(({ items }) => items.filter(({ blob }) => blob));
    const blobs = inline.length > 0 ? await tree.read((reader) => loadBlobs(reader, inline)) : new Map();
    yield drafts.map((draft) => ({
      uid: draft.uid,
      text: write({ version, properties: validLinesOf(draft.items, { ...draft, version }, blobs) }),
    }));
  }
}

export function vcards(version: Version): Render {
  return async (tree, selection) => {
    const selected = await selectCards(tree, selection);
    async function* text() {
      for await (const cards of cardsOf(tree, selected, version)) yield cards.map((card) => card.text).join('');
    }
    return { contacts: selected.length, leftOut: new Map(), text: text() };
  };
}

export const jcard: Render = async (tree, selection) => {
  const selected = await selectCards(tree, selection);
  const { writeJcard } = await import('../jcard/write.js');
  async function* text() {
    let separator = '[\n';
    for await (const cards of cardsOf(tree, selected, '4.0', writeJcard)) {
      yield separator + cards.map((card) => card.text).join(',\n');
      separator = ',\n';
    }
    yield selected.length > 0 ? '\n]\n' : '[]\n';
  }
  return { contacts: selected.length, leftOut: new Map(), text: text() };
};

export const vdir: Render = async (tree, selection) => {
  const selected = await selectCards(tree, selection);
  async function* files() {
    const nameFor = fileNamer();
    for await (const cards of cardsOf(tree, selected, '3.0'))
      for (const { uid, text } of cards) yield { path: `${nameFor(uid)}.vcf`, content: text };
  }
  return { contacts: selected.length, leftOut: new Map(), files: files(), ending: '.vcf' };
};

export function csv(writer: 'writeGoogleCsv' | 'writeOutlookCsv'): Render {
  return async (tree, selection) => {
    const selected = await selectCards(tree, selection);
    function* cards(): Generator<Card> {
      for (const { draft } of selected) {
        const exported: Exported = JSON.parse(draft);
        // No column holds a photo's data, so the writer only has to know that there is one.
        const blobs = new Map(exported.items.flatMap(({ blob }) => (blob ? [[blob, new Uint8Array(1)]] : [])));
        yield cardOf(exported.items, { ...exported, version: '3.0' }, blobs);
      }
    }
    const { text, leftOut } = (await import('../csv/write.js'))[writer](cards());
    async function* chunks() {
      yield text;
    }
    return { contacts: selected.length - (leftOut.get('group card') ?? 0), leftOut, text: chunks() };
  };
}

export const ics: Render = async (tree, selection) => {
  const { birthdayCalendar } = await import('../calendar/birthdays.js');
  const { text, contacts, leftOut } = await tree.snapshot((reader) => birthdayCalendar(reader, selection));
  async function* chunks() {
    yield text;
  }
  return { contacts, leftOut, text: chunks() };
};

function entriesOn(contact: Contact, day: Day): Contact {
  const holds = ({ range }: { readonly range?: Range | undefined }) => validAt(range, day);
  const { emails, organizations, urls, services } = contact;
  return {
    ...contact,
    emails: emails.filter(holds),
    organizations: organizations.filter(holds),
    urls: urls.filter(holds),
    services: services.filter(holds),
  };
}

async function selectContacts(tree: Tree, selection: Selection, holdsPhotos: boolean) {
  const leftOut = new Map<string, number>();
  const leaveOut = (what: string) => void leftOut.set(what, (leftOut.get(what) ?? 0) + 1);
  const draftOf = ({ today }: Reader, record: ContactRecord) => {
    const { at } = selection;
    if (isGroupRecord(record)) return record.isDerived ? undefined : leaveOut('group card');
    const { facts } = record;
    const shown = facts.filter((fact) => selection.history || holdsOn(fact, at ?? today));
    for (const fact of shown) {
      const isHeld = fact.blob ? holdsPhotos && fact.property.name === 'PHOTO' : v1KeyOf(fact) !== undefined;
      if (!isHeld && !isMark(fact.property.name)) leaveOut(nameOf(fact));
    }
    if (selection.history && record.effective.until) leaveOut('date of deletion');
    const contact = at ? entriesOn(contactOn(record, at), at) : contactOn(record, today);
    return { contact, photo: facts.find(({ blob }) => blob && contact.thumbnail === `blobs/${blob}`) };
  };
  const selected = await tree.snapshot((reader) =>
    selectRecords(reader, selection, async (record) => draftOf(reader, record)),
  );
  return { drafts: selected.map(({ draft }) => draft), leftOut };
}

export const v1: Render = async (tree, selection) => {
  const { drafts, leftOut } = await selectContacts(tree, selection, false);
  const indented = (contact: Contact) => `\n${JSON.stringify(contact, null, 2)}`.replaceAll('\n', '\n  ');
  async function* text() {
    let separator = '[';
    for (const batch of batchesOf(drafts, BATCH)) {
      yield separator + batch.map(({ contact }) => indented(contact)).join();
      separator = ',';
    }
    yield drafts.length > 0 ? '\n]\n' : '[]\n';
  }
  return { contacts: drafts.length, leftOut, text: text() };
};

export const sortal: Render = async (tree, selection) => {
  const { drafts, leftOut } = await selectContacts(tree, selection, true);
  const { writeYaml } = await import('../v1/yaml.js');
  async function* files() {
    const nameFor = fileNamer();
    for (const batch of batchesOf(drafts, BATCH)) {
      const photos = batch.flatMap(({ photo }) => photo ?? []);
      const blobs = photos.length > 0 ? await tree.read((reader) => loadBlobs(reader, photos)) : [];
      for (const [name, content] of blobs) yield { path: `blobs/${name}`, content };
      for (const { contact } of batch) yield { path: `${nameFor(contact.handle)}.yaml`, content: writeYaml(contact) };
    }
  }
  return { contacts: drafts.length, leftOut, files: files(), ending: '.yaml' };
};
