import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from './button.js';

interface FewProps<Item> {
  readonly items: readonly Item[];
  readonly step: number;
  readonly children: (shown: readonly Item[]) => ComponentChildren;
}

/** Shows the first of many items, and more at each press. */
export function Few<Item>({ items, step, children }: FewProps<Item>) {
  const [most, setMost] = useState(step);
  return (
    <>
      {children(items.slice(0, most))}
      {items.length > most && <More left={items.length - most} onClick={() => setMost(most + step)} />}
    </>
  );
}

export function More({ left, onClick }: { left?: number; onClick: () => void }) {
  return (
    <div>
      <Button kind="quiet" onClick={onClick}>
        Show more{left !== undefined && ` (${left.toLocaleString()} left)`}
      </Button>
    </div>
  );
}
