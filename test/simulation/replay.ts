import { play } from './play.js';

const lineFor = ({ lines }) => lines.filter((line) => !line.startsWith('N:')).join(' ');

/** Every card in the world, by where it is. */
async function cardsIn({ sides, homes }) {
  const cards = new Map();
  for (const side of sides) for (const card of side.cards()) cards.set(`${side.name} ${card.href}`, lineFor(card));
  for (const home of homes) {
    for (const contact of await home.contacts())
      cards.set(`${home.name} ${contact.record.handle}`, `${contact.exists ? '' : '(deleted) '}${lineFor(contact)}`);
  }
  return cards;
}

/** Plays a history, and gives each step with the cards that it changed, and the error that it ends in. */
export async function replay(history, newStorage?) {
  const rows = [`Seed ${history.seed}: ${JSON.stringify(history.setup)}`];
  let before = new Map();
  const watch = async (world, { step, ...members }) => {
    rows.push(`${step} ${JSON.stringify(members).replace(/["{}]/g, '')}`);
    const cards = await cardsIn(world);
    for (const place of before.keys()) if (!cards.has(place)) rows.push(`    ${place} is gone`);
    for (const [place, card] of cards) if (before.get(place) !== card) rows.push(`    ${place}: ${card}`);
    before = cards;
  };
  const error = await play(history, { watch, newStorage });
  if (error) rows.push(error.promise ? error.message : error.stack);
  return { story: rows.join('\n'), error };
}
