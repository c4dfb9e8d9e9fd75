import { amendRecord, deleteRecord } from '../../../src/books/records/change.js';
import { mergeRecords } from '../../../src/books/records/merge.js';
import { addDays } from '../../../src/schema/day.js';
import { contentsIn } from '../../support/trees.js';
import { FIELDS, readCard, textOf } from '../cards.js';
import { pick } from '../random.js';

// What people do with an installation's own commands.

/** Runs a command on one living contact. `work` is also given the others. */
function command({ model }, home, step, work) {
  return home.tree.write({ kind: 'edit' }, async (writer) => {
    const living = (await home.contactsIn(writer)).filter(({ exists }) => exists);
    living.sort((a, b) => model.personOn(a).id - model.personOn(b).id);
    const contact = pick(living, step.person);
    if (contact) await work(writer, contact, living.toSpliced(living.indexOf(contact), 1));
  });
}

/** Adds an email. With a `bound`, it is stated to begin or end in some days. */
export function addHere(world, step) {
  const { model } = world;
  const home = pick(world.homes, step.home);
  return command(world, home, step, async (writer, contact) => {
    const dates = step.bound && { [step.bound]: addDays(writer.today, step.days) };
    const line = FIELDS.EMAIL(model.newValue(model.personOn(contact), 'EMAIL', dates && { range: { ...dates, home } }));
    const [{ items }] = contentsIn(textOf([line]));
    await amendRecord(writer, contact.record, { add: [{ ...items.at(-1), ...dates }] }, 'edit');
    model.edited(home, contact, readCard([...contact.lines, line]));
  });
}

export function removeHere(world, step) {
  const { model } = world;
  const home = pick(world.homes, step.home);
  return command(world, home, step, async (writer, contact) => {
    const removable = contact.values.filter(({ serial }) => !model.values.get(serial).isAnchor);
    const value = pick(removable, step.value);
    if (!value) return;
    await amendRecord(writer, contact.record, { remove: [contact.items[value.line]] }, 'edit');
    model.edited(home, contact, readCard(contact.lines.toSpliced(value.line, 1)));
  });
}

export function deleteHere(world, step) {
  const home = pick(world.homes, step.home);
  return command(world, home, step, async (writer, contact) => {
    await deleteRecord(writer, contact.record, 'edit');
    world.model.deleted(home, contact);
  });
}

/** Two contacts of one book turn out to be one person. */
export function merge(world, step) {
  const { model } = world;
  const [home] = world.homes;
  return command(world, home, step, async (writer, contact, others) => {
    const survivor = model.personOn(contact);
    const neighbours = others.filter((other) => model.personOn(other).book === survivor.book);
    const other = pick(neighbours, step.other);
    if (!other) return;
    await mergeRecords(writer, contact.record, other.record);
    model.merged(home, survivor, model.personOn(other));
    // The model cannot part two people again, as a backup from before would.
    home.backups = [];
  });
}
