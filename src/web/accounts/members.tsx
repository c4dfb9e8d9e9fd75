// The people who share this workspace, and the other workspaces of whoever is signed in.
import { useState } from 'preact/hooks';
import type { Member, Role } from '../../server/api/types.js';
import { call, moveTo, ownWorkspaces, signInWays, wholeList } from '../core/api.js';
import { useAction, useLive, useOnce } from '../core/calls.js';
import { usePage } from '../core/page.js';
import { Button } from '../parts/button.js';
import { Dialog } from '../parts/dialog.js';
import { Choice, TextField } from '../parts/fields.js';
import { Emblem } from '../parts/icon.js';
import { Awaited, FailureNotice } from '../parts/states.js';
import { Section } from '../parts/view.js';

const ROLES: Readonly<Record<Role, string>> = {
  reader: 'Reader: may only look',
  editor: 'Editor: changes contacts',
  owner: 'Owner: also manages accounts and members',
};

function RoleChoice({ role, onChange }: { role: Role; onChange: (role: Role) => void }) {
  return (
    <Choice label="Role" value={role} options={Object.entries(ROLES)} onChange={(chosen) => onChange(chosen as Role)} />
  );
}

function AddDialog() {
  const [email, setEmail] = useState('');
  const [role, setRole] = useState<Role>('editor');
  const help = 'The one with which they sign in. No invitation is sent, so give them the address of this page.';
  return (
    <Dialog title="Add a member" action="Add" onSubmit={() => call('addMember', { email, role })}>
      <TextField label="Email" inputMode="email" value={email} onChange={setEmail} help={help} isRequired />
      <RoleChoice role={role} onChange={setRole} />
    </Dialog>
  );
}

function RoleDialog({ member }: { member: Member }) {
  const { email } = member;
  const [role, setRole] = useState(member.role);
  return (
    <Dialog title={`The role of ${email}`} action="Change" onSubmit={() => call('changeMember', { email, role })}>
      <RoleChoice role={role} onChange={setRole} />
      {role === 'reader' && <p>Their phones can then only look, and stay so until they are added again.</p>}
    </Dialog>
  );
}

function RemoveDialog({ email }: { email: string }) {
  return (
    <Dialog title={`Remove ${email}?`} action="Remove" isDangerous onSubmit={() => call('removeMember', { email })}>
      <p>They are signed out at once, and their phones and tokens stop working. Their changes stay.</p>
    </Dialog>
  );
}

function MemberLine({ member }: { member: Member }) {
  const { showDialog, isOwner, session } = usePage();
  const { email, role, hasSignedIn } = member;
  return (
    <li>
      <Emblem name="people" />
      <div class="grow">
        <h3>
          {email} {email === session.member && <span class="tag good">You</span>}
        </h3>
        <p class="soft small">
          {ROLES[role]}
          {!hasSignedIn && ' · Has not signed in yet'}
        </p>
      </div>
      {isOwner && (
        <div class="row">
          <Button kind="quiet" label={`Role of ${email}`} onClick={() => showDialog(<RoleDialog member={member} />)}>
            Role…
          </Button>
          <Button kind="quiet" label={`Remove ${email}`} onClick={() => showDialog(<RemoveDialog email={email} />)}>
            Remove…
          </Button>
        </div>
      )}
    </li>
  );
}

/** Nothing where nobody could sign in. */
export function Members() {
  const { showDialog, isOwner } = usePage();
  const hasProvider = useOnce('sign-in', signInWays).value?.provider;
  const loaded = useLive('members', () => wholeList('members'));
  if (!hasProvider && !loaded.value?.length) return null;
  const add = (
    <Button icon="add" onClick={() => showDialog(<AddDialog />)}>
      Add a member
    </Button>
  );
  return (
    <Section title="Members" actions={isOwner && add}>
      <Awaited loaded={loaded}>
        {(members) =>
          members.length === 0 ? (
            <p class="card soft">No member yet. Someone you add signs in under their own name.</p>
          ) : (
            <ul class="card rows">
              {members.map((member) => (
                <MemberLine key={member.email} member={member} />
              ))}
            </ul>
          )
        }
      </Awaited>
    </Section>
  );
}

/** Nothing for someone who has only one. */
export function Workspaces() {
  const { session } = usePage();
  const { isBusy, failure, run } = useAction();
  const { value: workspaces = [] } = useOnce('workspaces', ownWorkspaces);
  if (workspaces.length < 2) return null;
  return (
    <Section title="Your workspaces">
      <ul class="card rows">
        {workspaces.map(({ name, role }) => (
          <li key={name}>
            <Emblem name="book" />
            <div class="grow">
              <h3>
                {name} {name === session.workspace && <span class="tag good">Open</span>}
              </h3>
              <p class="soft small">{ROLES[role]}</p>
            </div>
            {name !== session.workspace && (
              <Button kind="quiet" label={`Open ${name}`} isBusy={isBusy} onClick={() => run(() => moveTo(name))}>
                Open
              </Button>
            )}
          </li>
        ))}
      </ul>
      <FailureNotice failure={failure} />
    </Section>
  );
}
