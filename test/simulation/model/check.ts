import { groupBy } from '../../../src/base/group-by.js';
import { fieldOf } from '../cards.js';
import { claim } from './claims.js';
import { holdsToday } from './stated-dates.js';

// What an undisturbed sync must leave: in each installation, and on each side.

const nameOf = ({ field, serial, person }) => `${field} ${serial} of ${person.name}`;
const wordsOf = (name) => name.match(/\w+/g).sort().join();

/** A removal made while a write of ours to that card is unaccounted for may come back, which is the safe way to err. */
function doubtUnsureEdits(model) {
  const { edits, unsure } = model.recent;
  for (const { side, person, values } of edits) {
    if (!unsure.some((card) => card.side === side && card.person === person)) continue;
    model.doubt(values.filter(({ isThere, field }) => !isThere || field === 'ADR'));
    person.forms.isOpen = true;
    // A new spelling or order may pass for the server's, and then stays there alone.
    person.forms.differing.add(side);
  }
}

/** The other installation may put a deleted card back without a value that it never saw, and so seem to remove that. */
function doubtEditsOfDeleted(model) {
  const { edits, deletions } = model.recent;
  for (const { person, values } of model.hasOtherWriter ? edits : []) {
    if (!deletions.some((deletion) => deletion.person === person)) continue;
    model.doubt(values);
    person.forms.isOpen = true;
  }
}

/** What a restored server lacks looks deleted, unless one of its cards shows that it was restored. */
function doubtMissingCards({ recent: { rollbacks } }) {
  const isEvident = ({ isMissing, mayBeMistaken, isAsLastSeen, person, values }) =>
    !isMissing && !isAsLastSeen && !mayBeMistaken && person.exists && values.some(({ isInDoubt }) => !isInDoubt);
  for (const { side, person, isMissing } of rollbacks)
    if (isMissing && !rollbacks.some((other) => other.side === side && isEvident(other))) person.isInDoubt = true;
}

/**
 * An installation that has forgotten a change meets it again on the servers. A later change to the same thing, made on one
 * side, then looks concurrent with it.
 */
function doubtEditsOfForgotten(model) {
  const { edits, deletions, forgottenSince } = model.recent;
  for (const event of [...edits, ...deletions]) {
    const { person, values } = event;
    const forgotten = edits.filter((edit) => edit.mayBeForgotten && edit !== event);
    const isForgotten = (thing) =>
      thing.changedAtCheck >= forgottenSince || forgotten.some((edit) => [edit.person, ...edit.values].includes(thing));
    if (!isForgotten(person)) continue;
    if (!values) {
      person.isInDoubt = true;
      continue;
    }
    model.doubt(values.filter(isForgotten));
    model.doubt(person.values.filter((value) => isForgotten(value) && ['TITLE', 'ADR'].includes(value.field)));
    person.forms.isOpen = true;
  }
}

/** Titles vie for one place, and an address's parts stand or fall together, so a doubt about one is about all. */
function spreadDoubt(model, person) {
  for (const field of ['TITLE', 'ADR']) {
    const values = person.values.filter((value) => value.field === field);
    if (!values.some(({ isInDoubt }) => isInDoubt)) continue;
    model.doubt(field === 'ADR' ? values : values.filter(({ isThere }) => isThere));
  }
}

/** Whether the person must exist, must be deleted, or (with no answer) may be either. */
function mustExist({ recent }, person) {
  const deletions = recent.deletions.filter((deletion) => deletion.person === person);
  const unsure = recent.unsure.filter((card) => card.person === person);
  if (person.isInDoubt) return undefined;
  if (deletions.length === 0 || !person.exists) return person.exists;

  const isMissedByAll = ({ serial, field }) =>
    deletions.every(({ side, seen }) => !seen.includes(serial) && !side.loses.includes(field));
  const isPlain = ({ isThere, isInDoubt, range, field }) => isThere && !isInDoubt && !range && field !== 'TITLE';
  const couldBeTold = !unsure.some(({ wasRefused }) => wasRefused);
  if (couldBeTold && person.values.some((value) => isPlain(value) && isMissedByAll(value))) return true;

  const isClear = ({ side }) => !recent.readdressed.has(side) && !unsure.some((card) => card.side === side);
  const isEdited = recent.edits.some((edit) => edit.person === person);
  const hasMovingDates = recent.hasUncheckedSync && person.values.some(({ range }) => range);
  return deletions.some(isClear) && !isEdited && !hasMovingDates ? false : undefined;
}

/** Every value that a sync or a command can have seen must be in some installation's history, or else in its log. */
export async function checkNothingLost(model, installations) {
  const inFacts = new Set(installations.flatMap(({ contacts }) => contacts.flatMap(({ ever }) => ever)));
  for (const value of model.values.values()) {
    if (!value.wasEntered || value.mayBeUnseen || value.isLogged || inFacts.has(value.serial)) continue;
    for (const { home } of installations) value.isLogged ||= (await home.serialsInLog()).includes(value.serial);
    claim(value.isLogged, 'nothing is lost', () => `${nameOf(value)} is in no history.`);
  }
}

