import {
  type CardAction,
  type CardEvent,
  type CardState,
  IN_STEP,
  MUST_FETCH,
  needsFetch,
  next,
  type StateOf,
} from './card-state.js';
import type { Href } from './remote.js';
import type { SetAside } from './report.js';
import type { MountState } from './state.js';

/** The states of one mount's cards. Only those that are not in step take any room. */
export class CardStates {
  private states = new Map<Href, CardState>();

  /** Of all the states, a store keeps only that a card must be fetched or is unreadable. A fetch finds the rest again. */
  constructor({ retry, setAside }: MountState, triesAllAgain: boolean) {
    for (const href of retry) this.states.set(href, MUST_FETCH);
    for (const card of setAside) {
      if (card.direction !== 'pull') continue;
      const mustFetch = this.states.has(card.href);
      this.states.set(card.href, triesAllAgain ? MUST_FETCH : { status: 'unreadable', card, mustFetch });
    }
  }

  of(href: Href): CardState {
    return this.states.get(href) ?? IN_STEP;
  }

  isInStep(href: Href): boolean {
    return !this.states.has(href);
  }

  /** Moves a card to its next state, and returns what is to be done about that. */
  advance(href: Href, event: CardEvent): readonly CardAction[] {
    const { state, actions } = next(this.of(href), event);
    if (state.status === 'in-step') this.states.delete(href);
    else this.states.set(href, state);
    return actions;
  }

  withStatus<Status extends CardState['status']>(status: Status): [Href, StateOf<Status>][] {
    return [...this.states].filter((entry): entry is [Href, StateOf<Status>] => entry[1].status === status);
  }

  toFetch(): Href[] {
    return [...this.states].filter(([, state]) => needsFetch(state)).map(([href]) => href);
  }

  setAside(): SetAside[] {
    return this.withStatus('unreadable').map(([, { card }]) => card);
  }

  /** Returns the function that puts every state back as it is now, for a transaction that fails. */
  savepoint(): () => void {
    const saved = new Map(this.states);
    return () => {
      this.states = saved;
    };
  }
}
