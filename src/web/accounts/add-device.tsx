import { useState } from 'preact/hooks';
import { encode } from 'uqr';
import type { AddDeviceResult } from '../../server/api/types.js';
import { call } from '../core/api.js';
import { useOnce } from '../core/calls.js';
import { instantText } from '../core/days.js';
import { usePage, useSyncedBook } from '../core/page.js';
import { Button } from '../parts/button.js';
import { Dialog } from '../parts/dialog.js';
import { BookChoice, Check, Choice, TextField } from '../parts/fields.js';
import { Awaited, Notice, Sentence } from '../parts/states.js';
import { plainName } from './add-account.js';

function QrCode({ text, label }: { text: string; label: string }) {
  const { data, size } = encode(text, { border: 4 });
  const squares = data.flatMap((line, y) => line.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')));
  return (
    <svg class="qr" viewBox={`0 0 ${size} ${size}`} role="img" aria-label={label}>
      <path d={squares.join('')} />
    </svg>
  );
}

function Copyable({ name, text }: { name: string; text: string }) {
  const [isCopied, setIsCopied] = useState(false);
  const copy = () =>
    navigator.clipboard.writeText(text).then(
      () => setIsCopied(true),
      () => setIsCopied(false),
    );
  return (
    <div>
      <dt>{name}</dt>
      <dd class="row">
        <span class="grow">
          <code>{text}</code>
        </span>
        {isSecureContext && (
          <Button icon={isCopied ? 'check' : 'copy'} label={`Copy the ${name.toLowerCase()}`} onClick={copy} />
        )}
      </dd>
    </div>
  );
}

const SYSTEMS = {
  apple: {
    title: 'iPhone or iPad',
    steps: 'Scan this with the camera. The page that opens leads you through the rest.',
  },
  android: {
    title: 'Android',
    steps: 'Install the app DAVx⁵. Then scan this with the camera, and open the link in it.',
  },
};

function SetupDialog({ login: { username, password } }: { login: AddDeviceResult }) {
  const [system, setSystem] = useState<keyof typeof SYSTEMS>(/Android/.test(navigator.userAgent) ? 'android' : 'apple');
  const setup = useOnce(username, () => call('deviceSetup', { name: username, password }));
  const link = system === 'apple' ? setup.value?.profileUrl : setup.value?.davx5Url;
  return (
    <Dialog title={`Connect ${username}`} cancel="Done">
      <Awaited loaded={setup}>
        {({ advice, expiresAt, serverUrl }) => (
          <>
            {advice.map((text) => (
              <Notice tone="warning">
                <Sentence text={text} />
              </Notice>
            ))}
            {serverUrl && (
              <Choice
                label="Kind of phone"
                value={system}
                options={Object.entries(SYSTEMS).map(([key, { title }]) => [key, title])}
                onChange={(chosen) => setSystem(chosen === 'apple' ? 'apple' : 'android')}
              />
            )}
            {serverUrl && !link && (
              <Notice>DAVx⁵ takes a code only from a server with TLS. Type in the login below.</Notice>
            )}
            {link && (
              <div class="row scan">
                <QrCode text={link} label={`QR code for ${SYSTEMS[system].title}`} />
                <div class="grow stack">
                  <p>{SYSTEMS[system].steps}</p>
                  {system === 'apple' && expiresAt && (
                    <p class="soft small">It works once, until {instantText(expiresAt)}.</p>
                  )}
                  <a href={link}>I am on that phone now</a>
                </div>
              </div>
            )}
          </>
        )}
      </Awaited>
      <div>
        <h3>{link ? 'Or add a CardDAV account by hand' : 'The login for a CardDAV account'}</h3>
        <p class="soft small">The password is shown only this once.</p>
      </div>
      <dl class="pairs">
        {setup.value?.serverUrl && <Copyable name="Server" text={setup.value.serverUrl} />}
        <Copyable name="User name" text={username} />
        <Copyable name="Password" text={password} />
      </dl>
    </Dialog>
  );
}

export function AddDeviceDialog() {
  const { showDialog, overview } = usePage();
  const [name, setName] = useState('');
  const syncedBook = useSyncedBook();
  const [everyone] = overview.books;
  const holdsEveryone = overview.books.some(({ path, total }) => path === syncedBook && total === everyone?.total);
  const [book, setBook] = useState(syncedBook && holdsEveryone ? syncedBook : '/');
  const [readOnly, setReadOnly] = useState(false);
  async function add() {
    showDialog(<SetupDialog login={await call('addDevice', { name: plainName(name.trim()), book, readOnly })} />);
  }
  return (
    <Dialog title="Add a phone" action="Add" onSubmit={add}>
      <TextField label="Name" value={name} onChange={setName} placeholder="my-phone" isRequired />
      <BookChoice
        label="It shows"
        root="Everyone"
        help="Someone who is added on the phone goes into this book."
        value={book}
        onChange={setBook}
      />
      <Check isChecked={readOnly} onChange={setReadOnly}>
        It may only look, and change nothing
      </Check>
    </Dialog>
  );
}

export function ReconnectDialog({ name }: { name: string }) {
  const { showDialog } = usePage();
  const reset = async () => showDialog(<SetupDialog login={await call('resetDevicePassword', { name })} />);
  return (
    <Dialog title={`Connect ${name} again?`} action="Make a new code" onSubmit={reset}>
      <p>It gets a new password, and the old one stops working.</p>
    </Dialog>
  );
}
