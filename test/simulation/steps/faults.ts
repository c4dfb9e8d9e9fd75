import { TempodexError } from '../../../src/base/errors.js';
import { Crash } from '../../support/memory-disk.js';
import { pick } from '../random.js';
import { edit } from './card-edits.js';

const LOST = { status: 'unknown', reason: 'the connection broke' };
const isWrite = ({ operation }) => operation === 'put' || operation === 'remove';

function editMeanwhile({ world, server }, { person, field }) {
  world.tick();
  return edit(world, { side: world.sides.indexOf(server), person, change: 'add', field, stamp: 'none' });
}

/** What can go wrong with one request. `perform` carries it out. */
export const FAULTS = {
  outage() {
    throw new TempodexError('network', 'The server is down.');
  },

  'request lost'(request) {
    if (isWrite(request)) return LOST;
    // A card that is moved in silence can be found only by a listing, so there the listing has to be true.
    // So has one that alone can tell us of cards whose contacts we have.
    const { model } = request.world;
    const holdsUnlinkedCards =
      model.hasOtherWriter ||
      model.recent.readdressed.has(request.server) ||
      Number.isFinite(model.recent.forgottenSince);
    const canLie =
      request.operation === 'list' && request.server.remote.habits.ownUid !== 'silent' && !holdsUnlinkedCards;
    return canLie ? { complete: true, cards: [], removed: [], token: undefined } : request.perform();
  },

  async 'reply lost'(request) {
    const answer = await request.perform();
    if (isWrite(request)) return LOST;
    if (request.operation === 'list') return answer;
    // A new card that fails twice may be sent to its own server again, which is a known limit.
    const { cutOff } = request.world.model.recent;
    return answer.map((card, index) => {
      const place = `${request.server.name} ${card.href}`;
      if (index % 2 || cutOff.has(place)) return card;
      cutOff.add(place);
      return { status: 'unreadable', href: card.href, reason: 'cut off' };
    });
  },

  async killed({ home, perform }) {
    await perform();
    home.storage.crashed = true;
    throw new Crash();
  },

  async 'edit before'(request, fault) {
    await editMeanwhile(request, fault);
    return request.perform();
  },

  async 'edit after'(request, fault) {
    const answer = await request.perform();
    await editMeanwhile(request, fault);
    return answer;
  },

  refused(request) {
    if (!isWrite(request)) return request.perform();
    const { written, world } = request;
    written.wasRefused = true;
    // The card is sent again without its uncommon lines. To another installation, a person has removed them.
    if (world.model.hasOtherWriter)
      world.model.doubt(written.person?.values.filter(({ field }) => field === 'X-SHOE') ?? []);
    return { status: 'refused', reason: 'the server does not like the card' };
  },

  'over quota'(request) {
    if (!isWrite(request)) return request.perform();
    request.written.wasRefused = true;
    return { status: 'refused', reason: 'the account is over its quota', mayPass: true };
  },

  /** The server acknowledges a write, and does not make it. */
  ignored(request) {
    // With no ETag, that and an edit just after it together look like a server that drops lines.
    const wouldPassForHabit = request.server.remote.habits.noEtag && request.hasRace;
    if (!isWrite(request) || wouldPassForHabit) return request.perform();
    request.written.wasRefused = true;
    if (request.operation === 'put') request.world.model.recent.hasVanishedCreate = true;
    return { status: 'done', etag: request.server.remote.habits.noEtag ? undefined : 'never kept' };
  },
};

/** A sync in which requests fail, are half answered or race with an edit, and which may be killed at any write. */
export async function disturbedSync(world, { faults, crashAt, powerCut, ...step }) {
  const { model, servers } = world;
  const home = pick(world.homes, step.home);
  const noteUnsure = (side, card) => {
    model.recent.unsure.push({ side, person: model.personOn(card) });
    return model.recent.unsure.at(-1);
  };
  const hasRace = faults.some(({ kind }) => kind.startsWith('edit'));
  const calls = { list: 0, fetch: 0, put: 0, remove: 0 };
  for (const server of servers) {
    server.remote.intercept = async (operation, perform, _name, text) => {
      home.storage.checkAlive();
      const written = text ? noteUnsure(server, server.read(text)) : {};
      const number = calls[operation]++;
      const fault = faults.find(({ on, at }) => on === operation && at === number);
      return fault
        ? FAULTS[fault.kind]({ world, home, server, operation, perform, written, hasRace }, fault)
        : perform();
    };
  }

  model.recent.hasUncheckedSync = true;
  // The cards that a restored server lacks are held only if the same pull sees that it was restored.
  for (const { person, isMissing } of model.recent.rollbacks) if (isMissing) person.isInDoubt = true;
  if (crashAt) home.storage.crashAt(crashAt);
  try {
    await home.sync();
    await home.tree.store.close();
  } catch (error) {
    if (!(error instanceof Crash)) throw error;
  }

  // An intent may be on record for any card, whether or not its write was sent.
  for (const server of home.storage.crashed ? servers : []) for (const card of server.cards()) noteUnsure(server, card);
  home.storage.restart(() => !powerCut);
  home.start();
  for (const { remote } of servers) remote.intercept = (_, perform) => perform();
}
