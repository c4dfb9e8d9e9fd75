import { forgetMount } from '../../../src/sync/state.js';
import { claim } from '../model/claims.js';
import { pick } from '../random.js';
import { BOOK, DAY } from '../world/world.js';
import { create } from './new-people.js';
import { settle } from './syncs.js';

// What happens around the cards: to clocks, addresses and address books. None of it is an edit.

/** A move is known as one for 30 days by our own clock, so that clock does not jump while one is under way. */
async function finishMoves(world) {
  if (!world.model.recent.hasMoveUnderWay) return;
  await settle(world);
  world.isSettled = false;
}

export async function passDays(world, { days }) {
  await finishMoves(world);
  world.time += days * DAY;
}

/** An installation's clock becomes wrong by so many hours, or with none is put right. */
export async function setClock(world, step) {
  await finishMoves(world);
  pick(world.homes, step.home).clockError = step.hours * 3_600_000;
  world.model.recent.hasClockChanged = true;
}

export function setZone(world, step) {
  const home = pick(world.homes, step.home);
  home.zone = step.zone;
  home.start();
  world.model.recent.hasClockChanged = true;
}

/** What a server's cards have of their old selves at its new URL. */
export const MIGRATIONS = {
  same: (cards) => cards,
  'new hrefs': (cards, mark) => cards.map(([href, text]) => [`${mark}-${href}`, text]),
  'new uids': (cards, mark) => cards.map(([href, text]) => [`${mark}-${href}`, text.replace(/^UID:/m, `UID:${mark}-`)]),
  empty: () => [],
};

export function changeUrl(world, step) {
  const server = pick(world.mirrors, step.server);
  server.address++;
  server.replaceAll(MIGRATIONS[step.migration]([...server.remote.cards], `at${server.address}`));
  if (step.migration !== 'same') server.backups = [];
  if (step.migration === 'empty') world.model.loseEdits(server);
  world.model.readdressed(server, step.migration === 'new uids');
}

/** `remote remove`, and `remote add` of the same server. */
export async function addRemoteAgain(world, step) {
  const server = pick(world.mirrors, step.server);
  await pick(world.homes, step.home).tree.write({ kind: 'edit' }, (writer) => forgetMount(writer, server.name));
  world.model.readdressed(server, false);
}

/** A card goes from one address book of the account to the other. A sync may see it in `neither`, or in `both`. */
export async function moveCard(world, step) {
  const { model, homes } = world;
  const books = world.servers.filter(({ book }) => book !== BOOK);
  const [from, to] = step.isBack ? books.toReversed() : books;
  const chosen = pick(from.cards(), step.person);
  const person = chosen && model.personOn(chosen);
  // A person who is known by two cards has not moved with one.
  if (!person || person.records > 1) return;
  const findCard = () => from.cards().find((card) => model.personOn(card) === person);

  // A copy has moved only if we know its original. One that was just edited cannot be told from a copy of one put back.
  const { edits, unsure } = model.recent;
  const isEditedHere = [...edits, ...unsure].some((event) => event.person === person && event.side === from);
  if (step.seenIn === 'both' || (step.seenIn === 'neither' && isEditedHere)) await settle(world);
  const card = findCard();
  if (!card) return;
  world.isSettled = false;

  if (step.seenIn === 'both') to.save({}, card.lines);
  else from.delete(card);
  if (step.seenIn) await homes[0].sync();
  if (step.seenIn === 'both') from.delete(card);
  else to.save({}, card.lines);
  model.moved(person, from, to);
  model.recent.hasMoveUnderWay ||= step.seenIn === 'neither';
  // Until then, there may be two cards.
  if (step.seenIn === 'both' || findCard()) await settle(world);
}

/** A faulty client deletes a crowd from one server, a few between each two syncs. The guard must stop it. */
export async function trickle(world, step) {
  const server = pick(world.mirrors, step.server);
  const { model, homes } = world;
  const first = model.people.length;
  for (let count = 0; count < 8; count++)
    await create(world, { side: world.sides.indexOf(server), anchor: 'TEL', fields: [], stamp: 'none' });
  world.isSettled = false;
  await settle(world);

  const crowd = server.cards().filter((card) => model.personOn(card).id >= first);
  const size = server.cards().length;
  world.isSettled = false;
  while (crowd.length > 0) {
    for (const card of crowd.splice(0, step.atOnce)) {
      server.delete(card);
      model.deleted(server, card);
    }
    world.time += step.minutes * 60_000;
    await homes[0].sync();
  }
  const left = (await homes[0].contacts()).filter((contact) => contact.exists && model.personOn(contact).id >= first);
  const gone = 8 - left.length;
  claim(gone <= Math.max(5, size / 5), 'the guard holds what trickles', () => `${gone} of ${size} contacts went.`);
  await settle(world);
}
