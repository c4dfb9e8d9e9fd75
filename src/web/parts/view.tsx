import type { ComponentChildren } from 'preact';
import { useTitle } from '../core/calls.js';

interface ViewProps {
  readonly title: string;
  readonly lead?: string | undefined;
  readonly actions?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function View({ title, lead, actions, children }: ViewProps) {
  useTitle(title);
  return (
    <div class="view">
      <header>
        <div>
          <h1>{title}</h1>
          {lead && <p class="soft">{lead}</p>}
        </div>
        {actions}
      </header>
      {children}
    </div>
  );
}

export function Section({ title, lead, actions, children }: ViewProps) {
  return (
    <section class="stack" aria-label={title}>
      <div class="row">
        <div class="grow">
          <h2>{title}</h2>
          {lead && <p class="soft small">{lead}</p>}
        </div>
        {actions}
      </div>
      {children}
    </section>
  );
}
