import { addressLine, FIELDS, fieldOf, SPELLINGS, stamped, valuesOf } from '../cards.js';
import { pick } from '../random.js';
import { addHere } from './commands.js';
import { settle } from './syncs.js';

// What people do to a card on a server or a device. Each change gives the card's new lines, or nothing if it cannot be
// made to this card.

const removable = ({ model, card }, { only }) =>
  card.values.filter(({ serial, field }) => !model.values.get(serial).isAnchor && field === (only ?? field));
const formedField = (step) => pick(Object.keys(SPELLINGS), step.value);

function withValue({ lines }, field, serial) {
  const line = FIELDS[field](serial);
  const index = lines.findIndex((other) => fieldOf(other) === field);
  if (index < 0 || (field !== 'TITLE' && field !== 'NOTE')) return [...lines, line];
  return lines.with(index, field === 'TITLE' ? line : `${lines[index]}\\n${line.slice('NOTE:'.length)}`);
}

const CHANGES = {
  add({ model, side, person, card }, { field }) {
    return side.loses.includes(field) ? undefined : withValue(card, field, model.newValue(person, field));
  },

  /** Enters again a value that went some time ago. That is an edit, however much it looks like a rollback. */
  addAgain({ model, side, person, card }, step) {
    const isLongGone = (value) =>
      value.wasRemoved &&
      !(value.isThere || value.isInDoubt || value.range || card.serials.includes(value.serial)) &&
      !model.recent.edits.some(({ values }) => values.includes(value));
    const canEnter = ({ field }) => field in FIELDS && !side.loses.includes(field);
    const value = pick(person.values.filter(isLongGone).filter(canEnter), step.value);
    return value && withValue(card, value.field, value.serial);
  },

  /** Of a note, it removes one line. */
  remove(target, step) {
    const { lines } = target.card;
    const value = pick(removable(target, step), step.value);
    if (!value) return undefined;
    const rows = value.field === 'NOTE' ? value.text.split('\\n').filter((row) => !row.includes(value.serial)) : [];
    return rows.length > 0 ? lines.with(value.line, `NOTE:${rows.join('\\n')}`) : lines.toSpliced(value.line, 1);
  },

  clearNote({ card }) {
    const [note] = valuesOf(card, 'NOTE');
    return note && card.lines.toSpliced(note.line, 1);
  },

  /** Corrects a value, a line of the note, or a part of the address. */
  correct(target, step) {
    const { model, person, card } = target;
    // A URL that the server has cut would be corrected to one that is cut.
    const isWhole = ({ field, text }) => field !== 'URL' || text.endsWith(',whole');
    const value = pick(removable(target, step).filter(isWhole), step.value);
    if (!value) return undefined;
    return card.lines.with(
      value.line,
      card.lines[value.line].replace(value.serial, model.newValue(person, value.field)),
    );
  },

  reorder({ side, card }, step) {
    const values = valuesOf(card, formedField(step));
    if (values.length < 2 || side.garbles.includes('order')) return undefined;
    const [first, last] = [values[0].line, values.at(-1).line];
    return card.lines.toSpliced(last, 1).toSpliced(first, 0, card.lines[last]);
  },

  respell({ side, card }, step) {
    const value = pick(valuesOf(card, formedField(step)), step.value >> 1);
    if (!value || side.garbles.includes('spelling')) return undefined;
    const spellings = SPELLINGS[value.field](value.serial);
    const spelling = pick(spellings, spellings.indexOf(value.text) + 1);
    return card.lines.with(value.line, card.lines[value.line].replace(value.text, spelling));
  },

  prefer({ side, card }, step) {
    const field = formedField(step);
    const others = valuesOf(card, field).filter(({ isPreferred }) => !isPreferred);
    const value = pick(others, step.value >> 1);
    if (!value || side.garbles.includes('preference')) return undefined;
    const plain = (line) => line.replace(/;TYPE=pref(?=[;:])|,pref|pref,/i, '');
    const lines = card.lines.map((line) => (fieldOf(line) === field ? plain(line) : line));
    return lines.with(value.line, lines[value.line].replace(':', ';TYPE=pref:'));
  },
};

function targetOf({ model, sides }, step) {
  const side = pick(sides, step.side);
  const cards = side.cards().sort((a, b) => model.personOn(a).id - model.personOn(b).id);
  const card = pick(cards, step.person);
  return card && { model, side, card, person: model.personOn(card) };
}

export async function edit(world, step) {
  const target = targetOf(world, step);
  const changed = target && CHANGES[step.change](target, step);
  if (changed) await saveEdit(world, target, changed, step);
}

/** Nobody removes several values that have just come, and nothing else, in an edit that adds one. */
function isToldByLines({ missed = [], ...card }, saved) {
  const onlyAdds = ({ lines }) => card.lines.every((line) => line.startsWith('REV:') || lines.includes(line));
  const newEmailsIn = (other) => valuesOf(other, 'EMAIL').length - valuesOf(card, 'EMAIL').length;
  return missed.length > 0 && [...missed, saved].every(onlyAdds) && newEmailsIn(missed.at(-1)) >= 2;
}

async function saveEdit(world, { model, side, card, person }, changed, step) {
  const lines = stamped(changed, step.stamp, world.time);
  const saved = await side.save(card, lines, step);
  if (!saved) return;
  model.edited(side, card, saved);

  // With no REV of its own to tell by, a device's card may be taken for an edit of one that never reached it.
  const isToldByRev = step.stamp === 'same' && card.rev !== undefined;
  for (const missed of isToldByRev || isToldByLines(card, saved) ? [] : (card.missed ?? [])) {
    model.doubt(model.difference(card, missed));
    person.forms.isOpen = true;
  }
}

/** Two sides change the same field of one person between two syncs. */
export async function editAtOnce(world, { changes, field, ...step }) {
  const target = targetOf(world, step);
  if (!target) return;
  const { model, card, person } = target;
  if (valuesOf(card, field).length === 0 && !person.values.some((value) => value.field === field && value.isThere)) {
    if (field !== 'ADR') await edit(world, { ...step, change: 'add', field });
    else {
      const line = addressLine(model.newValue(person, field), model.newValue(person, field));
      await saveEdit(world, target, [...card.lines, line], step);
    }
    await settle(world);
    world.isSettled = false;
  }
  for (const [offset, change] of changes.entries()) {
    world.tick();
    await edit(world, { ...step, side: step.side + offset, value: step.value + offset, change, field, only: field });
  }
}

/** A contact gains emails one by one, a device hears of none of them, and then it edits its own copy. */
export async function editAfterLostReplies(world, { count, ...step }) {
  const device = pick(world.devices, step.device);
  await device.refresh(false);
  for (let lost = 0; lost < count; lost++) {
    world.tick();
    await addHere(world, { home: 0, person: step.person });
    await device.refresh(true);
  }
  world.tick();
  await edit(world, { ...step, side: world.sides.indexOf(device), change: 'add' });
}

export async function deleteCard(world, step) {
  const target = targetOf(world, step);
  if (!target || !(await target.side.delete(target.card))) return;
  const { model, side, card } = target;
  // A deletion does not say which version it means, so a device counts as having seen all that it was sent.
  const seen = [card, ...(card.missed ?? [])].flatMap(({ serials }) => serials);
  model.deleted(side, card, seen);
}
