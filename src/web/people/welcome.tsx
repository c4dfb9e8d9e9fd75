import type { ComponentChildren } from 'preact';
import { AddAccountDialog } from '../accounts/add-account.js';
import { AddDeviceDialog } from '../accounts/add-device.js';
import { useCall } from '../core/calls.js';
import { usePage } from '../core/page.js';
import { Button, LinkButton } from '../parts/button.js';
import { Emblem, type IconName } from '../parts/icon.js';
import { View } from '../parts/view.js';

/** Whether there is nobody on any day, and this person can set things up. */
export function useIsEmpty(): boolean {
  const { overview, today, route, isOwner } = usePage();
  return isOwner && overview.books[0]?.total === 0 && overview.firstDay === today && !route.at && !route.book;
}

/** The welcome goes as soon as there are contacts, and its second step would go with it. */
export function PhoneOffer() {
  const { showDialog, canWrite } = usePage();
  const hasNoDevice = useCall('devices', { limit: 1 }).value?.items.length === 0;
  if (!canWrite || !hasNoDevice) return null;
  return (
    <Button icon="device" onClick={() => showDialog(<AddDeviceDialog />)}>
      Add a phone
    </Button>
  );
}

function Step({
  icon,
  title,
  text,
  children,
}: {
  icon: IconName;
  title: string;
  text: string;
  children: ComponentChildren;
}) {
  return (
    <li>
      <Emblem name={icon} />
      <div class="grow">
        <h2>{title}</h2>
        <p class="soft">{text}</p>
      </div>
      {children}
    </li>
  );
}

export function Welcome() {
  const { showDialog, hrefTo, status } = usePage();
  const [account] = status?.remotes ?? [];
  const lead = 'tempodex keeps your contacts the same everywhere, and remembers every number that they ever had.';
  return (
    <View title="Welcome" lead={lead}>
      <ul class="card rows steps">
        <Step
          icon="account"
          title="1. Bring in an account"
          text="iCloud, Fastmail, Nextcloud or another server. You see what the first sync would do before it does it."
        >
          {account ? (
            <LinkButton kind="primary" href={hrefTo({ path: ['accounts'] })}>
              Go on with {account.name}
            </LinkButton>
          ) : (
            <Button kind="primary" onClick={() => showDialog(<AddAccountDialog />)}>
              Add an account
            </Button>
          )}
        </Step>
        <Step icon="device" title="2. Connect your phone" text="Scan a code, and its address book stays in step.">
          <Button onClick={() => showDialog(<AddDeviceDialog />)}>Add a phone</Button>
        </Step>
        <Step
          icon="file"
          title="Or start without an account"
          text="Bring a vCard file or a spreadsheet, or type someone in."
        >
          <LinkButton href={hrefTo({ path: ['files'] })}>Import a file</LinkButton>
          <LinkButton href={hrefTo({ path: ['new'] })}>New contact</LinkButton>
        </Step>
      </ul>
    </View>
  );
}
