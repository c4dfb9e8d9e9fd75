import { useState } from 'preact/hooks';
import type { Progress, RemoteStatus, Status } from '../../server/api/types.js';
import { call } from '../core/api.js';
import { useAction, useCall } from '../core/calls.js';
import { instantText } from '../core/days.js';
import { usePage } from '../core/page.js';
import { contacts } from '../core/words.js';
import { Button } from '../parts/button.js';
import { Dialog } from '../parts/dialog.js';
import { Emblem } from '../parts/icon.js';
import { Awaited, FailureNotice, Notice, ProgressBar, Sentence } from '../parts/states.js';
import { Section, View } from '../parts/view.js';
import { AddAccountDialog, MODES, PasswordDialog } from './add-account.js';
import { Browsers, Devices } from './devices.js';
import { Members, Workspaces } from './members.js';
import { FirstSyncDialog, syncOrFail, syncText } from './syncing.js';

function standingOf({ paused, error, held, lastSuccess }: RemoteStatus): readonly [text: string, tone: string] {
  if (paused) return ['Paused', ''];
  if (error) return ['Failing', 'failure'];
  if (held.length > 0) return ['Deletions held', 'warning'];
  return lastSuccess ? ['Working', 'good'] : ['Not synced yet', ''];
}

function RemoveDialog({ name }: { name: string }) {
  return (
    <Dialog
      title={`Remove the account ${name}?`}
      action="Remove"
      isDangerous
      onSubmit={() => call('removeRemote', { name })}
    >
      <p>It is no longer synced. Its contacts stay, both here and in the account.</p>
    </Dialog>
  );
}

function Account({ remote }: { remote: RemoteStatus }) {
  const { name, paused, error, lastSuccess } = remote;
  const { showDialog, notify, canWrite, isOwner } = usePage();
  const { isBusy, failure, run } = useAction();
  const [progress, setProgress] = useState<Progress>();
  const [standing, tone] = standingOf(remote);
  async function sync() {
    setProgress(undefined);
    notify({ text: syncText(await syncOrFail({ remotes: [name] }, setProgress)) });
  }
  const resume = () =>
    lastSuccess ? run(() => call('resumeRemote', { name })) : showDialog(<FirstSyncDialog name={name} />);
  return (
    <li class="card stack">
      <div class="row run-head">
        <Emblem name="account" />
        <div class="grow">
          <h3>
            {name} <span class={`tag ${tone}`}>{standing}</span>
          </h3>
          <p class="soft small">{remote.url}</p>
        </div>
        {!paused && canWrite && (
          <Button icon="sync" label={`Sync now with ${name}`} isBusy={isBusy} onClick={() => run(sync)}>
            Sync now
          </Button>
        )}
        {paused && isOwner && (
          <Button kind="primary" isBusy={isBusy} onClick={resume}>
            {lastSuccess ? 'Resume' : 'Preview the first sync'}
          </Button>
        )}
      </div>
      <p class="soft">
        {contacts(remote.cards)} in {remote.books.join(', ') || remote.book} · {MODES[remote.mode]}
        {lastSuccess && ` · Last synced ${instantText(lastSuccess)}`}
      </p>
      {isBusy && <ProgressBar progress={progress} text="Working" />}
      {!isBusy && <FailureNotice failure={error ? { told: error } : failure} />}
      {remote.warnings.map((text) => (
        <Notice tone="warning">
          <Sentence text={text} />
        </Notice>
      ))}
      {isOwner && (
        <div class="row minor">
          {!paused && (
            <Button kind="quiet" isDisabled={isBusy} onClick={() => run(() => call('pauseRemote', { name }))}>
              Pause
            </Button>
          )}
          <Button kind="quiet" onClick={() => showDialog(<PasswordDialog name={name} />)}>
            New password…
          </Button>
          <Button kind="quiet" onClick={() => showDialog(<RemoveDialog name={name} />)}>
            Remove…
          </Button>
        </div>
      )}
    </li>
  );
}

function Remotes({ status: { remotes, daemon } }: { status: Status }) {
  if (remotes.length === 0)
    return (
      <p class="card soft">No account yet. Add one, and its contacts come in with their history kept from then on.</p>
    );
  return (
    <>
      {!daemon.running && (
        <Notice>
          Accounts sync only when you ask. For syncs by themselves, keep <code>tempodex daemon</code> running.
        </Notice>
      )}
      <ul class="stack">
        {remotes.map((remote) => (
          <Account key={remote.name} remote={remote} />
        ))}
      </ul>
    </>
  );
}

export function Accounts() {
  const { showDialog, isOwner } = usePage();
  const add = (
    <Button kind="primary" icon="add" onClick={() => showDialog(<AddAccountDialog />)}>
      Add an account
    </Button>
  );
  return (
    <View title="Accounts" lead="Where your contacts come from and go to.">
      <Section title="Synced accounts" actions={isOwner && add}>
        <Awaited loaded={useCall('status', {})}>{(status) => <Remotes status={status} />}</Awaited>
      </Section>
      <Devices />
      <Members />
      <Workspaces />
      <Browsers />
    </View>
  );
}
