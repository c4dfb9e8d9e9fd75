import { type ContactRecord, existsOn, nameOn } from '../../books/records/record.js';
import { refreshRecord } from '../../books/records/save.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { project } from '../../history/cards/project.js';
import { nextRev } from '../../history/facts/fact.js';
import { applyRevision } from '../../sides/apply.js';
import { getLink, setLink } from '../../sides/links.js';
import { keepLosingEdit } from '../../sides/losing-edits.js';
import type { Proposal } from '../../sides/propose.js';
import { overruleRollback } from '../../sides/rollback.js';
import { viewOf } from '../../sides/view.js';
import type { MountSync } from '../mount-sync.js';
import { planPush } from '../plan.js';

async function queueIfBehind(reader: Reader, { side, outbox }: MountSync, record: ContactRecord): Promise<void> {
  const link = await getLink(reader, side, record.id);
  if (planPush(record, await viewOf(reader, side, record, link), link, reader.context)) outbox.pending.add(record.id);
}

/** Applies a proposal, reports it, and sees to it that the side hears of whatever its card now lacks. */
export async function applyPulled(writer: Writer, mountSync: MountSync, proposal: Proposal): Promise<ContactRecord> {
  const { side, mount } = mountSync;
  const { before } = proposal;
  const { today, context } = writer;
  const record = await applyRevision(writer, side, proposal);

  const wasThere = before !== undefined && existsOn(before, today);
  if (record.facts !== before?.facts || wasThere !== existsOn(record, today)) {
    mountSync.reportStep(writer, 'pull', wasThere ? 'update' : 'create', record, () => [
      wasThere ? project(before, today, context) : [],
      project(record, today, context),
    ]);
  }
  for (const problem of proposal.incoming.contents.problems)
    mountSync.report.warnings.push(`${nameOn(record, today)}: ${problem}.`);

  if (before && mount.mode !== 'pull') await queueIfBehind(writer, mountSync, proposal.mergedAway ?? record);
  return record;
}

/** A push-only remote is a copy. What someone changes there is overwritten, and kept as a conflict. */
export async function overwriteEdit(writer: Writer, mountSync: MountSync, record: ContactRecord, proposal: Proposal) {
  await keepLosingEdit(writer, mountSync.side, proposal, 'overwritten');
  setLink(writer, mountSync.side, record.id, proposal.oldLink, proposal.link);
  mountSync.outbox.pending.add(record.id);
}

/** For a card from a backup. The newer values go back to its side, under a new REV. */
export async function keepNewerValues(writer: Writer, mountSync: MountSync, proposal: Proposal): Promise<void> {
  const { side, mount, outbox } = mountSync;
  const record = proposal.mergedAway ?? proposal.before;
  if (!record) return;
  setLink(writer, side, record.id, proposal.oldLink, await overruleRollback(writer, side, proposal));
  mountSync.oldCards++;
  if (mount.mode === 'pull') return;
  // Under their old REV, another installation could take them for a rollback in turn, and the two would never agree.
  refreshRecord(writer, { ...record, rev: nextRev(record.rev, writer.moment.now) });
  outbox.pending.add(record.id);
}
