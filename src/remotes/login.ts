import { askConsent, type LoginPrompts } from './http/logins/consent.js';
import { type ConnectionOptions, withProvider } from './options.js';

export type { LoginPrompts };

/** Logs in with OAuth in a browser, and saves the tokens. */
export async function login(options: ConnectionOptions, prompts: LoginPrompts): Promise<void> {
  await askConsent(withProvider(options), prompts);
}
