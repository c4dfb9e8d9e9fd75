import type { RecordId } from '../../books/records/record.js';
import type { Contents } from '../../history/cards/from-card.js';
import { digestOf } from '../../history/facts/key.js';
import { displayName } from '../../history/facts/name.js';
import { itemsShown } from '../../history/merge/baseline.js';
import type { Link } from '../../sides/links.js';
import type { Href } from '../remote.js';

/** The linked cards that one pull did not find at their hrefs. Any of them may turn up under another href and UID. */
export class DisplacedCards {
  /** Our new cards, which have never been read back. They are known again by name. */
  readonly created = new Map<Href, { readonly id: RecordId; readonly name: string }>();
  /** The others, which are known again by being the same card. */
  private readonly byDigest = new Map<string, RecordId>();

  addKnown(id: RecordId, { baseline }: Link): void {
    this.byDigest.set(digestOf(itemsShown(baseline)), id);
  }

  /** The records whose displaced card this may be. */
  candidatesFor({ items }: Contents): RecordId[] {
    const same = this.byDigest.size > 0 ? this.byDigest.get(digestOf(items)) : undefined;
    const namesakes = [...this.created.values()].filter(({ name }) => name === displayName(items));
    return [...(same ? [same] : []), ...namesakes.map(({ id }) => id)];
  }
}
