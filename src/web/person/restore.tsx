// Taking back what happened to one contact: a deletion, the changes since a day, or a merge.
import type { ContactName, Person, Run } from '../../server/api/types.js';
import { call } from '../core/api.js';
import { useDone, useLive, useOnce } from '../core/calls.js';
import { dayText } from '../core/days.js';
import { usePage } from '../core/page.js';
import { Button } from '../parts/button.js';
import { RunPreview } from '../parts/changes.js';
import { Dialog, PreviewDialog } from '../parts/dialog.js';
import { Notice } from '../parts/states.js';

export function RestoreDialog({ contact: { id, name }, at }: { contact: ContactName; at?: string | undefined }) {
  const { adjust } = usePage();
  const done = useDone();
  const plan = useOnce([id, at], () => call('restoreContact', { who: id, at, dryRun: true }));
  async function restore() {
    done(
      at ? `Restored ${name} to ${dayText(at)}.` : `Brought ${name} back.`,
      await call('restoreContact', { who: id, at }),
    );
    adjust({ at: undefined });
  }
  return (
    <PreviewDialog
      title={at ? `Restore ${name} to ${dayText(at)}?` : `Bring ${name} back?`}
      action={at ? 'Restore' : 'Bring back'}
      plan={plan}
      isDisabled={!plan.value?.run}
      onSubmit={restore}
    >
      {(value) => <RunPreview plan={value} />}
    </PreviewDialog>
  );
}

function SplitDialog({ person, other }: { person: Person; other: ContactName }) {
  const done = useDone();
  const split = async () => done('They are two contacts again.', await call('splitContact', { who: person.id }));
  return (
    <Dialog title={`Split ${other.name} off again?`} action="Split" onSubmit={split}>
      <p>Each gets back the values that it had before the merge. What was edited since stays with {person.name}.</p>
    </Dialog>
  );
}

/** The contact that a split would take out. The log of a contact tells only of those that are still merged into it. */
function lastMergedInto({ id }: Person, runs: readonly Run[]): ContactName | undefined {
  return runs.flatMap(({ changes }) => changes).find(({ action, other }) => action === 'merge' && other?.id === id)
    ?.contact;
}

export function MergedContacts({ person }: { person: Person }) {
  const { showDialog, canWrite } = usePage();
  // A contact that has taken another in also has its UID.
  const mayBeMerged = person.aliases.length > 0 && !person.deletedOn;
  const other = useLive([person.id, mayBeMerged], async () =>
    mayBeMerged ? lastMergedInto(person, (await call('log', { who: person.id })).items) : undefined,
  ).value;
  if (!other) return null;
  const split = <Button onClick={() => showDialog(<SplitDialog person={person} other={other} />)}>Split…</Button>;
  return (
    <Notice icon="merge" action={canWrite && split}>
      Another contact, <bdi>{other.name}</bdi>, was merged into this one.
    </Notice>
  );
}
