import { TempodexError } from '../base/errors.js';

/** How a kind of server departs from the standards, and what it prefers. */
export interface ServerQuirks {
  readonly groupStyle?: 'apple' | 'categories';
  /** It refuses a sync-collection with an empty token. */
  readonly needsSyncToken?: true;
  /** The Depth that its sync-collection needs, where that is not 0. */
  readonly syncDepth?: '1';
  /** A sync report of this many entries may have been cut short. */
  readonly reportLimit?: number;
  /** It writes whatever If-Match says. */
  readonly ignoresConditions?: true;
  /** It puts a new card at an href of its own choosing. */
  readonly movesCards?: true;
  /** It serves a photo as a URL that needs the login. */
  readonly linksPhotos?: true;
  /** Explains the refusal of a card longer than `bytes`. */
  readonly sizeLimit?: { readonly bytes: number; readonly text: string };
}

export interface Provider {
  /** Where discovery starts. */
  readonly address: string;
  /** Matches the provider's own HTTPS origins, all of which may be given the login. */
  readonly origins: RegExp;
  /** Recognises its address books under another host name, as behind a proxy. It never earns a host the login. */
  readonly bookPath?: RegExp;
  readonly quirks: ServerQuirks;
  /** What to tell someone whose password is refused. */
  readonly passwordHint?: string;
  readonly oauth?: {
    readonly authorizationUrl: string;
    readonly tokenUrl: string;
    readonly parameters: Readonly<Record<string, string>>;
    readonly expiryHint?: string;
  };
}

const ICLOUD: Provider = {
  address: 'https://contacts.icloud.com/',
  // An account in mainland China lives under icloud.com.cn, and may be sent there from the usual address.
  origins: /^https:\/\/((p\d+-)?contacts|gateway)\.icloud\.com(\.cn)?$/,
  bookPath: /^\/\d+\/carddavhome\//,
  quirks: {
    groupStyle: 'apple',
    linksPhotos: true,
    sizeLimit: { bytes: 224_000, text: 'iCloud takes 256 KB a card and 224 KB a photo' },
  },
  passwordHint:
    'iCloud needs an app-specific password, not the password of the Apple Account. For an account in mainland China, give icloud-cn as the address.',
};

export const PROVIDERS: Readonly<Record<'google' | 'icloud' | 'icloud-cn' | 'fastmail', Provider>> = {
  google: {
    address: 'https://www.googleapis.com/.well-known/carddav',
    origins: /^https:\/\/www\.googleapis\.com$/,
    bookPath: /^\/carddav\/v1\/principals\/[^/]+\/lists\//,
    quirks: {
      groupStyle: 'categories',
      needsSyncToken: true,
      syncDepth: '1',
      ignoresConditions: true,
      movesCards: true,
    },
    passwordHint: 'Google takes no password. Add the remote with --client-id and --client-secret-env.',
    oauth: {
      authorizationUrl: 'https://accounts.google.com/o/oauth2/v2/auth',
      tokenUrl: 'https://oauth2.googleapis.com/token',
      // Without the last two, Google gives no refresh token, or gives one at the first login only.
      parameters: { scope: 'https://www.googleapis.com/auth/carddav', access_type: 'offline', prompt: 'consent' },
      expiryHint: 'If this happens every week, your Google project is still in Testing: see docs/guide/providers.md.',
    },
  },
  icloud: ICLOUD,
  'icloud-cn': { ...ICLOUD, address: 'https://contacts.icloud.com.cn/' },
  fastmail: {
    address: 'https://carddav.fastmail.com/',
    origins: /^https:\/\/([a-z0-9-]+\.)?carddav\.fastmail\.com$/,
    quirks: { groupStyle: 'apple' },
    passwordHint: 'Fastmail needs your full address as the user, and an app password with access to contacts.',
  },
};

const NEXTCLOUD: ServerQuirks = {
  groupStyle: 'categories',
  reportLimit: 2500,
  sizeLimit: { bytes: 5 * 1024 * 1024, text: 'Nextcloud takes 5 MiB a card' },
};

/** The provider that owns this URL's origin. */
export function providerAt(url: URL): Provider | undefined {
  return Object.values(PROVIDERS).find((provider) => provider.origins.test(url.origin));
}

export function quirksAt(bookUrl: URL): ServerQuirks {
  const provider = providerAt(bookUrl) ?? Object.values(PROVIDERS).find((row) => row.bookPath?.test(bookUrl.pathname));
  return provider?.quirks ?? (bookUrl.pathname.includes('/remote.php/') ? NEXTCLOUD : {});
}

/** How the server's own apps show groups; `undefined` for a server that keeps whatever its clients write. */
export function defaultGroupStyle(bookUrl: string): ServerQuirks['groupStyle'] {
  return quirksAt(new URL(bookUrl)).groupStyle;
}

const providerNamed = (text: string) =>
  Object.entries(PROVIDERS).find(([name]) => name === text.trim().toLowerCase())?.[1];

export const isProviderName = (text: string) => providerNamed(text) !== undefined;

/**
 * The URL for a provider's name, a bare host or a URL.
 *
 * @example resolveAddress('dav.example.org') // 'https://dav.example.org/'
 */
export function resolveAddress(text: string): string {
  const typed = text.trim();
  const provider = providerNamed(typed);
  if (provider) return provider.address;

  const spelled = /^[a-z][a-z0-9+.-]*:\/\//i.test(typed) ? typed : `https://${typed}`;
  const url = URL.canParse(spelled) ? new URL(spelled) : undefined;
  // A password with `/` or `#` in it makes a URL unreadable, so no text with `@` is ever repeated.
  if (url ? url.username !== '' || url.password !== '' : typed.includes('@')) {
    throw new TempodexError('usage', 'The address holds a user name or a password.', {
      hint: 'Give the address alone, with --user and --password-env or --password-command.',
    });
  }
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:') {
    const shown = typed.includes('@') ? 'That' : JSON.stringify(typed);
    throw new TempodexError('usage', `${shown} is not the address of a CardDAV server.`, {
      hint: `Give an https URL, a host name, or one of ${Object.keys(PROVIDERS).join(', ')}.`,
    });
  }
  url.hash = '';
  return url.href;
}
