import { findWho } from '../../../src/books/search/search.js';
import { addMember } from '../../../src/operations/access/members.js';
import { createLink, openLink } from '../../../src/operations/access/sessions.js';
import { addToken } from '../../../src/operations/access/tokens.js';
import { renameBook } from '../../../src/operations/books/books.js';
import { REMOUNTS, REMOUNTS_KEY } from '../../../src/operations/books/remounts.js';
import { dismissDuplicate } from '../../../src/operations/contacts/merge.js';
import { addDevice } from '../../../src/operations/devices/devices.js';
import { deviceSetup } from '../../../src/operations/devices/setup.js';
import { RESTORES, RESTORES_KEY } from '../../../src/operations/upkeep/restores.js';
import { POINT_ALIASES, pointIdOf, pointsOf } from '../../../src/osid/points.js';
import { keepFormerLink } from '../../../src/sides/former-links.js';
import { getLink, SIDES } from '../../../src/sides/links.js';
import { served, XMLNS } from '../../server/stage.js';
import { load, vcard } from '../../support/trees.js';
import { livedIn } from './lived-in.js';

/** Whatever is stored of Ines Varga in words. */
export const TRACE_OF_INES = /\bines\b|varga|49600[01]1|abbess|prioress/i;

async function clashOverInes(world) {
  world.remotes.home.edit('Ines Varga', undefined, 'TITLE:Abbess');
  world.remotes.work.edit('Ines Varga', undefined, 'TITLE:Prioress');
  await world.sync();
}

/** The tablet takes Ines for its owner, and then deletes so many that the guard holds it. */
async function useTablet({ workspace: { tree } }) {
  const tablet = await (await served([], {}, { tree })).device('tablet');
  const meCard = `<CS:me-card><href>${(await tablet.card('Ines Varga')).href}</href></CS:me-card>`;
  await tablet.send(
    'PROPPATCH',
    '/dav/tablet/',
    `<propertyupdate ${XMLNS}><set><prop>${meCard}</prop></set></propertyupdate>`,
  );
  await tablet.changes();
  for (const name of ['Ines Varga', 'Omar Lind', ...[0, 1, 2, 3].map((number) => `Person Number${number}`)])
    await tablet.delete(name);
  return tablet;
}

/** One deletion is counted, and not held. */
async function useLaptop({ workspace: { tree } }) {
  const laptop = await (await served([], {}, { tree })).device('laptop');
  await laptop.delete('Nia Newman');
}

async function useApi({ workspace }) {
  await addMember(workspace, { email: 'ada@example.org' });
  await addToken(workspace, { name: 'script' });
  await openLink(workspace, (await createLink(workspace)).secret, 'Firefox');
  await createLink(workspace);
  const { password } = await addDevice(workspace, { name: 'iphone' });
  const config = { ...workspace.config, daemon: { listen: '127.0.0.1:5233' } };
  await deviceSetup({ ...workspace, config }, { name: 'iphone', password });
}

/**
 * A lived-in world with an entry in every kind of table. A new table needs a step here, and if it can hold anything of
 * a contact, that step must concern Ines Varga, whom the tests then forget.
 */
export async function withEveryTable() {
  const world = await livedIn();
  const { workspace } = world;
  await clashOverInes(world);
  await load(workspace.tree, vcard('Pia Namesake', 'UID:pia-holt'), { book: 'private' });
  await dismissDuplicate(workspace, { who: 'Pia Namesake', other: 'Pia Holt' });
  await load(workspace.tree, vcard('Ines Varga', 'UID:by-likeness', 'TEL:+441134960011', 'NOTE:Matched'), {
    book: 'shared',
  });
  await renameBook(workspace, { book: 'private', name: 'own' });
  const tablet = await useTablet(world);
  await useLaptop(world);
  await useApi(world);
  await world.sync();
  await workspace.tree.write({ kind: 'edit' }, async (writer) => {
    const ines = await findWho(writer, 'Ines Varga');
    const link = await getLink(writer, await writer.data.get(SIDES, 'remote:home'), ines.id);
    await keepFormerLink(writer, { id: '0123abcd', source: 'remote:gone', address: 'gone' }, ines.id, link, 'closed');
    const [point] = pointsOf(ines);
    writer.data.put(POINT_ALIASES, 'ines-at-home', pointIdOf(point));
    writer.data.put(REMOUNTS, REMOUNTS_KEY, [{ remote: 'gone', from: 'private', to: 'own' }]);
    writer.data.put(RESTORES, RESTORES_KEY, 'an earlier restore');
  });
  world.takeWrites();
  return Object.assign(world, { tablet });
}
