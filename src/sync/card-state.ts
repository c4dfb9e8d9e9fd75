import type { RecordId } from '../books/records/record.js';
import type { IncomingCard } from '../sides/incoming-card.js';
import type { SetAside } from './report.js';

// What a sync knows of the card at one href, and what it does when it learns more. Nothing here reads or writes, so
// docs/internals/architecture.md and the tests can both give it as a table.
//
// A write that the server refused is not among these states. It belongs to a record, whose card may be in any of them
// or not exist at all: see refusals.ts.

export type CardState =
  /** The card is as its link says, or there is neither. Only such a card may be written. */
  | { readonly status: 'in-step' }
  /** We do not know what it holds: a write was not read back, or a fetch failed. */
  | { readonly status: 'must-fetch' }
  /** The server says that it is gone. The guard has yet to judge that. */
  | { readonly status: 'missing'; readonly record: RecordId }
  /** It has lost values, or gone back to old ones. The guard has yet to judge that. */
  | {
      readonly status: 'suspect';
      readonly record: RecordId;
      readonly incoming: IncomingCard;
      readonly lacksPhoto: boolean;
    }
  /** We created it, and it is not where we put it. The server may have moved it, so it is not sent again yet. */
  | { readonly status: 'create-unconfirmed'; readonly name: string; readonly wasAnswered: boolean }
  /** It is no card that we can read. It is left alone until its ETag changes. */
  | { readonly status: 'unreadable'; readonly card: SetAside; readonly mustFetch: boolean };

export type CardEvent =
  | { readonly type: 'write-intended' }
  /** Nothing is left to ask about this href: a write was not made, a removal was judged, or the card has moved. */
  | { readonly type: 'settled' }
  | { readonly type: 'fetch-failed'; readonly name: string; readonly reason: string }
  | { readonly type: 'fetched-unreadable'; readonly card: SetAside }
  | { readonly type: 'fetched'; readonly name: string; readonly lacksPhoto: boolean }
  | ({ readonly type: 'found-suspect' } & Omit<StateOf<'suspect'>, 'status'>)
  | { readonly type: 'suspicion-judged' }
  /** The server has no card where a link says that there is one. */
  | { readonly type: 'not-found'; readonly record: RecordId }
  /** The same, for a card that we have just created, or whose absence a listing could not confirm. */
  | { readonly type: 'create-not-found'; readonly name: string; readonly wasAnswered: boolean };

export type CardAction =
  | { readonly action: 'report-problem' | 'warn'; readonly message: string }
  | { readonly action: 'report-set-aside'; readonly card: SetAside };

export type StateOf<Status extends CardState['status']> = Extract<CardState, { status: Status }>;

interface Transition {
  readonly state: CardState;
  readonly actions: readonly CardAction[];
}

export const IN_STEP: CardState = { status: 'in-step' };
export const MUST_FETCH: CardState = { status: 'must-fetch' };

const becomes = (state: CardState, ...actions: CardAction[]): Transition => ({ state, actions });

/** A failed fetch tells nothing new, except that a card which seemed gone may be there after all. */
function afterFailedFetch(state: CardState): CardState {
  switch (state.status) {
    case 'in-step':
    case 'missing':
      return MUST_FETCH;
    case 'unreadable':
      return { ...state, mustFetch: true };
    default:
      return state;
  }
}

export function next(state: CardState, event: CardEvent): Transition {
  switch (event.type) {
    case 'write-intended':
      return becomes(MUST_FETCH);

    case 'settled':
      return becomes(IN_STEP);

    case 'fetch-failed': {
      const message = `${event.name} could not be fetched: ${event.reason}`;
      return becomes(afterFailedFetch(state), { action: 'report-problem', message });
    }

    case 'fetched-unreadable': {
      const { card } = event;
      const isKnown = state.status === 'unreadable' && state.card.version === card.version;
      if (isKnown) return becomes({ ...state, mustFetch: false });
      return becomes({ status: 'unreadable', card, mustFetch: false }, { action: 'report-set-aside', card });
    }

    case 'fetched': {
      if (!event.lacksPhoto) return becomes(IN_STEP);
      const message = `The photo of ${event.name} could not be fetched. It is tried again at the next sync.`;
      return becomes(MUST_FETCH, { action: 'warn', message });
    }

    case 'found-suspect':
      return becomes({
        status: 'suspect',
        record: event.record,
        incoming: event.incoming,
        lacksPhoto: event.lacksPhoto,
      });

    case 'suspicion-judged':
      return becomes(state.status === 'suspect' && state.lacksPhoto ? MUST_FETCH : IN_STEP);

    case 'not-found': {
      // The server said in this very sync that it took the card, so its listing may only be late.
      const isJustCreated = state.status === 'create-unconfirmed' && state.wasAnswered;
      return becomes(isJustCreated ? state : { status: 'missing', record: event.record });
    }

    case 'create-not-found':
      return becomes({ status: 'create-unconfirmed', name: event.name, wasAnswered: event.wasAnswered });
  }
}

/** Whether the next pull fetches the card, whatever the listing says of it. */
export function needsFetch(state: CardState): boolean {
  return state.status === 'unreadable' ? state.mustFetch : state.status !== 'in-step';
}
