import { useState } from 'preact/hooks';
import { call, callWithProgress } from '../core/api.js';
import { useDone, useOnce } from '../core/calls.js';
import { dayText } from '../core/days.js';
import { usePage } from '../core/page.js';
import { contacts } from '../core/words.js';
import { RunPreview } from '../parts/changes.js';
import { Dialog, PreviewDialog } from '../parts/dialog.js';
import { TextField } from '../parts/fields.js';

export function NewBookDialog() {
  const { go } = usePage();
  const [book, setBook] = useState('');
  async function create() {
    const { path } = await call('createBook', { book });
    go({ path: [], book: path, group: undefined, q: undefined });
  }
  return (
    <Dialog title="New book" action="Create" onSubmit={create}>
      <TextField
        label="Name"
        help="For a book inside another, write work/clients."
        value={book}
        onChange={setBook}
        isRequired
      />
    </Dialog>
  );
}

export function RestoreBookDialog({ book, at }: { book: string; at: string }) {
  const { go } = usePage();
  const done = useDone();
  const plan = useOnce([book, at], () => callWithProgress('restoreBook', { book, at, dryRun: true }));
  const subject = book === '/' ? 'everyone' : book;
  async function restore() {
    done(`Restored ${subject} to ${dayText(at)}.`, await callWithProgress('restoreBook', { book, at }));
    go({ at: undefined });
  }
  const changing = plan.value?.run?.contacts;
  return (
    <PreviewDialog
      title={`Restore ${subject} to ${dayText(at)}?`}
      action={changing ? `Restore ${contacts(changing)}` : 'Restore'}
      plan={plan}
      isDisabled={!changing}
      onSubmit={restore}
    >
      {(value) => (
        <>
          <p class="soft">This is for the whole book, whatever you searched for. Today's values stay in the history.</p>
          <RunPreview plan={value} />
        </>
      )}
    </PreviewDialog>
  );
}