function checkValue(model, value, contact) {
  const isShown = contact?.serials.includes(value.serial) ?? false;
  if (!contact?.exists) return;

  const holds = value.range ? holdsToday(model, value) : true;
  if (holds === undefined) return;
  if (value.isInDoubt) Object.assign(value, { isThere: isShown, isInDoubt: false });
  else if (value.isThere && holds) claim(isShown, 'a value stays', () => `${nameOf(value)} is gone.`);
  else claim(!isShown, 'a value stays gone', () => `${nameOf(value)} is there.`);
}

function checkCard(model, person, card, holder) {
  const details = () => `${holder.name} has ${card.lines.join(' ')}`;
  const countOf = (field) => card.lines.filter((line) => fieldOf(line) === field).length;
  claim(wordsOf(card.name) === wordsOf(person.name), 'a name stays', details);
  claim(countOf('TITLE') < 2 && countOf('NOTE') < 2, 'people have one title and one note', details);
  const serials = card.values.filter(({ field }) => field !== 'ADR').map(({ serial }) => serial);
  claim(new Set(serials).size === serials.length, 'no value is doubled', details);
  person.forms.check(card, holder, model.garbledForAll);
}

/** Each person's contact in one installation: the living one, if there is one. */
function contactsByPerson(model, { home, contacts }) {
  const byPerson = new Map();
  for (const [person, own] of groupBy(contacts, (contact) => model.personOn(contact))) {
    const living = own.filter(({ exists }) => exists);
    const details = () => `${home.name} has ${own.map(({ lines }) => lines.join(' ')).join(' and ')}`;
    // To an installation that did not make it, a merge is an edit and a deletion.
    claim(living.length < 2 && own.length <= (person.records ?? 1), 'nobody is stored twice', details);
    for (const { values, birthday } of living) {
      const isWhole = values.every(({ field, text }) => field !== 'URL' || text.endsWith(',whole'));
      claim(isWhole, 'damage is not copied', details);
      claim(!person.birthday || birthday === person.birthday, 'a birthday stays whole', details);
    }
    byPerson.set(person, living[0] ?? own[0]);
  }
  return byPerson;
}

/** Checks that a side holds the people of its book, each with all that it can store and nothing else. */
export function checkSide(model, side, cards, book) {
  const isInBook = (person) => side.book === undefined || `${person.book}/`.startsWith(`${side.book}/`);
  const expected = [...book].filter(([person, { exists }]) => exists && isInBook(person)).map(([person]) => person);
  const found = cards.map((card) => model.personOn(card));
  claim(
    found.length === expected.length && expected.every((person) => found.includes(person)),
    'every side holds everybody once',
    () => `${side.name} has people ${found.map(({ id }) => id)}, not ${expected.map(({ id }) => id)}.`,
  );
  for (const [index, card] of cards.entries()) {
    const { values, serials } = book.get(found[index]);
    const details = () => `${side.name} has ${card.serials} of ${found[index].name}, and we have ${serials}.`;
    const hasAll = values.every(({ serial, field }) => side.loses.includes(field) || card.serials.includes(serial));
    claim(hasAll, 'a side has all that it can store', details);
    claim(
      card.serials.every((serial) => serials.includes(serial)),
      'a side has nothing else',
      details,
    );
    checkCard(model, found[index], card, side);
  }
}

/** `installations` gives each home with its contacts. Returns the first one's, by person. */
export function checkAll(model, installations, servers) {
  const [first, ...others] = installations;
  const [book] = installations.map((installation) => contactsByPerson(model, installation));

  // What a server makes of one installation's write is a person's edit to the other, or to one that forgot it.
  const missesWrites = model.hasOtherWriter || Number.isFinite(model.recent.forgottenSince);
  model.garbledForAll = missesWrites ? servers.flatMap(({ garbles }) => garbles) : [];
  doubtUnsureEdits(model);
  doubtEditsOfDeleted(model);
  doubtMissingCards(model);
  doubtEditsOfForgotten(model);
  for (const person of model.people.filter(Boolean)) {
    const contact = book.get(person);
    const exists = contact?.exists ?? false;
    spreadDoubt(model, person);
    const promise = exists ? 'a deletion stays made' : 'a contact stays';
    claim(mustExist(model, person) !== !exists, promise, () => `${person.name} is person ${person.id}.`);
    for (const value of person.values) checkValue(model, value, contact);
    Object.assign(person, { exists, isInDoubt: false });
    // A move that no sync may have seen leaves either book.
    person.book ??= contact?.record.books[0];
    if (exists) checkCard(model, person, contact, first.home);
  }

  for (const { home, contacts } of others)
    checkSide(
      model,
      home,
      contacts.filter(({ exists }) => exists),
      book,
    );
  for (const server of servers) checkSide(model, server, server.cards(), book);
  for (const [person, contact] of book) if (contact.exists) person.forms.adopt(contact);
  model.startAfresh();
  return book;
}
