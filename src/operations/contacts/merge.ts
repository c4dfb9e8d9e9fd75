import { named } from '../../books/log/entries.js';
import { mergeRecords } from '../../books/records/merge.js';
import { findDuplicates, LARGEST_BLOCK, setDistinct } from '../../books/search/duplicates.js';
import { findWho } from '../../books/search/search.js';
import { splitLatest } from '../../sides/matches.js';
import { scopeIn } from '../arguments.js';
import { fieldValueOf } from '../describe.js';
import type { InputOf } from '../inputs.js';
import { inOneRun, leftoverOf } from '../log/runs.js';
import { scratchIf, type Workspace } from '../workspace.js';
import type { DismissDuplicateResult, DuplicatePair, MergeResult, SplitResult } from './results.js';

interface DuplicatesHooks {
  /** Told if names, emails or phones were passed over, because more than `limit` contacts share each. */
  readonly onPassedOver?: (values: number, limit: number) => void;
}

/** The pairs that may be one person, the likeliest first. */
export async function duplicates(
  { tree }: Workspace,
  input: InputOf<'duplicates'>,
  { onPassedOver }: DuplicatesHooks = {},
): Promise<DuplicatePair[]> {
  const { pairs, common } = await tree.snapshot((reader) => findDuplicates(reader, scopeIn(reader, input)));
  if (common > 0) onPassedOver?.(common, LARGEST_BLOCK);
  return pairs.map(({ contacts, reasons }) => ({
    contacts,
    reasons: reasons.map(({ kind, value }) => ({ kind, value: value ?? null })),
  }));
}

/** It changes no contact, and so is no run. */
export function dismissDuplicate(
  { tree }: Workspace,
  input: InputOf<'dismissDuplicate'>,
): Promise<DismissDuplicateResult> {
  return tree.write({ kind: 'edit' }, async (writer) => {
    const [first, second] = [await findWho(writer, input.who), await findWho(writer, input.other)];
    setDistinct(writer, first.id, second.id, !input.undo);
    return { contacts: [named(first, writer), named(second, writer)] };
  });
}

export function mergeContacts(
  workspace: Workspace,
  { who, other, dryRun = false }: InputOf<'mergeContacts'>,
): Promise<MergeResult> {
  return inOneRun(scratchIf(dryRun, workspace), async (writer) => {
    const [first, second] = [await findWho(writer, who), await findWho(writer, other)];
    const overruled = (await mergeRecords(writer, first, second)).map(fieldValueOf);
    return { dryRun, overruled, contact: named(first, writer), merged: named(second, writer) };
  });
}

/** Takes back the latest merge into a contact, or automatic match with it. */
export function splitContact(workspace: Workspace, { who }: InputOf<'splitContact'>): Promise<SplitResult> {
  return inOneRun(workspace, async (writer) => {
    const record = await findWho(writer, who);
    const left = await splitLatest(writer, record);
    return { left: left.map((one) => leftoverOf(one, writer.today)), contact: named(record, writer) };
  });
}
