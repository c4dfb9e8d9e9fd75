import { expect } from 'vitest';
import { FIRST_SERIAL } from './servers.js';

/**
 * What people did, and what must follow from it. It knows nothing of baselines or links: only who added and removed
 * which value where, and what each deleted card showed.
 */
export class Model {
  values = new Map();
  deletions = [];
  /** What has happened since the last sync that nothing disturbed. */
  recent = { values: [], removals: [], deletions: [], edited: new Set(), unsure: new Set() };

  added(person, field, side, range = {}) {
    const value = { serial: FIRST_SERIAL + this.values.size, person, field, side, ...range };
    this.values.set(value.serial, value);
    this.recent.values.push(value);
    this.recent.edited.add(person);
    return value.serial;
  }

  removed(serial, side) {
    const value = this.values.get(serial);
    value.wasRemoved = true;
    this.recent.removals.push({ value, side });
    this.recent.edited.add(value.person);
  }

  /** `saw(value)` says whether the card that was deleted had been told of the value, as far as anyone could see. */
  deleted(person, side, saw) {
    const seen = new Set([...this.values.values()].filter(saw).map(({ serial }) => serial));
    this.deletions.push({ person, seen });
    this.recent.deletions.push({ person, side });
    // What was done to this card since it was last synced may have gone with it.
    for (const value of this.recent.values)
      if (value.person === person && value.side === side) value.mayBeUnseen = true;
    this.unsure(person, side);
  }

  /** A write to this card may be unaccounted for. A removal made around it may come back, which is the safe way to err. */
  unsure(person, side) {
    this.recent.unsure.add(`${side} ${person}`);
  }

  /** Checks what an undisturbed sync left. `book` gives each person's values today and ever; `sides` each side's. */
  check(book, sides, today, wasDisturbed) {
    for (const { value, side } of this.recent.removals) {
      if (!this.recent.unsure.has(`${side} ${value.person}`)) value.mustBeGone = true;
    }
    for (const value of this.values.values()) this.checkValue(value, book.get(value.person), today);
    for (const { person } of this.recent.deletions) {
      const isUncontested = !wasDisturbed && !this.recent.edited.has(person);
      if (isUncontested) expect(book.get(person)?.exists ?? false, `${person} is deleted`).toBe(false);
    }
    for (const [person, { exists, current }] of book) {
      if (!exists)
        expect(
          this.deletions.map((deletion) => deletion.person),
          'someone deleted it',
        ).toContain(person);
      expect(current.filter((serial) => this.values.get(serial).field === 'TITLE').length).toBeLessThan(2);
    }
    for (const side of sides) this.checkSide(side, book);
    this.recent = { values: [], removals: [], deletions: [], edited: new Set(), unsure: new Set() };
  }

  checkValue(value, record, today) {
    const what = `${value.field} ${value.serial} of ${value.person}`;
    const holds = (!value.from || value.from <= today) && (!value.until || today < value.until);
    if (value.mustBeGone || !holds) {
      // Two notes are merged by line, in which a removed line may live on.
      if (value.field !== 'NOTE') expect(record?.current ?? [], `${what} is gone`).not.toContain(value.serial);
    }
    if (value.wasRemoved || value.mayBeUnseen) return;
    expect(record?.ever, `${what} is not lost`).toContain(value.serial);
    if (holds && value.field !== 'TITLE') expect(record.current, `${what} is current`).toContain(value.serial);
    const deletions = this.deletions.filter(({ person }) => person === value.person);
    const beatsEveryDelete =
      holds && !value.from && value.field !== 'TITLE' && deletions.every(({ seen }) => !seen.has(value.serial));
    if (beatsEveryDelete) expect(record.exists, `${what} keeps the contact`).toBe(true);
  }

  checkSide({ name, loses, cards }, book) {
    const living = [...book].filter(([, { exists }]) => exists);
    expect(cards.map(({ person }) => person).sort(), `the people on ${name}`).toEqual(
      living.map(([person]) => person).sort(),
    );
    for (const { person, serials } of cards) {
      const { current } = book.get(person);
      const storable = current.filter((serial) => !loses.includes(this.values.get(serial).field));
      expect(serials, `${name} has all that it can store of ${person}`).toEqual(expect.arrayContaining(storable));
      expect(current, `${name} has nothing else of ${person}`).toEqual(expect.arrayContaining(serials));
    }
  }
}
