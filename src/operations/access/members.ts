import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import type { Reader } from '../../books/tree/transaction.js';
import { allDevices, DEVICES, deviceKey } from '../../sides/devices/device.js';
import { dropDevice } from '../devices/logins.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import type { Member, RemoveMemberResult } from './results.js';
import { allOf, deleteWhere, MEMBERS, type Owned, SESSIONS, type StoredMember, TOKENS } from './tables.js';

const MOST_MEMBERS = 10_000;

/** Nothing for what is no email. Only ASCII is put in lower case: the Kelvin sign must not become someone's "k". */
export function memberKeyOf(email: string): string | undefined {
  const key = email.trim().replace(/[A-Z]/g, (capital) => capital.toLowerCase());
  return key.length <= 254 && /^[^\s@<>,;\p{C}]+@[^\s@<>,;\p{C}]+$/u.test(key) ? key : undefined;
}

function parseEmail(email: string): string {
  const key = memberKeyOf(email);
  if (key) return key;
  throw new TempodexError('usage', `${JSON.stringify(email)} is not an email address.`, {
    hint: 'Give the bare address with which they sign in, such as ada@example.org.',
  });
}

function memberOf(email: string, { role, addedAt, subject }: StoredMember): Member {
  return { email, role, addedAt, hasSignedIn: subject !== undefined };
}

async function existingMember({ data }: Reader, email: string): Promise<StoredMember> {
  const member = await data.get(MEMBERS, email);
  if (member) return member;
  throw new TempodexError('usage', `${email} is not a member.`, {
    hint: advise`${step('members')} shows the members there are.`,
  });
}

/** The machine's own user can always get back in, and a member cannot. */
async function keepAnOwner({ member: caller }: Workspace, { data }: Reader, leaving: string): Promise<void> {
  if (!caller || (await allOf(data, MEMBERS)).some(({ key, role }) => role === 'owner' && key !== leaving)) return;
  throw new TempodexError('usage', `${leaving} is the only owner.`, { hint: 'Make another member an owner first.' });
}

export async function members({ tree }: Workspace): Promise<Member[]> {
  const all = await tree.read(({ data }) => allOf(data, MEMBERS));
  return all.map((member) => memberOf(member.key, member)).sort((a, b) => (a.email < b.email ? -1 : 1));
}

export async function addMember({ tree }: Workspace, input: InputOf<'addMember'>): Promise<Member> {
  const [email, { role = 'editor' }] = [parseEmail(input.email), input];
  return tree.write({ kind: 'edit' }, async ({ data, moment }) => {
    if (await data.get(MEMBERS, email)) {
      throw new TempodexError('usage', `${email} is a member already.`, {
        hint: advise`${step('changeMember', { email }, ['role'])} changes their role.`,
      });
    }
    if ((await allOf(data, MEMBERS)).length >= MOST_MEMBERS)
      throw new TempodexError('usage', `There are ${MOST_MEMBERS} members, which is the limit.`);
    const member = { role, addedAt: moment.now };
    data.put(MEMBERS, email, member);
    return memberOf(email, member);
  });
}

/** The devices of someone who becomes a reader become read-only, and stay so. */
export async function changeMember(workspace: Workspace, input: InputOf<'changeMember'>): Promise<Member> {
  const [email, { role }] = [parseEmail(input.email), input];
  return workspace.tree.write({ kind: 'edit' }, async (writer) => {
    const member = { ...(await existingMember(writer, email)), role };
    if (role !== 'owner') await keepAnOwner(workspace, writer, email);
    writer.data.put(MEMBERS, email, member);
    for (const device of role === 'reader' ? await allDevices(writer) : [])
      if (device.member === email) writer.data.put(DEVICES, deviceKey(device.name), { ...device, readOnly: true });
    return memberOf(email, member);
  });
}

/** Their sessions, tokens and devices end in the same step. Their changes stay, and the log still names them. */
export async function removeMember(workspace: Workspace, input: InputOf<'removeMember'>): Promise<RemoveMemberResult> {
  const email = parseEmail(input.email);
  const isTheirs = ({ member }: Owned) => member === email;
  return workspace.tree.write({ kind: 'edit' }, async (writer) => {
    const { data } = writer;
    await existingMember(writer, email);
    await keepAnOwner(workspace, writer, email);
    data.delete(MEMBERS, email);
    const devices = (await allDevices(writer)).filter(isTheirs);
    for (const device of devices) await dropDevice(writer, device);
    return {
      email,
      sessions: (await deleteWhere(data, SESSIONS, isTheirs)).length,
      tokens: (await deleteWhere(data, TOKENS, isTheirs)).map(({ name }) => name).sort(),
      devices: devices.map(({ name }) => name),
    };
  });
}

/** The workspace as the holder of a token or session may use it. Nothing if that is a member no longer. */
export async function actingFor(workspace: Workspace, email: string | undefined): Promise<Workspace | undefined> {
  if (email === undefined) return workspace;
  const member = await workspace.tree.read(({ data }) => data.get(MEMBERS, email));
  return (
    member && { ...workspace, tree: workspace.tree.by(email), isGuest: true, member: { email, role: member.role } }
  );
}
