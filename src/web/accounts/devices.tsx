// Who can get in: devices with a login, and browsers with a session.
import type { Device, Session } from '../../server/api/types.js';
import { call, signOut, wholeList } from '../core/api.js';
import { useAction, useLive } from '../core/calls.js';
import { instantText } from '../core/days.js';
import { useConnection, usePage } from '../core/page.js';
import { bookText } from '../core/words.js';
import { Button } from '../parts/button.js';
import { Dialog } from '../parts/dialog.js';
import { Emblem } from '../parts/icon.js';
import { Awaited, FailureNotice } from '../parts/states.js';
import { Section } from '../parts/view.js';
import { AddDeviceDialog, ReconnectDialog } from './add-device.js';

function DeviceLine({ device: { name, book, readOnly, addedAt } }: { device: Device }) {
  const { showDialog, canWrite } = usePage();
  const confirm = (
    <Dialog
      title={`Remove the device ${name}?`}
      action="Remove"
      isDangerous
      onSubmit={() => call('removeDevice', { name })}
    >
      <p>Its login stops working at once. No contact is deleted here.</p>
    </Dialog>
  );
  return (
    <li>
      <Emblem name="device" />
      <div class="grow">
        <h3>{name}</h3>
        <p class="soft small">
          {bookText(book)}
          {readOnly && ' · May only look'} · Added {instantText(addedAt)}
        </p>
      </div>
      {canWrite && (
        <div class="row">
          <Button kind="quiet" onClick={() => showDialog(<ReconnectDialog name={name} />)}>
            Connect again…
          </Button>
          <Button kind="quiet" onClick={() => showDialog(confirm)}>
            Remove…
          </Button>
        </div>
      )}
    </li>
  );
}

export function Devices() {
  const { showDialog, canWrite } = usePage();
  const add = (
    <Button icon="add" onClick={() => showDialog(<AddDeviceDialog />)}>
      Add a phone
    </Button>
  );
  return (
    <Section title="Phones and other devices" actions={canWrite && add}>
      <Awaited loaded={useLive('devices', () => wholeList('devices'))}>
        {(devices) =>
          devices.length === 0 ? (
            <p class="card soft">No device yet. A phone that you add gets its contacts straight from tempodex.</p>
          ) : (
            <ul class="card rows">
              {devices.map((device) => (
                <DeviceLine key={device.name} device={device} />
              ))}
            </ul>
          )
        }
      </Awaited>
    </Section>
  );
}

function BrowserLine({ session: { id, browser, startedAt, member } }: { session: Session }) {
  const isOwn = id === usePage().session.id;
  const { onSignedOut } = useConnection();
  const { isBusy, failure, run } = useAction();
  return (
    <li>
      <Emblem name="lock" />
      <div class="grow">
        <h3>
          {browser} {isOwn && <span class="tag good">This browser</span>}
        </h3>
        <p class="soft small">
          {member && `${member} · `}Since {instantText(startedAt)}
        </p>
      </div>
      <Button
        kind="quiet"
        isBusy={isBusy}
        onClick={() => run(() => (isOwn ? signOut().then(onSignedOut) : call('endSessions', { ids: [id] })))}
      >
        Sign out
      </Button>
      <FailureNotice failure={failure} />
    </li>
  );
}

export function Browsers() {
  return (
    <Section title="Signed-in browsers">
      <Awaited loaded={useLive('sessions', () => wholeList('sessions'))}>
        {(sessions) => (
          <ul class="card rows">
            {sessions.map((session) => (
              <BrowserLine key={session.id} session={session} />
            ))}
          </ul>
        )}
      </Awaited>
    </Section>
  );
}
