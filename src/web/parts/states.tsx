// What a view shows when it is empty, waiting or failing.
import type { ComponentChildren } from 'preact';
import type { Progress } from '../../server/api/types.js';
import type { Failure } from '../core/api.js';
import type { Loaded } from '../core/calls.js';
import { Button } from './button.js';
import { Emblem, Icon, type IconName } from './icon.js';

interface NoticeProps {
  readonly tone?: 'warning' | 'failure';
  readonly icon?: IconName;
  readonly action?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Notice({ tone, icon = tone ? 'warning' : 'info', action, children }: NoticeProps) {
  return (
    <div class={`notice ${tone ?? ''}`} role={tone === 'failure' ? 'alert' : undefined}>
      <Icon name={icon} />
      <div class="grow">{children}</div>
      {action}
    </div>
  );
}

/** The server puts commands between backticks. */
export function Sentence({ text }: { text: string }) {
  return <>{text.split('`').map((part, index) => (index % 2 === 1 ? <code>{part}</code> : part))}</>;
}

export function FailureNotice({
  failure,
  action,
}: {
  failure: Pick<Failure, 'told'> | undefined;
  action?: ComponentChildren;
}) {
  if (!failure) return null;
  const { message, hint, details = [] } = failure.told;
  return (
    <Notice tone="failure" action={action}>
      <strong>{message}</strong>
      {[...details, ...(hint ? [hint] : [])].map((line) => (
        <p>
          <Sentence text={line} />
        </p>
      ))}
    </Notice>
  );
}

export function Loading({ text = 'Loading…' }: { text?: string | undefined }) {
  return (
    <p class="loading" role="status">
      <span class="spinner" />
      {text}
    </p>
  );
}

interface AwaitedProps<Value> {
  readonly loaded: Loaded<Value>;
  readonly waiting?: string;
  readonly children: (value: Value) => ComponentChildren;
}

export function Awaited<Value>({ loaded: { value, failure, retry }, waiting, children }: AwaitedProps<Value>) {
  if (failure) return <FailureNotice failure={failure} action={<Button onClick={retry}>Try again</Button>} />;
  return value === undefined ? <Loading text={waiting} /> : children(value);
}

interface EmptyProps {
  readonly icon: IconName;
  readonly title: string;
  /** It is all that the view holds. */
  readonly isAlone?: boolean;
  readonly children?: ComponentChildren;
}

export function Empty({ icon, title, isAlone, children }: EmptyProps) {
  const Heading = isAlone ? 'h1' : 'h2';
  return (
    <div class="empty">
      <Emblem name={icon} />
      <Heading>{title}</Heading>
      {children}
    </div>
  );
}

export function ProgressBar({ progress, text }: { progress: Progress | undefined; text: string }) {
  const { done = 0, total } = progress ?? {};
  return (
    <div role="status">
      <p class="soft small">
        {progress?.label ?? text}
        {total ? `: ${done.toLocaleString()} of ${total.toLocaleString()}` : '…'}
      </p>
      {total ? <progress aria-label={text} max={total} value={done} /> : <progress aria-label={text} />}
    </div>
  );
}
