import { useEffect, useState } from 'preact/hooks';
import { asFailure } from '../core/api.js';
import { useAction } from '../core/calls.js';
import { type Toast, usePage } from '../core/page.js';
import { withoutOverrides } from '../core/words.js';
import { Button } from '../parts/button.js';

const SHOWN_FOR = 12_000;

/** Says what was just done. It stays for as long as the pointer or the focus is on it. */
export function Toasts({ toast, onClose }: { toast: Toast | undefined; onClose: () => void }) {
  const { notify } = usePage();
  const { isBusy, run } = useAction();
  const [attended, setAttended] = useState<Toast>();
  useEffect(() => {
    const timer = attended === toast ? undefined : setTimeout(onClose, SHOWN_FOR);
    return () => clearTimeout(timer);
  }, [toast, attended]);

  async function undo() {
    try {
      await toast?.undo?.();
      notify({ text: 'Undone.' });
    } catch (error) {
      notify({ text: asFailure(error).message });
    }
  }

  const [attend, leave] = [() => setAttended(toast), () => setAttended(undefined)];
  return (
    <section
      class="toasts"
      aria-label="Messages"
      aria-live="polite"
      onPointerEnter={attend}
      onPointerLeave={leave}
      onFocusIn={attend}
      onFocusOut={leave}
    >
      {toast && (
        <div class="toast">
          <p>{withoutOverrides(toast.text)}</p>
          {toast.undo && (
            <Button kind="quiet" isBusy={isBusy} onClick={() => run(undo)}>
              Undo
            </Button>
          )}
          <Button icon="close" label="Dismiss" onClick={onClose} />
        </div>
      )}
    </section>
  );
}
