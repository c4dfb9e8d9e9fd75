import { nameOn } from '../../books/records/record.js';
import { recordsWithUid } from '../../books/search/identity.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { displayName } from '../../history/facts/name.js';
import type { IncomingCard } from '../../sides/incoming-card.js';
import type { Link } from '../../sides/links.js';
import { getLink, setLink } from '../../sides/links.js';
import type { Match } from '../../sides/match.js';
import { noteMatch } from '../../sides/matches.js';
import { propose } from '../../sides/propose.js';
import { isOldCopy, isRollback, mayBeRollback } from '../../sides/rollback.js';
import type { MountSync } from '../mount-sync.js';
import { UNFOUND } from '../refusals.js';
import type { Href } from '../remote.js';
import { adoptFormerLink } from './adopt.js';
import { applyPulled, keepNewerValues, overwriteEdit } from './apply.js';
import { isUntouched, reconcileLastWrite } from './last-write.js';
import type { PulledCard } from './matching.js';

async function warnOfSharedUid(reader: Reader, { side, report }: MountSync, { contents }: IncomingCard): Promise<void> {
  if (contents.uid === undefined) return;
  for (const other of await recordsWithUid(reader, contents.uid)) {
    if ((await getLink(reader, side, other.id))?.uid !== contents.uid) continue;
    report.warnings.push(
      `${nameOn(other, reader.today)} and ${displayName(contents.items)} share a UID. Both are kept.`,
    );
  }
}

function noteFetched(mountSync: MountSync, { incoming, askedAt, lacksPhoto }: PulledCard, stored: Link | undefined) {
  const { href, contents } = incoming;
  for (const former of [askedAt, stored?.href])
    if (former !== undefined) mountSync.advance(former, { type: 'settled' });
  mountSync.advance(href, { type: 'fetched', name: lacksPhoto ? displayName(contents.items) : '', lacksPhoto });
  if (href !== askedAt) mountSync.listing.unlisted.add(href);
}

/** Takes in a card of no known record, and returns the new one. A push-only remote's own cards are left alone. */
export async function takeNewCard(writer: Writer, mountSync: MountSync, card: PulledCard) {
  noteFetched(mountSync, card, undefined);
  if (mountSync.mount.mode === 'push') return undefined;
  mountSync.newLinks++;
  await warnOfSharedUid(writer, mountSync, card.incoming);
  return applyPulled(writer, mountSync, await propose(writer, mountSync.side, card.incoming, undefined, undefined));
}

/** Takes in a card of a record that this side has never had a link to. */
async function joinCard(writer: Writer, mountSync: MountSync, { incoming }: PulledCard, { record, isGuess }: Match) {
  const { side, mount } = mountSync;
  mountSync.newLinks++;
  const proposal = await propose(writer, side, incoming, record, undefined);
  if (mount.mode === 'push') return overwriteEdit(writer, mountSync, record, proposal);
  const joined = await applyPulled(writer, mountSync, proposal);
  if (isGuess) await noteMatch(writer, record, joined, side.source, incoming.contents);
}

/**
 * Takes in a card as a revision of its record. One that has lost values or may be from a backup only gets that state
 * here: removals.ts puts those before the guard. `answered` holds the cards whose writes were just acknowledged.
 */
export async function takeCard(
  writer: Writer,
  mountSync: MountSync,
  card: PulledCard,
  match: Match,
  answered?: ReadonlySet<Href>,
): Promise<void> {
  const { side, mount, refusals } = mountSync;
  const { incoming, lacksPhoto } = card;
  const { href, etag, version, contents } = incoming;
  const { record } = match;
  const linked = await getLink(writer, side, record.id);
  const stored = linked ?? (await adoptFormerLink(writer, mountSync, record, incoming));
  noteFetched(mountSync, card, linked);
  if (refusals.of(record.id)?.version === UNFOUND) refusals.lift(record.id);
  if (!stored) return joinCard(writer, mountSync, card, match);
  if (stored.etag === undefined) mountSync.newLinks++;

  const link = reconcileLastWrite(writer, stored, incoming, answered?.has(stored.href) ?? false);
  const holdsNoEdit = linked && isUntouched(stored, incoming) && contents.uid === link.uid && !link.isInDoubt;
  if (holdsNoEdit) return setLink(writer, side, record.id, stored, { ...link, href, etag, version });

  const proposal = await propose(writer, side, incoming, record, link);
  if (mount.mode === 'push') await overwriteEdit(writer, mountSync, record, proposal);
  else if (isRollback(writer, proposal) || (!linked && isOldCopy(proposal))) {
    mountSync.noteBackup(writer);
    await keepNewerValues(writer, mountSync, proposal);
  } else if (proposal.stripped.length > 0 || mayBeRollback(writer, proposal, true)) {
    setLink(writer, side, record.id, stored, { ...link, href });
    mountSync.advance(href, { type: 'found-suspect', record: record.id, incoming, lacksPhoto });
  } else await applyPulled(writer, mountSync, proposal);
}
