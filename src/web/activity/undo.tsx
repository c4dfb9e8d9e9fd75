import { useState } from 'preact/hooks';
import type { RunSummary } from '../../server/api/types.js';
import { asFailure, callWithProgress, Failure } from '../core/api.js';
import { useDone, useOnce } from '../core/calls.js';
import { someOf, sourceText } from '../core/words.js';
import { RunPreview } from '../parts/changes.js';
import { PreviewDialog } from '../parts/dialog.js';
import { Check } from '../parts/fields.js';

export function runTitle({ kind, sources, undoes }: RunSummary): string {
  const others = someOf(sources.filter((source) => source !== 'edit').map(sourceText));
  if (kind === 'undo') return `Undo of no. ${undoes}`;
  if (kind === 'edit' || !others) return 'Edited here';
  return `${{ sync: 'Synced from', import: 'Imported from', device: 'Changed on' }[kind]} ${others}`;
}

const FIRST_SYNC = {
  code: 'usage',
  message: "This was an account's first sync. Undoing it would delete these contacts from that account too.",
  hint: 'Nothing was changed. To drop them here only, remove the account first.',
};

export function UndoDialog({ run: id, onDone }: { run: number; onDone?: () => void }) {
  const done = useDone();
  const plan = useOnce(id, () => callWithProgress('undo', { run: id, dryRun: true }));
  /** Unset until the server has said that it needs this. */
  const [allowDeletes, setAllowDeletes] = useState<boolean>();
  async function undo() {
    try {
      done('Undone.', await callWithProgress('undo', { run: id, allowDeletes }));
      onDone?.();
    } catch (error) {
      if (!asFailure(error).told.next?.some(({ input }) => input.allowDeletes)) throw error;
      setAllowDeletes(false);
      throw new Failure(FIRST_SYNC);
    }
  }
  return (
    <PreviewDialog
      title={`Undo no. ${id}?`}
      action="Undo"
      plan={plan}
      isDangerous={allowDeletes !== undefined}
      isDisabled={allowDeletes === false}
      onSubmit={undo}
    >
      {(value) => (
        <>
          <p class="soft">{runTitle(value.undone)}. An undo can itself be undone.</p>
          {allowDeletes !== undefined && (
            <Check isChecked={allowDeletes} onChange={setAllowDeletes}>
              Delete them from the account too
            </Check>
          )}
          <RunPreview plan={value} />
        </>
      )}
    </PreviewDialog>
  );
}
