import { addressLine, FIELDS, fieldOf, readCard, stamped } from '../cards.js';
import { pick } from '../random.js';
import { BOOK } from '../world/world.js';
import { settle } from './syncs.js';

const LANDLINE = 'TEL;TYPE=HOME:+441134960001';
const MOST_SERVERS = 5;

/** A new person, and the lines of their card. The first value is their anchor, which nobody removes. */
function newPerson({ model }, side, { anchor, fields, name = `Person Number${model.people.length}`, hasBirthday }) {
  const birthday = hasBirthday ? `${1930 + model.people.length}-04-${10 + (model.people.length % 19)}` : undefined;
  const person = model.newPerson(name, side.book ?? BOOK, birthday);
  person.anchor = model.newValue(person, anchor, { isAnchor: true });
  const lineFor = (field) => {
    const serial = model.newValue(person, field);
    return field === 'ADR' ? addressLine(serial, model.newValue(person, field)) : FIELDS[field](serial);
  };
  const storable = [...new Set(fields)].filter((field) => !side.loses.includes(field));
  const [given, family] = name.split(' ');
  return [
    `UID:person-${person.id}`,
    `FN:${name}`,
    `N:${family};${given};;;`,
    FIELDS[anchor](person.anchor),
    ...storable.map(lineFor),
    ...(birthday ? [`BDAY:${birthday}`] : []),
  ];
}

async function enter(world, side, lines, stamp) {
  await side.save({}, stamped(lines, stamp, world.time));
  const card = readCard(lines);
  world.model.created(side, card);
  if (side.garbles.length > 0) world.model.personOn(card).forms.isOpen = true;
}

export async function create(world, step) {
  const side = pick(world.sides, step.side);
  await enter(world, side, newPerson(world, side, step), step.stamp);
}

/** Somebody of the name and landline that others have too, and with another birthday. */
export async function createNamesake(world, step) {
  const side = pick(world.sides, step.side);
  const lines = newPerson(world, side, { ...step, name: 'Omar Lind', hasBirthday: true });
  await enter(world, side, [...lines, LANDLINE], step.stamp);
}

/** A father and son with one name, one landline and no birthdays, whom two servers hold under different UIDs. */
export async function createFamily(world, step) {
  await settle(world);
  const [first, second] = world.mirrors;
  const name = `Family Number${world.model.people.length}`;
  const cards = [0, 1].map(() => [...newPerson(world, first, { anchor: 'EMAIL', fields: [], name }), LANDLINE]);
  for (const lines of cards) await enter(world, first, lines, step.stamp);
  for (const [uid, ...lines] of step.isReversed ? cards.toReversed() : cards) {
    const own = FIELDS.TEL(world.model.newValue(world.model.personOn(readCard(lines)), 'TEL'));
    await enter(world, second, [`${uid}-elsewhere`, ...lines, own], step.stamp);
  }
  world.isSettled = false;
  await settle(world);
}

/** The ways in which another account's card of the same person differs. */
export const VARIATIONS = {
  uid: (lines) => lines.map((line) => line.replace(/^UID:.*/, '$&-joined')),
  name: (lines) => lines.map((line) => line.replace(/^FN:(\w+) (\w+)$/, 'FN:$2\\, $1')),
  national: (lines) => lines.map((line) => line.replace(/^(TEL.*:)\+44[ -]?/, '$10')),
  yearless: (lines) => lines.map((line) => line.replace(/^BDAY:\d{4}-(\d\d)-(\d\d)/, 'BDAY:--$1$2')),
  order: (lines) => lines.toReversed(),
  fewer: (lines) => lines.filter((line) => !/^(?:URL|NOTE|ADR|TITLE)/.test(line)),
};

/** Another server is added, which already holds some of our people in its own way, each with a value that we lack. */
export async function joinServer(world, step) {
  if (world.servers.length >= MOST_SERVERS) return;
  await settle(world);
  const { model } = world;
  const known = world.servers[0].cards().filter((_, index) => (step.people >> index) & 1);
  const server = world.addServer(step.kind);
  for (const card of known) {
    const person = model.personOn(card);
    const storable = card.lines.filter((line) => !server.loses.includes(fieldOf(line)));
    const lines = step.variations.reduce((varied, variation) => VARIATIONS[variation](varied), storable);
    await enter(world, server, [...lines, FIELDS.EMAIL(model.newValue(person, 'EMAIL'))], step.stamp);
    // Sides that first meet in other forms are left as they are.
    person.forms.differing.add(server);
  }
  world.isSettled = false;
  await settle(world);
}
