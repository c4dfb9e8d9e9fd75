import type { Instant } from '../../schema/day.js';

/** A reader changes no contact. An editor changes contacts and books. An owner also manages remotes and members. */
export type Role = 'reader' | 'editor' | 'owner';

export interface Token {
  readonly name: string;
  readonly readOnly: boolean;
  readonly addedAt: Instant;
  /** The member whose token it is, if it is one's. */
  readonly member: string | null;
}

export interface AddTokenResult extends Token {
  /** It is not kept, so this is the one time that it is known. */
  readonly token: string;
}

/** A browser that is signed in to the page. */
export interface Session {
  readonly id: string;
  /** Such as `Firefox on Linux`. */
  readonly browser: string;
  readonly startedAt: Instant;
  /** Use moves this on. */
  readonly expiresAt: Instant;
  readonly member: string | null;
}

export interface Member {
  readonly email: string;
  readonly role: Role;
  readonly addedAt: Instant;
  readonly hasSignedIn: boolean;
}

/** What ended with a membership. */
export interface RemoveMemberResult {
  readonly email: string;
  readonly sessions: number;
  readonly tokens: readonly string[];
  readonly devices: readonly string[];
}
