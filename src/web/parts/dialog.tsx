import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { type Loaded, useAction } from '../core/calls.js';
import { usePage } from '../core/page.js';
import { withoutOverrides } from '../core/words.js';
import { Button } from './button.js';
import { Awaited, FailureNotice } from './states.js';

interface DialogProps {
  readonly title: string;
  /** The text of the button that does it. Without one, the dialog only tells. */
  readonly action?: string | undefined;
  readonly isDangerous?: boolean | undefined;
  readonly isDisabled?: boolean | undefined;
  /** The dialog closes when this succeeds, unless it has opened another. A failure is shown in it. */
  readonly onSubmit?: () => Promise<unknown>;
  readonly cancel?: string;
  readonly children: ComponentChildren;
}

export function Dialog({ title, action, isDangerous, isDisabled, onSubmit, cancel, children }: DialogProps) {
  const { showDialog } = usePage();
  const { isBusy, failure, run } = useAction();
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    // Closing it gives the focus back to where it was.
    return () => dialog?.close();
  }, []);

  function submit(event: Event) {
    event.preventDefault();
    if (isDisabled || !onSubmit) return;
    run(async () => {
      await onSubmit();
      element.current?.close();
    });
  }

  return (
    <dialog
      ref={element}
      aria-labelledby={id}
      onCancel={(event) => isBusy && event.preventDefault()}
      onClose={({ currentTarget }) => currentTarget.isConnected && showDialog()}
    >
      <form onSubmit={submit}>
        <div class="stack">
          <h2 id={id}>{withoutOverrides(title)}</h2>
          {children}
        </div>
        <footer class="row">
          <FailureNotice failure={failure} />
          <Button onClick={() => element.current?.close()} isDisabled={isBusy}>
            {cancel ?? (action ? 'Cancel' : 'Close')}
          </Button>
          {action && (
            <Button kind={isDangerous ? 'danger' : 'primary'} isBusy={isBusy} isDisabled={isDisabled}>
              {action}
            </Button>
          )}
        </footer>
      </form>
    </dialog>
  );
}

interface PreviewProps<Plan> extends Omit<DialogProps, 'children'> {
  readonly plan: Loaded<Plan>;
  readonly children: (plan: Plan) => ComponentChildren;
}

/** A dialog that shows what would happen, and cannot be confirmed before it does. */
export function PreviewDialog<Plan>({ plan, children, isDisabled, ...dialog }: PreviewProps<Plan>) {
  return (
    <Dialog {...dialog} isDisabled={isDisabled || !plan.value || !plan.isCurrent}>
      <Awaited loaded={plan} waiting="Working out what would change…">
        {children}
      </Awaited>
    </Dialog>
  );
}
