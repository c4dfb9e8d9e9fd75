// A form is saved as the changes that a person made in it, so whatever else changed meanwhile stays. A change to a value
// that is no longer as the form showed it is refused, and so is one that would push out a value that the form never saw.

import { TempodexError } from '../../base/errors.js';
import { named } from '../../books/log/entries.js';
import { mergedRecords } from '../../books/records/aliases.js';
import { saveBlobs } from '../../books/records/blobs.js';
import { type ContactRecord, nameOn } from '../../books/records/record.js';
import type { Writer } from '../../books/tree/transaction.js';
import { describe } from '../../history/facts/describe.js';
import { type Fact, holdsOn, itemOf, neverHeld } from '../../history/facts/fact.js';
import type { FactList } from '../../history/facts/fact-list.js';
import type { Item } from '../../history/facts/item.js';
import { employmentOf, keyOf } from '../../history/facts/key.js';
import { type Dates, endFact, observed, place, spellOf, withdraw } from '../../history/merge/set.js';
import { parseBookPath } from '../../schema/book-path.js';
import { asUsage, editResultOf } from '../contacts/edit.js';
import type { EditResult } from '../contacts/results.js';
import { addRecord, findEditable, finished, rework } from '../editing/edit.js';
import type { Reading } from '../editing/fields.js';
import { placeParts } from '../editing/names.js';
import { boundOf } from '../editing/request.js';
import { isEditable, rivalTestFor } from '../editing/values.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import type { FormChange } from './inputs.js';
import type { OpenedForm } from './results.js';
import { itemAfter, rowKeyOf, rowOf } from './rows.js';

export function openForm({ tree }: Workspace, { who }: InputOf<'openForm'>): Promise<OpenedForm> {
  return tree.read(async (reader) => {
    const record = await findEditable(reader, who);
    const shown = record.facts.filter(isEditable);
    return { ...named(record, reader), version: record.lastFactId, rows: shown.map(rowOf) };
  });
}

function staleError(field: string, { facts }: ContactRecord, { today }: Writer): TempodexError {
  const current = facts.filter((fact) => holdsOn(fact, today)).map(describe);
  return new TempodexError('stale', `This contact's ${field} was changed elsewhere while the form was open.`, {
    details: current.filter((one) => one.field === field && field !== 'photo').map(({ value }) => `It is now ${value}`),
    hint: 'Nothing was saved. Look at the newer value, and save again.',
  });
}

/** Sets a value, in place of `old` if there is one. A value that the contact has already is not added twice. */
function put(facts: FactList, item: Item, dates: Dates, old: Fact | undefined, { context, moment }: Writer): void {
  const isSame = (fact: Fact) =>
    keyOf(fact, context) === keyOf(item, context) && employmentOf(fact) === employmentOf(item);
  const isRestated = old !== undefined && isSame(old);
  const hasDates = dates.from !== undefined || dates.until !== undefined;
  if (isRestated && !hasDates) {
    facts.set({ ...old, companions: undefined, ...item });
    return;
  }
  // Typing over a value of the past or the future corrects it, and so keeps its days.
  const isCorrected = old !== undefined && !isRestated && !holdsOn(old, moment.today);
  if (isCorrected) withdraw(facts, old);
  const kept = isCorrected ? { from: old.from ?? null, until: old.until ?? null } : {};
  const twin = spellOf(facts.all().filter(isSame), dates, moment.today);
  const placement = {
    item: !isRestated && twin ? itemOf(twin) : { companions: undefined, ...item },
    known: isRestated ? old : twin,
    dates: { ...kept, ...dates },
    isRival: (fact: Fact) => fact.id === old?.id || rivalTestFor(item)(fact),
  };
  if (item.property.name === 'FN') placeParts(facts, placement, moment);
  place(facts, placement, moment);
}

function datesOf({ from, until }: FormChange): Dates {
  return { ...(from !== undefined && { from: boundOf(from) }), ...(until !== undefined && { until: boundOf(until) }) };
}

async function applyChanges(
  writer: Writer,
  record: ContactRecord,
  changes: readonly FormChange[],
  version: number,
): Promise<ContactRecord> {
  const { today, context } = writer;
  const reading: Reading = { context, known: record.facts, blobs: new Map() };
  const rows = new Map(record.facts.map((fact) => [rowKeyOf(fact), fact]));
  const unseen = record.facts.filter((fact) => fact.id > version && !neverHeld(fact));
  const steps = changes.map((change) => {
    const old = change.row === undefined ? undefined : rows.get(change.row);
    if (change.row !== undefined && !old) throw staleError(change.field, record, writer);
    const item = change.remove ? undefined : itemAfter(old, change, reading);
    if (item && unseen.some(rivalTestFor(item))) throw staleError(change.field, record, writer);
    return { old, item, dates: datesOf(change) };
  });
  await rework(writer, record, (facts) => {
    for (const step of steps) {
      // An earlier step may have ended it or taken it out.
      const old = step.old && facts.get(step.old.id);
      if (step.item) put(facts, step.item, step.dates, old, writer);
      else if (old && step.old && !holdsOn(step.old, today)) withdraw(facts, old);
      else if (old && holdsOn(old, today)) endFact(facts, old, observed(today), today);
    }
  });
  await saveBlobs(writer, reading.blobs);
  return finished(writer, record);
}

async function saveNew(writer: Writer, { changes, book = '' }: InputOf<'saveForm'>): Promise<EditResult> {
  const naming = changes.find(({ field }) => field === 'name');
  const contact = { name: naming?.value ?? '', book: parseBookPath(book), isOrganization: false };
  const record = await addRecord(writer, contact, { values: [], ends: [], removals: [], dates: {} });
  const others = changes.filter((change) => change !== naming).map((change) => ({ from: null, ...change }));
  return editResultOf(writer, [], await applyChanges(writer, record, others, record.lastFactId));
}

/** The form of a contact that has since been merged into `record` has seen none of that one's values. */
async function refuseIfMerged(writer: Writer, record: ContactRecord, who: string): Promise<void> {
  if (who === record.handle) return;
  if (!(await mergedRecords(writer, record)).some(({ id, handle }) => id === who || handle === who)) return;
  throw new TempodexError(
    'stale',
    `This contact was merged into ${nameOn(record, writer.today)} while the form was open.`,
    {
      hint: 'Nothing was saved. Look at the merged contact, and save again.',
    },
  );
}

/** Saves all of the changes in one run, or none. */
export function saveForm({ tree }: Workspace, input: InputOf<'saveForm'>): Promise<EditResult> {
  const saving = tree.write({ kind: 'edit' }, async (writer) => {
    if (input.who === undefined) return saveNew(writer, input);
    const record = await findEditable(writer, input.who);
    await refuseIfMerged(writer, record, input.who);
    return editResultOf(writer, record.facts, await applyChanges(writer, record, input.changes, input.version ?? 0));
  });
  return saving.catch(asUsage);
}

/** Makes one earlier value hold again from today. It replaces only a value of which people have one, such as a name. */
export function restoreValue({ tree }: Workspace, { who, field, value }: InputOf<'restoreValue'>): Promise<EditResult> {
  return tree.write({ kind: 'edit' }, async (writer) => {
    const record = await findEditable(writer, who);
    const earlier = record.facts.findLast((fact) => describe(fact).field === field && describe(fact).value === value);
    if (!earlier) throw new TempodexError('not-found', `This contact never had that ${field}.`);
    await rework(writer, record, (facts) => put(facts, itemOf(earlier), {}, undefined, writer));
    return editResultOf(writer, record.facts, await finished(writer, record));
  });
}
