import { groupBy } from '../../base/group-by.js';
import type { Contents } from '../../history/cards/from-card.js';
import { digestOfCard, fillersFor, isGroup, project } from '../../history/cards/project.js';
import { holdsOn } from '../../history/facts/fact.js';
import { isSameValue } from '../../history/facts/forms.js';
import type { Item } from '../../history/facts/item.js';
import { isContactPoint } from '../../history/facts/item.js';
import { nameOf, signatureOf } from '../../history/facts/key.js';
import { displayName } from '../../history/facts/name.js';
import type { ContactRecord } from '../records/record.js';
import { existsOn, isGroupOn } from '../records/record.js';
import type { Reader } from '../tree/transaction.js';
import type { Search } from './identity.js';
import { freeAmong } from './identity.js';
import { cardKey, groupKey, likenessKeys, lookUp, MOST_LOOKALIKES } from './index-keys.js';
import type { Candidate } from './pairing.js';

// Which records a card with no known UID may be about, and how alike each is.

/** What each shared value adds to a score. Anything else that is shared adds one. */
const WEIGHTS: Readonly<Record<string, number>> = { EMAIL: 4, BDAY: 3, TEL: 2 };
/** These outweigh any number of shared values, and each outweighs the one before. */
const SEEN_BEFORE = 1e6;
const EQUAL = 2e6;
const NOT_DELETED = 4e6;

/** A card, and a way to know it for an export of a record if its format holds less than a record does. */
interface Sought extends Pick<Contents, 'items'> {
  readonly isExportOf?: ((record: ContactRecord) => boolean) | undefined;
}

const isBirthday = (item: Item) => nameOf(item) === 'BDAY';

/** The score for the values that a card shares with a record of its name. Nothing if they do not make one person. */
function sharedScore({ context, today }: Reader, { facts }: ContactRecord, items: readonly Item[]): number | undefined {
  const factsByName = groupBy(facts, nameOf);
  const shared = items.filter((item) =>
    factsByName.get(nameOf(item))?.some((fact) => isSameValue(item, fact, context)),
  );
  if (!shared.some(isContactPoint)) return undefined;
  // A parent and a child may share a name and a landline.
  const bothHaveBirthdays = items.some(isBirthday) && facts.some((fact) => isBirthday(fact) && holdsOn(fact, today));
  if (bothHaveBirthdays && !shared.some((item) => isBirthday(item) || nameOf(item) === 'EMAIL')) return undefined;
  const values = shared.filter((item) => !/^F?N$/.test(nameOf(item)));
  return values.reduce((score, item) => score + (WEIGHTS[nameOf(item)] ?? 1), 0);
}

export function certainCandidate({ today }: Reader, record: ContactRecord, score = SEEN_BEFORE): Candidate {
  return { record, score: score + (existsOn(record, today) ? NOT_DELETED : 0), isCertain: true };
}

function candidateOf(reader: Reader, record: ContactRecord, { items, isExportOf }: Sought): Candidate | undefined {
  const { context, today } = reader;
  const signature = signatureOf([...fillersFor(items), ...items], context);
  if (signatureOf(project(record, today, context), context) === signature)
    return certainCandidate(reader, record, EQUAL);
  const isFromFile = record.revisions.some((old) => old.digest !== undefined);
  const digest = isFromFile ? digestOfCard(items) : undefined;
  if ((digest && record.revisions.some((old) => old.digest === digest)) || isExportOf?.(record))
    return certainCandidate(reader, record);
  const score = sharedScore(reader, record, items);
  return score === undefined ? undefined : { ...certainCandidate(reader, record, score), isCertain: false };
}

/** The free records whose cards are equal in meaning, or that have the same name and a shared email or phone. */
export async function findAlike(reader: Reader, search: Search, card: Sought): Promise<Candidate[]> {
  const { items } = card;
  const likenesses = likenessKeys(items);
  const candidates: Candidate[] = [];
  if (likenesses.length === 0) {
    for (const record of await freeAmong(search, await lookUp(reader, [cardKey(digestOfCard(items))])))
      candidates.push(certainCandidate(reader, record, EQUAL));
  }
  if (isGroup(items)) {
    // A group has no email or phone, and as a category it is nothing but its name.
    for (const record of await freeAmong(search, await lookUp(reader, [groupKey(displayName(items))])))
      if (isGroupOn(record, reader.today)) candidates.push(certainCandidate(reader, record));
    return candidates;
  }
  const namesakes = await lookUp(reader, likenesses);
  const crowdedOut = namesakes.length >= MOST_LOOKALIKES ? await lookUp(reader, [cardKey(digestOfCard(items))]) : [];
  for (const record of await freeAmong(search, crowdedOut.length > 0 ? crowdedOut : namesakes)) {
    const candidate = candidateOf(reader, record, card);
    if (candidate) candidates.push(candidate);
  }
  return candidates;
}
