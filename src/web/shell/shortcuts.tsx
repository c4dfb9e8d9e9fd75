import { useEffect } from 'preact/hooks';
import { type Page, usePage } from '../core/page.js';
import { Dialog } from '../parts/dialog.js';

const KEYS = [
  ['/', 'Search'],
  ['↑ ↓', 'Move through the list; Home and End go to its ends'],
  ['Enter', 'Open the person'],
  ['Space', 'Select the person; with Shift, all since the last one'],
  ['Esc', 'Clear the selection, or close a dialog'],
  ['n', 'New contact'],
  ['e', 'Edit the open person'],
  ['d', 'Go to the date, which ← and → then move'],
  ['t', 'Back to today'],
  ['?', 'This list'],
];

export function ShortcutsDialog() {
  return (
    <Dialog title="Keyboard">
      <dl class="pairs">
        {KEYS.map(([key, meaning]) => (
          <div>
            <dt>
              <kbd>{key}</kbd>
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}

function actionFor(key: string, { route, go, adjust, showDialog, canWrite }: Page): (() => void) | undefined {
  const [place, who] = route.path;
  const focus = (id: string) => document.getElementById(id)?.focus();
  switch (key) {
    case '/':
      return () => {
        if (!document.getElementById('search')?.offsetParent) go({ path: [] });
        requestAnimationFrame(() => focus('search'));
      };
    case 'n':
      return canWrite ? () => go({ path: ['new'] }) : undefined;
    case 'e':
      return canWrite && place === 'people' && who ? () => go({ path: [place, who, 'edit'] }) : undefined;
    case 'd':
      return () => focus('date-slider');
    case 't':
      return () => adjust({ at: undefined });
    case '?':
      return () => showDialog(<ShortcutsDialog />);
    default:
      return undefined;
  }
}

const TAKES_KEYS = 'dialog, form, select, textarea, input:not([type=range], [type=checkbox])';

export function useShortcuts(): void {
  const page = usePage();
  useEffect(() => {
    function onKey(event: KeyboardEvent) {
      const isTyping = event.target instanceof Element && event.target.closest(TAKES_KEYS);
      if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
      const action = actionFor(event.key, page);
      if (action) event.preventDefault();
      action?.();
    }
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, [page]);
}
