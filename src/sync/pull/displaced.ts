import { isSameJson } from '../../base/same-json.js';
import type { RecordId } from '../../books/records/record.js';
import { namesakeTest } from '../../books/search/identity.js';
import type { Contents } from '../../history/cards/from-card.js';
import type { Item } from '../../history/facts/item.js';
import { isContactPoint } from '../../history/facts/item.js';
import { digestOf, keyOf } from '../../history/facts/key.js';
import { displayName } from '../../history/facts/name.js';
import { itemsShown } from '../../history/merge/baseline.js';
import type { Link } from '../../sides/links.js';
import type { Href } from '../remote.js';

interface CreatedCard {
  readonly id: RecordId;
  readonly name: string;
  readonly sent: readonly Item[];
}

const pointKeys = (items: readonly Item[]) => items.filter(isContactPoint).map((item) => keyOf(item, {}));

/** The linked cards that one pull did not find at their hrefs. Any of them may turn up under another href and UID. */
export class DisplacedCards {
  /** Our new cards, which have never been read back. They are known again by name, or else by an email or phone. */
  readonly created = new Map<Href, CreatedCard>();
  /** The others, which are known again by being the same card. */
  private readonly byDigest = new Map<string, RecordId>();

  addKnown(id: RecordId, { baseline }: Link): void {
    this.byDigest.set(digestOf(itemsShown(baseline)), id);
  }

  /** The records whose displaced card this may be. */
  candidatesFor({ items }: Contents): RecordId[] {
    const known = this.byDigest.size > 0 ? this.byDigest.get(digestOf(items)) : undefined;
    return [...(known ? [known] : []), ...this.createdLike(items).map(({ id }) => id)];
  }

  private createdLike(items: readonly Item[]): CreatedCard[] {
    if (this.created.size === 0) return [];
    const [created, isNamesake, points] = [[...this.created.values()], namesakeTest(items), pointKeys(items)];
    const namesakes = created.filter(({ name, sent }) => name === displayName(items) || isNamesake(sent));
    // A household shares a landline, so a card under another name must have just the same emails and phones.
    const hasSamePoints = ({ sent }: CreatedCard) =>
      points.length > 0 && isSameJson(pointKeys(sent).sort(), points.toSorted());
    return namesakes.length > 0 ? namesakes : created.filter(hasSamePoints);
  }
}
