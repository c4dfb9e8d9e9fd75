import type { Instant } from '../../schema/day.js';
import type { GroupStyle } from '../../schema/side-choices.js';

export interface Device {
  readonly name: string;
  readonly book: string;
  readonly isolated: boolean;
  readonly readOnly: boolean;
  readonly groups: GroupStyle;
  /** The path of its address book on our server, ending in `/`. */
  readonly path: string;
  readonly addedAt: Instant;
  /** Only if a member added it: their email. */
  readonly member?: string;
}

export interface AddDeviceResult {
  readonly username: string;
  /** It is not kept, so this is the one time that it is known. */
  readonly password: string;
  /** The path of its address book on our server, ending in `/`. */
  readonly path: string;
  /** That address book's whole URL, if the server's address is known. */
  readonly url: string | null;
  /** The URL of its birthday calendar, or the path alone if the server's address is not known. */
  readonly calendar: string;
  readonly book: string;
}

/** Links that set up a phone, to be shown as QR codes. All are `null` if the server's address is not known. */
export interface DeviceSetup {
  readonly serverUrl: string | null;
  /** It holds the password. A server without TLS has none. */
  readonly davx5Url: string | null;
  /** Where an iPhone, iPad or Mac gets its profile, once. */
  readonly profileUrl: string | null;
  /** When `profileUrl` stops working. */
  readonly expiresAt: Instant | null;
  /** What stands between a phone and the server, in sentences. */
  readonly advice: readonly string[];
}
