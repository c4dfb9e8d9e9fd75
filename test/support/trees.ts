import { findWho } from '../../src/books/search/search.js';
import { Tree } from '../../src/books/tree/tree.js';
import { contentsOf } from '../../src/history/cards/from-card.js';
import { describe } from '../../src/history/facts/describe.js';
import { importMatched } from '../../src/sides/files/import.js';
import { fileCardOf, matchCard } from '../../src/sides/files/match.js';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { readCards } from '../../src/vcard/reading/read.js';
import { MemoryDisk } from './memory-disk.js';

/** A 3.0 card. Its UID is made from the name unless `lines` has one; `UID:` alone leaves it out. */
export function vcard(name, ...lines) {
  const [given, ...family] = name.split(' ');
  const has = (property) => lines.some((line) => line.startsWith(`${property}:`));
  const head = [
    !has('VERSION') && 'VERSION:3.0',
    !has('UID') && `UID:${name.toLowerCase().replace(/\W+/g, '-')}`,
    `FN:${name}`,
    !has('N') && `N:${family.join(' ')};${given};;;`,
  ];
  return ['BEGIN:VCARD', ...head.filter(Boolean), ...lines.filter((line) => line !== 'UID:'), 'END:VCARD', ''].join(
    '\r\n',
  );
}

export const contentsIn = (text) => Array.from(readCards(text), ({ card }) => contentsOf(card));

/** A tree on the real store in memory. Its clock starts on 2025-06-15, and moves by `clock.set` and `clock.skipDays`. */
export function memoryTree(settings = {}, disk = new MemoryDisk()) {
  let time = Date.parse('2025-06-15T12:00:00Z');
  const clock = {
    set(day) {
      time = Date.parse(`${day}T12:00:00Z`);
    },
    skipDays(days) {
      time += days * 86_400_000;
    },
  };
  const tree = new Tree(new LowdbStore(disk), { timeZone: 'UTC', clock: () => new Date(time), ...settings });
  return { tree, clock, disk };
}

/** Imports cards as one file, and gives each one's outcome. */
export function load(tree, text, { book = 'shared', date = undefined, name = 'contacts.vcf' } = {}) {
  return tree.write({ kind: 'import' }, async (writer) => {
    const origin = { name, book, date, taken: new Set() };
    const outcomes = [];
    for (const contents of contentsIn(text)) {
      const card = fileCardOf(contents);
      outcomes.push((await importMatched(writer, origin, card, await matchCard(writer, origin, card))).outcome);
    }
    return outcomes;
  });
}

export const recordOf = (tree, who) => tree.read((reader) => findWho(reader, who));

/** A field's history, sorted, as `value from..until`. */
export function spansOf({ facts }, field) {
  const spans = facts.filter((fact) => describe(fact).field === field);
  return spans.map((fact) => `${describe(fact).value} ${fact.from?.day ?? ''}..${fact.until?.day ?? ''}`).sort();
}
