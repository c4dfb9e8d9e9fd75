import { createContext, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { Overview, SessionInfo, Status } from '../../server/api/types.js';
import type { Navigation } from './route.js';

export interface Toast {
  readonly text: string;
  readonly undo?: (() => Promise<unknown>) | undefined;
}

/** What every call to the server needs. */
interface Connection {
  /** It grows whenever anything may have changed, and so has all that is shown fetched again. */
  readonly revision: number;
  refresh(): void;
  onSignedOut(): void;
}

/** What every view can use. */
export interface Page extends Navigation {
  readonly session: SessionInfo;
  readonly canWrite: boolean;
  /** May also manage accounts, and forget people. */
  readonly isOwner: boolean;
  readonly overview: Overview;
  readonly status: Status | undefined;
  readonly today: string;
  /** The day that the date control is on. */
  readonly day: string;
  /** Unsaved forms, so that a look at another view loses no typing. */
  readonly drafts: Map<string, unknown>;
  /** With nothing, takes away the one that is shown. */
  notify(toast?: Toast): void;
  /** With nothing, closes the one that is open. */
  showDialog(dialog?: VNode): void;
}

export const ConnectionContext = createContext<Connection | undefined>(undefined);
export const PageContext = createContext<Page | undefined>(undefined);

function provided<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error('A view is outside the shell.');
  return value;
}

export const useConnection = () => provided(useContext(ConnectionContext));
export const usePage = () => provided(useContext(PageContext));

/** The book that all accounts are on, if there is one. Someone who is put anywhere else reaches no account. */
export function useSyncedBook(): string | undefined {
  const books = new Set(usePage().status?.remotes.flatMap((remote) => remote.books));
  return books.size === 1 ? [...books][0] : undefined;
}
