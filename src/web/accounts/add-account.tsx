import { useState } from 'preact/hooks';
import { call, callWithProgress, type Input } from '../core/api.js';
import { usePage } from '../core/page.js';
import { Dialog } from '../parts/dialog.js';
import { BookField, Choice, TextField, useFields } from '../parts/fields.js';
import { Notice } from '../parts/states.js';
import { FirstSyncDialog } from './syncing.js';

interface Provider {
  /** Also the account's name, unless another is given. */
  readonly id: string;
  readonly title: string;
  /** An example of its address. Without one, the id is the address. */
  readonly example?: string;
  readonly user?: string;
  readonly passwordHelp?: string;
}

const ICLOUD = {
  id: 'icloud',
  title: 'iCloud',
  user: 'Apple Account email',
  passwordHelp: 'Not your usual one: make an app-specific password at account.apple.com.',
};

const PROVIDERS: readonly Provider[] = [
  ICLOUD,
  {
    id: 'fastmail',
    title: 'Fastmail',
    user: 'Email',
    passwordHelp: "Make an app password with access to contacts in Fastmail's settings.",
  },
  {
    id: 'nextcloud',
    title: 'Nextcloud',
    example: 'https://cloud.example.org/remote.php/dav/',
    passwordHelp: 'Make an app password under Personal settings, Security.',
  },
  { id: 'google', title: 'Google' },
  { ...ICLOUD, id: 'icloud-cn', title: 'iCloud in mainland China' },
  { id: 'server', title: 'Another CardDAV server', example: 'https://dav.example.org/' },
];

type Mode = NonNullable<Input<'addRemote'>['mode']>;

export const MODES: Readonly<Record<Mode, string>> = {
  'two-way': 'Both ways',
  pull: 'Only read from it',
  push: 'Only write to it',
};

/** A name that a person typed, as the name of an account or a device can be. */
export function plainName(typed: string): string {
  const unaccented = typed.normalize('NFKD').replace(/[\p{M}'’]/gu, '');
  return unaccented.replace(/[^\w.]+/g, '-').replace(/^[.-]+|-$/g, '') || typed;
}

function freeName(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${wanted}-${number}`;
  return name;
}

function GoogleSteps() {
  return (
    <Notice>
      <p>
        Google takes no password, only a client of your own. The guide to providers says how to make one. Then run this
        where tempodex is installed:
      </p>
      <p>
        <code>tempodex remote add google google --client-id ID --client-secret-env GOOGLE_SECRET</code>
      </p>
    </Notice>
  );
}

export function AddAccountDialog() {
  const { showDialog, status, overview } = usePage();
  const [provider, setProvider] = useState<Provider>(ICLOUD);
  const [typed, field] = useFields({ url: '', user: '', password: '', name: '', book: '', mode: 'two-way' });
  // A book of that name would be the account's, and its contacts would be copied there unasked.
  const taken = [...(status?.remotes.map(({ name }) => name) ?? []), ...overview.books.map(({ path }) => path)];
  const usualName = freeName(provider.id, taken);
  const name = plainName(typed.name.trim()) || usualName;

  async function add() {
    await callWithProgress('addRemote', {
      name,
      url: provider.example ? typed.url.trim() : provider.id,
      user: typed.user.trim() || undefined,
      password: typed.password || undefined,
      book: typed.book.trim() || undefined,
      mode: typed.mode as Mode,
      paused: true,
    });
    showDialog(<FirstSyncDialog name={name} />);
  }

  const isGoogle = provider.id === 'google';
  return (
    <Dialog title="Add an account" action={isGoogle ? undefined : 'Connect'} isDisabled={isGoogle} onSubmit={add}>
      <Choice
        label="Provider"
        value={provider.id}
        options={PROVIDERS.map(({ id, title }) => [id, title])}
        onChange={(chosen) => setProvider(PROVIDERS.find(({ id }) => id === chosen) ?? ICLOUD)}
      />
      {isGoogle ? (
        <GoogleSteps />
      ) : (
        <>
          {provider.example && (
            <TextField
              label="Server address"
              {...field('url')}
              inputMode="url"
              placeholder={provider.example}
              isRequired
            />
          )}
          <TextField
            label={provider.user ?? 'User name'}
            {...field('user')}
            inputMode="email"
            isRequired={!provider.example || !!typed.password}
          />
          <TextField
            label="Password"
            {...field('password')}
            type="password"
            help={provider.passwordHelp}
            isRequired={!!typed.user}
          />
          <details>
            <summary>More options</summary>
            <div class="stack">
              <TextField label="Name" {...field('name')} placeholder={usualName} />
              <BookField
                label="Book"
                {...field('book')}
                placeholder={name}
                help="Accounts on the same book mirror each other."
              />
              <Choice label="Changes travel" {...field('mode')} options={Object.entries(MODES)} />
            </div>
          </details>
        </>
      )}
    </Dialog>
  );
}

export function PasswordDialog({ name }: { name: string }) {
  const { notify } = usePage();
  const [password, setPassword] = useState('');
  async function logIn() {
    await call('loginRemote', { name, password });
    notify({ text: `${name} took the password. It is used from the next sync on.` });
  }
  return (
    <Dialog title={`New password for ${name}`} action="Save" onSubmit={logIn}>
      <TextField
        label="Password"
        type="password"
        value={password}
        onChange={setPassword}
        help="It is kept only if the server takes it."
        isRequired
      />
    </Dialog>
  );
}
