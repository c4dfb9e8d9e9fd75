import { pick } from '../random.js';
import { settle } from './syncs.js';

const NO_CARD = { serials: [] };

/** A server is backed up at any moment. `synced` holds those of its cards that every installation has seen so. */
export function backUpServer(world, step) {
  const server = pick(world.mirrors, step.server);
  server.backups.push({ texts: [...server.remote.cards], synced: server.settledTexts });
}

/** Whether the card is in a state that we saw, under a REV that no other state of it has had. */
function isKnownAsOld({ model }, server, backup, text) {
  const card = server.read(text);
  const person = model.personOn(card);
  const sharesRev = ([otherText, other]) =>
    otherText !== text && other.rev === card.rev && model.personOn(other) === person;
  return card.rev !== undefined && backup.synced.has(text) && ![...server.readings].some(sharesRev);
}

export function restoreServer(world, step) {
  const { model } = world;
  const { recent } = model;
  const restorable = world.mirrors.filter(({ backups }) => backups.length > 0);
  const server = pick(restorable, step.server);
  if (!server) return;
  const backup = pick(server.backups, step.backup);
  const [before, textsBefore] = [server.cards(), new Set(server.remote.cards.values())];
  model.loseEdits(server);
  server.replaceAll(backup.texts);
  recent.hasRestoredServer = true;

  for (const text of server.remote.cards.values()) {
    if (textsBefore.has(text)) continue;
    const card = server.read(text);
    const person = model.personOn(card);
    const now = before.find((other) => model.personOn(other) === person) ?? NO_CARD;
    const isOutdated = ({ serial, isThere }) => isThere !== card.serials.includes(serial);
    const values = [...model.difference(card, now), ...person.values.filter(isOutdated)];
    const rollback = { side: server, person, values, isAsLastSeen: server.settledTexts.has(text) };
    recent.rollbacks.push(rollback);
    if (!isKnownAsOld(world, server, backup, text)) model.mistake(rollback);
  }

  const kept = server.cards().map((card) => model.personOn(card));
  for (const person of before.map((card) => model.personOn(card)))
    if (!kept.includes(person)) recent.rollbacks.push({ side: server, person, values: [], isMissing: true });
}

export async function backUpHome(world, step) {
  await settle(world);
  const home = pick(world.homes, step.home);
  home.backups.push({ contents: await home.storage.backUp(), check: world.model.checks });
}

/** An installation's whole store is put back. It forgets all since, and takes what the servers now hold for news. */
export async function restoreHome(world, step) {
  const { model } = world;
  const home = pick(world.homes, step.home);
  const backup = pick(home.backups, step.backup);
  if (!backup) return;
  await home.storage.putBack(backup.contents);
  home.start();

  const devices = world.devices.filter((device) => device.home === home);
  for (const device of devices) device.reset();
  for (const server of world.servers) for (const serverBackup of server.backups) serverBackup.synced = new Set();
  model.forgot([home, ...devices], backup.check);
}
