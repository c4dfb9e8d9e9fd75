// A photo that cannot be found is taken out of its record, the log and the baselines alike, as if it had never been
// seen. So no side is told of a removal, and the next fetch of a card that has it takes it in again.
import { withoutFacts } from '../../../books/log/log.js';
import type { RecordId } from '../../../books/records/record.js';
import { blobsInUse } from '../../../books/records/release-blobs.js';
import { refreshRecord, reindex } from '../../../books/records/save.js';
import { CHANGES, CONFLICTS, RECORDS } from '../../../books/tree/tables.js';
import type { Writer } from '../../../books/tree/transaction.js';
import { blobNameOf } from '../../../history/cards/from-card.js';
import type { Item } from '../../../history/facts/item.js';
import type { Baseline } from '../../../history/merge/baseline.js';
import { getLink, type Link, linksOf } from '../../../sides/links.js';
import type { Damage } from '../../../store/damage.js';
import { readBackup } from '../backup/read.js';
import { Loader } from '../loader.js';
import type { Clues } from './clues.js';
import type { Repair } from './state.js';

type IsLost = (item: Item | null | undefined) => boolean;

/** With no ETag to go by, the photo on the card is taken for an edit, and not for the server's own addition. */
function intentWithout(intent: NonNullable<Link['intent']>, isLost: IsLost): Link['intent'] {
  if (intent.action !== 'put') return intent;
  return { ...intent, sent: intent.sent.filter((item) => !isLost(item)), answeredEtag: undefined };
}

async function dropFromRecord(writer: Writer, { sides }: Clues, id: RecordId, isLost: IsLost): Promise<void> {
  for (const record of await writer.records([id])) {
    const kept = { ...record, facts: record.facts.filter((fact) => !isLost(fact)) };
    await reindex(writer, id, record, kept);
    refreshRecord(writer, kept);
  }
  const withoutLost = (baseline: Baseline) => baseline.filter(({ shown, sent }) => !isLost(sent ?? shown));
  for (const { side } of sides) {
    const link = await getLink(writer, side, id);
    if (!link) continue;
    const { intent, presumed } = link;
    writer.data.put(linksOf(side), id, {
      ...link,
      baseline: withoutLost(link.baseline),
      presumed: presumed && withoutLost(presumed),
      intent: intent && intentWithout(intent, isLost),
    });
  }
}

async function dropPhotos(repair: Repair, clues: Clues, lost: ReadonlySet<string>): Promise<RecordId[]> {
  const isLost: IsLost = (item) => item?.blob !== undefined && lost.has(item.blob);
  const owners: RecordId[] = [];
  await repair.write(async ({ data }) => {
    for await (const [, { id, facts }] of data.scan(RECORDS)) if (facts.some(isLost)) owners.push(id);
    for await (const [key, changes] of data.scan(CHANGES)) {
      if (!changes.some((one) => !one.created && one.facts.flat().some(isLost))) continue;
      data.put(CHANGES, key, withoutFacts(changes, isLost));
    }
    for await (const [key, conflict] of data.scan(CONFLICTS))
      if ([...conflict.kept, ...conflict.lost].some(isLost)) data.delete(CONFLICTS, key);
  });
  await repair.forEach(owners, (writer, id) => dropFromRecord(writer, clues, id, isLost));
  for (const id of owners) repair.toFetch.add(id);
  return owners;
}

/** Copies the photos that are in use. `owners` are the records that have lost one. */
export async function recoverPhotos(repair: Repair, clues: Clues, backup: string | undefined) {
  const loader = new Loader(repair.tree.store);
  const [lost, damage]: [Set<string>, Damage[]] = [new Set(), []];
  for (const blob of await repair.tree.store.read(blobsInUse)) {
    const bytes = await repair.remains.getBlob(blob);
    if (bytes && blobNameOf(bytes) === blob) await loader.add({ blob, bytes }, bytes.length);
    else {
      lost.add(blob);
      damage.push({ place: `blobs/${blob}`, problem: bytes ? 'is altered' : 'is missing' });
    }
  }
  if (lost.size > 0 && backup) {
    await readBackup(backup, async (part, size) => {
      if (!('blob' in part) || !lost.has(part.blob)) return;
      lost.delete(part.blob);
      await loader.add(part, size);
    });
  }
  await loader.flush();
  const owners = lost.size > 0 ? await dropPhotos(repair, clues, lost) : [];
  return { damage, owners, usedBackup: lost.size < damage.length };
}
