import { PROVIDERS, type Provider } from '../../../src/remotes/providers.js';
import { type Double, davError, linesOf, startDouble } from './carddav.js';

interface FastmailDouble extends Double {
  readonly provider: Provider;
}

const REQUIRED = [/^VERSION:[34]/m, /^UID[;:]/m, /^FN[;:]/m, /^N[;:]/m];

/** Cyrus as Fastmail lays it out, with short pages so that a small book has several. */
export async function startFastmail(): Promise<FastmailDouble> {
  const user = 'ada@example.org';
  const double = await startDouble({
    user,
    paths: {
      wellKnown: '/dav/addressbooks',
      principal: `/dav/principals/user/${user}/`,
      home: `/dav/addressbooks/user/${user}/`,
    },
    book: 'Default',
    displayName: 'Personal',
    pageSize: 5,
    refuse: (card) => (REQUIRED.every((line) => line.test(card)) ? undefined : davError(403, 'C:valid-address-data')),
    serve(card, { headers, body }) {
      if (!card.includes('VERSION:4.0') || /version="?4/.test(headers.accept + body)) return card;
      return linesOf(card)
        .map((line) => line.replace('VERSION:4.0', 'VERSION:3.0').replace(/^(PHOTO.*:data:[^;]*);.*/, '$1'))
        .join('\r\n');
    },
  });
  const own = { address: `${double.origin}/`, origins: new RegExp(`^${double.origin}$`) };
  return { ...double, provider: { ...PROVIDERS.fastmail, ...own } };
}
