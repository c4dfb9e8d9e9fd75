import { batchesOf } from '../../../base/batches.js';
import { named } from '../../../books/log/entries.js';
import type { RecordId } from '../../../books/records/record.js';
import { readFeed } from '../../../books/tree/feed.js';
import type { Writer } from '../../../books/tree/transaction.js';
import type { Tree } from '../../../books/tree/tree.js';
import { getLink, linksOf } from '../../../sides/links.js';
import { viewOf } from '../../../sides/view.js';
import { planPush } from '../../../sync/plan.js';
import { presumedBaseline } from '../../../sync/pull/presumed.js';
import type { ContactName } from '../../results.js';
import { type StoredMount, storedMounts } from '../stored-mounts.js';

const RECORDS_A_TRANSACTION = 500;

async function markUnsent(writer: Writer, { side }: StoredMount, id: RecordId): Promise<ContactName | undefined> {
  const [record, link] = [await writer.record(id), await getLink(writer, side, id)];
  const plan = record && planPush(record, await viewOf(writer, side, record, link), link, writer.context);
  if (!record || !plan) return undefined;
  if (plan.action === 'update') {
    const presumed = presumedBaseline(plan.link.baseline, plan.view, writer.context);
    writer.data.put(linksOf(side), id, { ...plan.link, presumed });
  }
  return named(record, writer);
}

/**
 * Changes that were waiting when a backup was made have most likely been sent since, and may have been overtaken. This
 * notes that in their links, and returns their contacts.
 */
export async function presumeSent(tree: Tree): Promise<ContactName[]> {
  const unsent = new Map<string, ContactName>();
  for (const mount of await tree.read(storedMounts)) {
    if (mount.mode === 'pull') continue;
    const { cursor, pending } = mount.state;
    const news = await tree.read(({ data, head }) => readFeed(data, cursor, head.position));
    for (const batch of batchesOf([...new Set([...pending, ...news])], RECORDS_A_TRANSACTION)) {
      await tree.write({ kind: 'edit' }, async (writer) => {
        for (const id of batch) {
          const contact = await markUnsent(writer, mount, id);
          if (contact) unsent.set(id, contact);
        }
      });
    }
  }
  return [...unsent.values()];
}
