import { FIRST_SERIAL, valuesOf } from '../cards.js';
import { claim } from './claims.js';
import { Forms } from './forms.js';

// What people did, and what must follow from it. The model knows nothing of baselines, links or facts. It is shown each
// card before and after a person's edit, and is told of accidents.
//
// A value `isThere` or not, and a person `exists` or not. Where the promises allow both, it `isInDoubt`: the next check
// takes the outcome as it finds it, and from then on only a person may change it.

/** What has happened since the last checked sync. */
class Recent {
  /** Each has a `side` and a `person`, and the `values` that it added or removed. */
  edits = [];
  /** Each has a `side` and a `person`, and the serials that the card had `seen`. */
  deletions = [];
  /** Cards, as `side` and `person`, to which a write of ours may be unaccounted for. */
  unsure = [];
  /** Cards that were put back in a state that we can know for an old one, and the `values` in which they differ. */
  rollbacks = [];
  /** Sides that are at a new address. */
  readdressed = new Set();
  /** Those of them whose cards have new UIDs. */
  renamed = new Set();
  /** Cards, as `SERVER HREF`, whose fetch has failed. */
  cutOff = new Set();
  hasRestoredServer = false;
  /** The check since which an installation has forgotten everything. */
  forgottenSince = Number.POSITIVE_INFINITY;
  hasClockChanged = false;
  hasUncheckedSync = false;
  hasVanishedCreate = false;
  hasMoveUnderWay = false;
}

export class Model {
  people = [];
  values = new Map();
  recent = new Recent();
  checks = 0;
  /** Another installation writes to the servers, so that we cannot tell its writes from people's. */
  hasOtherWriter = false;
  /** The aspects of form that no side need keep. */
  garbledForAll = [];

  newPerson(name, book, birthday) {
    const person = { id: this.people.length, name, book, birthday, exists: true, isInDoubt: false, values: [] };
    this.people.push(person);
    return person;
  }

  /** A value that nobody has entered yet. */
  newValue(person, field, more = {}) {
    const value = { serial: FIRST_SERIAL + this.values.size, person, field, isThere: false, isInDoubt: false, ...more };
    this.values.set(value.serial, value);
    person.values.push(value);
    return value.serial;
  }

  valuesFor(serials) {
    return serials.map((serial) => this.values.get(serial));
  }

  /** Whose card this is. Everybody has one value that nobody removes, so every card says. */
  personOn({ serials, lines }) {
    const [person, ...others] = new Set(this.valuesFor(serials).map((value) => value.person));
    claim(person && others.length === 0, 'a card is about one person', () => lines.join(' '));
    return person;
  }

  /** The values that one card has and the other has not. */
  difference(some, others) {
    const serials = new Set([...some.serials, ...others.serials]);
    return this.valuesFor([...serials].filter((one) => some.serials.includes(one) !== others.serials.includes(one)));
  }

  doubt(values) {
    for (const value of values) value.isInDoubt = true;
  }

  created(side, card) {
    const person = this.personOn(card);
    const values = this.valuesFor(card.serials);
    for (const value of values) Object.assign(value, { isThere: true, wasEntered: true });
    if (person.forms) person.forms.isOpen = true;
    else person.forms = new Forms(card);
    this.recent.edits.push({ side, person, values, isCreation: true });
  }

  edited(side, before, after) {
    const person = this.personOn(before);
    const values = this.difference(before, after);
    this.touchCard(side, person);
    for (const value of values) {
      if (after.serials.includes(value.serial)) this.added(value, before);
      else this.removed(side, value);
    }
    // Two versions of one address share a part, so their serials do not say which of them was meant.
    if (valuesOf(before, 'ADR').length > 2) this.doubt(values.filter(({ field }) => field === 'ADR'));
    person.forms.edited(side, before, after);
    // The other installation may first meet the cards as they now differ, and then no form is anybody's choice.
    if (this.hasOtherWriter && person.changedAtCheck === undefined) person.forms.isOpen = true;
    this.recent.edits.push({ side, person, values });
    if (this.recent.readdressed.has(side)) this.editedAtNewAddress(side, after);
    // An edit beats a delete, even a late one.
    if (!person.exists) person.isInDoubt = true;
  }

  /** With no REV to tell by, a card under a new UID may be another account's, and one as it once was an old export. */
  editedAtNewAddress(side, card) {
    const person = this.personOn(card);
    const earlier = [...side.readings.values()].filter(({ lines }) => lines !== card.lines || card.isRepeated);
    const hasNewRev = card.rev !== undefined && earlier.every(({ rev }) => rev !== card.rev);
    const mayBeOld = !hasNewRev && earlier.some((other) => this.difference(card, other).length === 0);
    const mayBeAnother = card.rev === undefined && this.recent.renamed.has(side);
    const values = this.valuesEditedOn(side, person);
    if (mayBeOld || mayBeAnother) this.mistake({ side, person, values });
    // The move itself may have dropped an uncommon line.
    const dropped = values.filter(({ field, isThere }) => !isThere && ['URL', 'CATEGORIES', 'X-SHOE'].includes(field));
    if (side.address > 0) this.doubt(dropped);
  }

  valuesEditedOn(side, person) {
    return this.recent.edits
      .filter((edit) => edit.side === side && edit.person === person)
      .flatMap(({ values }) => values);
  }

