import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { project } from '../../history/cards/project.js';
import { nextRev, type Revision, withRevision } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { keyOf } from '../../history/facts/key.js';
import { unite } from '../../history/merge/unite.js';
import { runNumbered, transitionsOf } from '../log/log.js';
import { type Leftover, revertRecord } from '../log/undo.js';
import { pathsSince } from '../tree/book-moves.js';
import type { Reader, Writer } from '../tree/transaction.js';
import { mergedRecords, withAliasesOf } from './aliases.js';
import { changeRecord } from './change.js';
import { asMergedInto, type ContactRecord, existsOn, isGroupOn, nameOn, type RunId } from './record.js';

function checkMergeable({ today }: Reader, first: ContactRecord, second: ContactRecord): void {
  if (first.id === second.id) {
    throw new TempodexError('usage', `Both are the same contact, ${nameOn(first, today)} (${first.handle}).`, {
      hint: advise`${step('duplicates')} gives the handles of pairs that may be one person.`,
    });
  }
  const deleted = [first, second].find((record) => !existsOn(record, today));
  if (deleted) {
    throw new TempodexError('usage', `${nameOn(deleted, today)} is deleted.`, {
      hint: advise`Run ${step('restoreContact', { who: deleted.handle })} first.`,
    });
  }
  if (isGroupOn(first, today) !== isGroupOn(second, today)) {
    throw new TempodexError('usage', 'One of these is a group and the other is not, so they cannot be merged.', {
      hint: advise`${step('person', {}, ['who'])} shows what each one is.`,
    });
  }
}

/** Makes two records one, and returns those of the second's current values that are now only history. */
export async function mergeRecords(writer: Writer, first: ContactRecord, second: ContactRecord): Promise<Item[]> {
  checkMergeable(writer, first, second);
  const { today, context, moment } = writer;
  const merging: Revision = { day: today, basis: 'observed', source: 'edit' };
  const united = {
    ...withAliasesOf(first, second),
    ...unite(first, second, today, context),
    books: [...new Set([...first.books, ...second.books])],
    // The merge is one too, so that an older card of either does not end what the other brought.
    revisions: [...second.revisions, merging].reduce(withRevision, first.revisions),
    rev: nextRev(first.rev, moment.now),
  };
  const survivor = await changeRecord(writer, first, united, 'edit');
  // Its new aliases may put it in more groups.
  writer.touch(first.id);
  await changeRecord(writer, second, asMergedInto(second, first.id, today), 'edit');
  const standing = new Set(project(survivor, today, context).map((item) => keyOf(item, context)));
  return project(second, today, context).filter(
    (item) => !['NOTE', 'N'].includes(item.property.name) && !standing.has(keyOf(item, context)),
  );
}

/** The latest merge into the record that still stands. An undo may have made it again, among much else. */
export async function latestMerge(reader: Reader, survivor: ContactRecord) {
  let latest: { merged: ContactRecord; run: RunId } | undefined;
  for (const merged of await mergedRecords(reader, survivor)) {
    for (const { run, before, after } of await transitionsOf(reader, merged)) {
      const isMerge = !before.mergedInto && after.mergedInto === survivor.id && merged.mergedInto === survivor.id;
      if (isMerge && run > (latest?.run ?? 0) && (await runNumbered(reader, run)).kind !== 'undo')
        latest = { merged, run };
    }
  }
  return latest;
}

/** Takes back the latest merge into a record. Later edits stay with it, and the other comes back as it was. */
export async function splitRecord(writer: Writer, survivor: ContactRecord): Promise<Leftover[]> {
  const merge = await latestMerge(writer, survivor);
  if (!merge) {
    throw new TempodexError('usage', `No contact is merged into ${nameOn(survivor, writer.today)}.`, {
      hint: advise`${step('log', { who: survivor.handle })} shows where each of its values came from.`,
    });
  }
  const pathNow = await pathsSince(writer, merge.run);
  return [
    ...(await revertRecord(writer, survivor, merge.run, pathNow)),
    ...(await revertRecord(writer, merge.merged, merge.run, pathNow)),
  ];
}
