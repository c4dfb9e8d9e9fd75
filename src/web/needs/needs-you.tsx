import type { RemoteStatus, Status } from '../../server/api/types.js';
import { syncOrFail } from '../accounts/syncing.js';
import { call, wholeList } from '../core/api.js';
import { useAction, useCall, useLive } from '../core/calls.js';
import { usePage } from '../core/page.js';
import { Button } from '../parts/button.js';
import { Few } from '../parts/more.js';
import { Awaited, Empty, FailureNotice } from '../parts/states.js';
import { Section, View } from '../parts/view.js';
import { Conflicts } from './conflicts.js';
import { Duplicates } from './duplicates.js';
import { Held, holdsIn } from './held.js';

/** Likely duplicates are not counted: finding them reads every contact, and they can wait. */
export function decisionsIn(status: Status): number {
  return (
    holdsIn(status).length + status.conflicts + status.remotes.filter(({ setAside }) => setAside.length > 0).length
  );
}

function SetAside({ remote: { name, setAside } }: { remote: RemoteStatus }) {
  const { canWrite } = usePage();
  const { isBusy, failure, run } = useAction();
  const retry = (
    <Button isBusy={isBusy} onClick={() => run(() => syncOrFail({ remotes: [name], full: true }))}>
      Try again
    </Button>
  );
  return (
    <Section
      title={`Cards set aside at ${name}`}
      lead="Nothing of them is lost, and all others sync."
      actions={canWrite && retry}
    >
      <FailureNotice failure={failure} />
      <Few items={setAside} step={10}>
        {(shown) => (
          <ul class="card rows">
            {shown.map((card) => (
              <li>
                <div class="grow">
                  <strong>
                    <bdi>{card.name ?? card.href}</bdi>
                  </strong>
                  <p class="soft small">{card.reason}</p>
                </div>
                <span class="tag warning">{card.direction === 'pull' ? 'Could not be read' : 'Could not be sent'}</span>
              </li>
            ))}
          </ul>
        )}
      </Few>
    </Section>
  );
}

export function NeedsYou() {
  const decisions = useLive('decisions', async () => ({
    status: await call('status', {}),
    conflicts: await wholeList('conflicts'),
  }));
  const duplicates = useCall('duplicates', {});
  const isCalm = decisions.value && decisionsIn(decisions.value.status) === 0 && duplicates.value?.items.length === 0;
  return (
    <View title="Needs you" lead="Where tempodex would rather ask than guess. Nothing is lost while these wait.">
      <Awaited loaded={decisions}>
        {({ status, conflicts }) => (
          <>
            <Held status={status} />
            <Conflicts conflicts={conflicts} />
            {status.remotes.map(
              (remote) => remote.setAside.length > 0 && <SetAside key={remote.name} remote={remote} />,
            )}
            <Awaited loaded={duplicates} waiting="Looking for duplicates…">
              {({ items }) => <Duplicates pairs={items} />}
            </Awaited>
          </>
        )}
      </Awaited>
      {isCalm && (
        <Empty icon="check" title="Nothing needs you">
          <p class="soft">No held deletions, no conflicts, and no likely duplicates.</p>
        </Empty>
      )}
    </View>
  );
}