  /** The side is at a new address, or was added again. `isRenamed` says that its cards have new UIDs. */
  readdressed(side, isRenamed) {
    this.recent.readdressed.add(side);
    if (isRenamed) this.recent.renamed.add(side);
    for (const card of side.cards()) {
      const person = this.personOn(card);
      if (this.recent.edits.some((edit) => edit.side === side && edit.person === person))
        this.editedAtNewAddress(side, card);
    }
  }

  added(value, card) {
    const isRival = (other) => other.field === value.field && other.isThere && !card.serials.includes(other.serial);
    const rivals = value.field === 'TITLE' ? value.person.values.filter(isRival) : [];
    if (rivals.length > 0) this.doubt([value, ...rivals]);
    Object.assign(value, { isThere: true, wasEntered: true });
  }

  removed(side, value) {
    // Two sides have changed the same part of an address.
    if (value.field === 'ADR' && !value.isThere) value.isInDoubt = true;
    const isNew = this.recent.edits.some(({ values }) => values.includes(value));
    // Where it was added, it may be gone again before any sync.
    if (isNew && side.isServer) value.mayBeUnseen = true;
    // The other installation may yet bring the value from where it was added, never having seen it here.
    if (isNew && (this.hasOtherWriter || value.wasRemoved)) value.isInDoubt = true;
    Object.assign(value, { isThere: false, wasRemoved: true });
  }

  deleted(side, card, seen = card.serials) {
    const person = this.personOn(card);
    this.touchCard(side, person);
    this.loseEdits(side, person);
    const isMergedAway = !card.serials.includes(person.anchor);
    if (!isMergedAway) this.recent.deletions.push({ side, person, seen });
  }

  merged(side, survivor, other) {
    const { recent } = this;
    for (const value of other.values) value.person = survivor;
    survivor.values.push(...other.values.splice(0));
    for (const event of [...recent.edits, ...recent.unsure, ...recent.rollbacks])
      if (event.person === other) event.person = survivor;
    recent.deletions = recent.deletions.filter(({ person }) => person !== other);
    this.people = this.people.map((person) => (person === other ? undefined : person));
    this.doubt(survivor.values.filter(({ field, isThere }) => field === 'TITLE' && isThere));
    survivor.records = (survivor.records ?? 1) + (other.records ?? 1);
    survivor.birthday = undefined;
    survivor.forms.isOpen = true;
    recent.edits.push({ side, person: survivor, values: [] });
  }

  /** The card takes with it all that was done to it. */
  moved(person, from, to) {
    const { edits, unsure } = this.recent;
    person.book = to.book;
    for (const event of [...edits, ...unsure]) if (event.person === person && event.side === from) event.side = to;
    edits.push({ side: to, person, values: [], isMove: true });
  }

  /** What was done on a side since the last check, to one person or to all, may have gone before any sync saw it. */
  loseEdits(side, only?) {
    for (const edit of this.recent.edits) {
      if (edit.side !== side || (only && edit.person !== only)) continue;
      for (const value of edit.values) Object.assign(value, { isInDoubt: true, mayBeUnseen: true });
      edit.person.forms.isOpen = true;
      if (edit.isMove) edit.person.book = undefined;
      if (edit.isCreation) edit.person.isInDoubt = true;
    }
    for (const { person } of only ? [] : this.recent.deletions.filter((deletion) => deletion.side === side))
      person.isInDoubt = true;
  }

  /** A card that was rolled back and then edited is in no state that it had before, and may pass for a person's work. */
  touchCard(side, person) {
    for (const rollback of this.recent.rollbacks)
      if (rollback.side === side && rollback.person === person) this.mistake(rollback);
  }

  /** A rollback may be taken for an edit. */
  mistake(rollback) {
    const { side, person, values } = rollback;
    rollback.mayBeMistaken = true;
    this.doubt(values);
    person.forms.isOpen = true;
    if (!person.exists) person.isInDoubt = true;
    this.recent.edits.push({ side, person, values: [] });
  }

  /** An installation is back at an earlier moment. `sides` are those whose edits only it had. */
  forgot(sides, check) {
    for (const side of sides) this.loseEdits(side);
    for (const rollback of this.recent.rollbacks) this.mistake(rollback);
    for (const value of this.values.values()) {
      value.mayBeUnseen = true;
      if (value.range) value.range.isUnknown = true;
    }
    for (const edit of this.recent.edits) edit.mayBeForgotten = this.recent.hasUncheckedSync;
    this.recent.forgottenSince = Math.min(this.recent.forgottenSince, check);
  }

  /** A person has answered the guard with "put it all back", which also takes back meant removals and returns. */
  restoredMissing() {
    for (const { values } of this.recent.edits) this.doubt(values.filter(({ wasRemoved }) => wasRemoved));
    for (const { person } of this.recent.deletions) person.isInDoubt = true;
  }

  startAfresh() {
    const { edits, deletions, rollbacks } = this.recent;
    for (const { person, values = [] } of [...edits, ...deletions, ...rollbacks])
      for (const changed of [person, ...values]) changed.changedAtCheck = this.checks;
    this.checks++;
    this.recent = new Recent();
  }
}
