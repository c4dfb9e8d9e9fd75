import { useState } from 'preact/hooks';
import type { ContactName, ForgetResult } from '../../server/api/types.js';
import { callWithProgress } from '../core/api.js';
import { useOnce } from '../core/calls.js';
import { usePage } from '../core/page.js';
import { PreviewDialog } from '../parts/dialog.js';
import { Check } from '../parts/fields.js';
import { Notice } from '../parts/states.js';

const WHY_IT_STAYS = { 'pull-only': 'is only read from', paused: 'is paused', readdressed: 'has a new address' };

function consequencesOf({ merged, remotes, devices }: ForgetResult): string[] {
  return [
    ...merged.map(({ name }) => `${name}, who was merged into this contact, is erased too.`),
    ...remotes.map(({ name, fate }) =>
      fate === 'deleted'
        ? `The card is deleted from the account ${name} now.`
        : `The card stays in the account ${name}, which ${WHY_IT_STAYS[fate]}. Delete it there, or it comes back.`,
    ),
    ...devices.map((name) => `The device ${name} drops the card at its next sync.`),
    'A backup that you made or downloaded yourself still holds it.',
  ];
}

export function ForgetDialog({ contact: { id, name } }: { contact: ContactName }) {
  const { notify, go } = usePage();
  const plan = useOnce(id, () => callWithProgress('forgetContact', { who: id, dryRun: true }));
  const [isUnderstood, setIsUnderstood] = useState(false);
  async function forget() {
    const { backups } = await callWithProgress('forgetContact', { who: id });
    const missed = backups.filter(({ fate }) => fate === 'out-of-reach').map(({ place }) => place);
    notify({
      text: missed.length > 0 ? `Erased, but not from the backups in ${missed.join(', ')}.` : 'Erased for good.',
    });
    go({ path: ['activity', 'deleted'] });
  }
  return (
    <PreviewDialog
      title={`Forget ${name} for good?`}
      action="Erase for good"
      plan={plan}
      isDangerous
      isDisabled={!isUnderstood}
      onSubmit={forget}
    >
      {(value) => (
        <>
          <Notice tone="warning">
            <strong>This cannot be undone.</strong> It erases every number, address and photo that this contact ever
            had, from the history and from the automatic backups.
          </Notice>
          {consequencesOf(value).map((line) => (
            <p>{line}</p>
          ))}
          <Check isChecked={isUnderstood} onChange={setIsUnderstood}>
            I understand that there is no way back
          </Check>
        </>
      )}
    </PreviewDialog>
  );
}
