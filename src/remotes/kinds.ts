// The kinds of remote. The layers above know a remote only through this table and the `Connection` that a row opens.
import { TempodexError } from '../base/errors.js';
import type { Connection } from './connection.js';
import type { ConnectionOptions } from './options.js';
import { defaultGroupStyle, isProviderName, providerAt, resolveAddress, type ServerQuirks } from './providers.js';
import { folderUrlOf, isBareFolderName, isFolderUrl, isPath, resolveFolderAddress } from './vdir/address.js';

interface RemoteKind {
  /** What an address of this kind looks like, to follow "must be". */
  readonly addressRule: string;
  /** Whether its address names files of this machine, so that only the machine's own user may give one. */
  readonly isLocal: boolean;
  /** Whether its books form a tree, each with a `place`, that is cheap enough to look through before every sync. */
  readonly hasBookTree?: true;
  /** Whether this is a well-formed address of this kind, as the configuration holds it. */
  isAddress(url: string): boolean;
  /** The address to keep for what a person typed. It throws if there is none. */
  resolveAddress(typed: string): string;
  /** Whether the account takes no password, only OAuth. */
  needsOAuth?(url: string): boolean;
  /** How the apps of this address book show groups. Without it, they are kept as they come. */
  groupStyle?(bookUrl: string): ServerQuirks['groupStyle'];
  /** Loads the kind's code, and reaches nothing yet. */
  connect(options: ConnectionOptions): Promise<Connection>;
}

const CARDDAV: RemoteKind = {
  addressRule: 'a host or an HTTP(S) URL',
  isLocal: false,
  isAddress(url) {
    const spelled = url.includes('://') ? url : `https://${url}`;
    return /^https?:\/\//i.test(spelled) && URL.canParse(spelled);
  },
  resolveAddress,
  needsOAuth: (url) => providerAt(new URL(url))?.oauth !== undefined,
  groupStyle: defaultGroupStyle,
  connect: async (options) => (await import('./carddav/connection.js')).connect(options),
};

const VDIR: RemoteKind = {
  addressRule: "a folder's file:/// URL",
  isLocal: true,
  hasBookTree: true,
  isAddress: isFolderUrl,
  resolveAddress: resolveFolderAddress,
  connect: async (options) => (await import('./vdir/connection.js')).connect(options),
};

/** By the scheme of the address. */
const KINDS: ReadonlyMap<string, RemoteKind> = new Map([
  ['https', CARDDAV],
  ['http', CARDDAV],
  ['file', VDIR],
]);

/** What the address of a remote must be, for messages. */
export const ADDRESS_RULE = [...new Set(KINDS.values())].map(({ addressRule }) => addressRule).join(', or ');

/** An address that is no path, and has no scheme of another kind, is a server's: a host, a provider's name, or a mistake. */
export function kindOf(address: string): RemoteKind {
  if (isPath(address)) return VDIR;
  const scheme = /^\s*([a-z][a-z\d+.-]*):/i.exec(address)?.[1] ?? '';
  return KINDS.get(scheme.toLowerCase()) ?? CARDDAV;
}

/**
 * Stops a folder's bare name from being looked up as a host. It reads the working directory, so it is only for what this
 * machine's user typed.
 */
export function refuseFolderAsHost(typed: string): void {
  if (kindOf(typed).isLocal || isProviderName(typed) || !isBareFolderName(typed)) return;
  throw new TempodexError(
    'usage',
    `${JSON.stringify(typed)} is a folder here, but it is written like a server's name.`,
    {
      hint: `For the folder, give ${folderUrlOf(typed)} instead. For a server, put https:// before its name.`,
    },
  );
}

/** Opens the account at `options.url`. It reaches nothing yet, but refuses an address that would expose the login. */
export function connect(options: ConnectionOptions): Promise<Connection> {
  return kindOf(options.url).connect(options);
}
