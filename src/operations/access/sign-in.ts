// What follows once a provider has vouched for a person.
import { hashOf } from '../../sides/devices/passwords.js';
import type { Workspace } from '../workspace.js';
import { startSession } from './sessions.js';
import { allOf, MEMBERS, type StoredMember } from './tables.js';

export interface Identity {
  /** As `memberKeyOf` gives it. */
  readonly email: string;
  readonly issuer: string;
  readonly subject: string;
}

/** Subjects mean nothing to another provider, so after the operator has changed it the email alone counts again. */
function isSamePerson(member: StoredMember, { issuer, subject }: Identity): boolean {
  return member.issuer !== issuer || member.subject === subject;
}

/** Nothing if the person is no member, or the member with their email is someone else. */
export async function memberFor({ tree }: Workspace, identity: Identity): Promise<StoredMember | undefined> {
  const member = await tree.read(({ data }) => data.get(MEMBERS, identity.email));
  return member && isSamePerson(member, identity) ? member : undefined;
}

/** Who the calling member was when they signed in. */
export async function identityOf({ tree, member }: Workspace): Promise<Identity | undefined> {
  if (!member) return undefined;
  const { issuer, subject } = (await tree.read(({ data }) => data.get(MEMBERS, member.email))) ?? {};
  return issuer === undefined || subject === undefined ? undefined : { email: member.email, issuer, subject };
}

/** Gives the secret of a new session, if the person is a member. */
export function signIn(workspace: Workspace, identity: Identity, browser: string): Promise<string | undefined> {
  const { email, issuer, subject } = identity;
  return workspace.tree.write({ kind: 'edit' }, async (writer) => {
    const member = await writer.data.get(MEMBERS, email);
    if (!member || !isSamePerson(member, identity)) return undefined;
    writer.data.put(MEMBERS, email, { ...member, issuer, subject });
    return startSession(workspace, writer, { browser, member: email });
  });
}

/** The same person always gets the same name, so two first sign-ins at once make one workspace. */
export function ownWorkspaceName({ email, issuer, subject }: Identity): string {
  const stem = email
    .split('@')[0]
    ?.replace(/[^a-z\d]+/g, '-')
    .replace(/^-|-$/g, '')
    .slice(0, 30);
  return `${stem || 'person'}-${hashOf(`${issuer} ${subject}`).slice(0, 10)}`;
}

/** Makes the person the owner, unless the workspace has been used: one from which they were removed stays closed. */
export function claimUnused({ tree }: Workspace, { email, issuer, subject }: Identity): Promise<void> {
  return tree.write({ kind: 'edit' }, async ({ data, head, moment }) => {
    const isUsed = head.position > 0 || head.books.length > 0 || (await allOf(data, MEMBERS)).length > 0;
    if (!isUsed) data.put(MEMBERS, email, { role: 'owner', addedAt: moment.now, issuer, subject });
  });
}
