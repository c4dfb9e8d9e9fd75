import type { ComponentChildren } from 'preact';
import { Icon, type IconName } from './icon.js';

interface Look {
  readonly kind?: 'primary' | 'danger' | 'quiet' | undefined;
  readonly icon?: IconName | undefined;
  /** What it is called where its text says too little. One with no text needs it. */
  readonly label?: string | undefined;
  readonly children?: ComponentChildren;
}

const classOf = ({ kind, children }: Look) => (children ? `button ${kind ?? ''}` : 'button quiet icon-only');

interface ButtonProps extends Look {
  /** Without it, the button submits its form. */
  readonly onClick?: (() => unknown) | undefined;
  readonly isBusy?: boolean | undefined;
  readonly isDisabled?: boolean | undefined;
}

/** One that is busy or disabled keeps the focus, which a keyboard's user would otherwise lose. */
export function Button({ onClick, isBusy, isDisabled, ...look }: ButtonProps) {
  const isOff = isBusy || isDisabled;
  return (
    <button
      type={onClick ? 'button' : 'submit'}
      class={classOf(look)}
      aria-label={look.label}
      title={look.children ? undefined : look.label}
      aria-disabled={isOff}
      onClick={(event) => (isOff ? event.preventDefault() : onClick?.())}
    >
      {isBusy ? <span class="spinner" /> : look.icon && <Icon name={look.icon} />}
      {look.children}
    </button>
  );
}

export function LinkButton({ href, ...look }: Look & { href: string }) {
  return (
    <a class={classOf(look)} href={href} aria-label={look.label} title={look.children ? undefined : look.label}>
      {look.icon && <Icon name={look.icon} />}
      {look.children}
    </a>
  );
}
