import type { LoginHooks } from '../operations/remotes/remotes.js';
import { openInBrowser } from './browser.js';
import { ask, canAsk } from './prompt.js';
import { warn } from './terminal.js';

/** Asks on the terminal for a password, or for consent in a browser here or elsewhere. */
export function loginPrompts(usesBrowser: boolean): LoginHooks {
  const paste = (signal: AbortSignal) =>
    ask('If your browser is on another machine, paste the address of the page that fails to load: ', {
      hidden: true,
      signal,
    });
  return {
    askPassword: canAsk() ? (question) => ask(question, { hidden: true }) : undefined,
    oauth: {
      open(url) {
        warn('Open this address in a browser, and allow access:', url);
        if (usesBrowser) openInBrowser(url);
      },
      paste: canAsk() || !usesBrowser ? paste : undefined,
    },
  };
}
