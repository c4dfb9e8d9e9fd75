import type { RemoteResult, Status } from '../../server/api/types.js';
import { syncOrFail } from '../accounts/syncing.js';
import { call } from '../core/api.js';
import { useAction } from '../core/calls.js';
import { usePage } from '../core/page.js';
import { contacts, someOf, withoutOverrides } from '../core/words.js';
import { Button } from '../parts/button.js';
import { Dialog } from '../parts/dialog.js';
import { FailureNotice } from '../parts/states.js';
import { Section } from '../parts/view.js';

type Change = RemoteResult['held'][number];

interface Batch {
  readonly text: string;
  readonly names: readonly string[];
}

/** What one decision settles. */
interface Hold {
  readonly side: string;
  readonly remotes: readonly string[];
  readonly devices: readonly string[];
  readonly batches: readonly Batch[];
}

function batchesOf(side: string, held: readonly Change[]): Batch[] {
  const sentences = {
    'pull delete': (number: number) => `${contacts(number)} disappeared from ${side}`,
    'pull strip': (number: number) => `${contacts(number)} lost values at ${side}`,
    'push delete': (number: number) => `${contacts(number)} would be deleted from ${side}`,
    'push strip': (number: number) => `${contacts(number)} would lose values at ${side}`,
    'pull revert': (number: number) => `${contacts(number)} went back to old cards at ${side}`,
    'push revert': (number: number) => `${contacts(number)} would go back to old cards at ${side}`,
  } satisfies Record<`${Change['direction']} ${Change['action']}`, unknown>;
  return Object.entries(sentences).flatMap(([kind, sentence]) => {
    const names = held.filter(({ direction, action }) => `${direction} ${action}` === kind).map(({ name }) => name);
    return names.length > 0 ? { text: sentence(names.length), names } : [];
  });
}

export function holdsIn({ remotes, devices }: Status): Hold[] {
  const sides = [
    ...remotes.map(({ name, held }) => ({ side: `the account ${name}`, remotes: [name], devices: [], held })),
    ...devices.map(({ device, held }) => ({ side: `the device ${device}`, remotes: [], devices: [device], held })),
  ];
  return sides
    .filter(({ held }) => held.length > 0)
    .map(({ held, ...hold }) => ({ ...hold, batches: batchesOf(hold.side, held) }));
}

/** A decision is for all that a side has lost by then, which may be more than when it was last looked at. */
async function hasChanged({ side, remotes, batches }: Hold): Promise<boolean> {
  if (remotes.length > 0) await syncOrFail({ remotes });
  const now = holdsIn(await call('status', {})).find((hold) => hold.side === side);
  const contentOf = (all: readonly Batch[] = []) =>
    JSON.stringify(all.map(({ text, names }) => [text, names.toSorted()]));
  return contentOf(now?.batches) !== contentOf(batches);
}

function Batches({ batches }: Hold) {
  return (
    <>
      {batches.map(({ text, names }) => (
        <div>
          <h3>{text}</h3>
          <p class="soft">{someOf(names)}.</p>
          {names.length > 6 && (
            <details>
              <summary>See all</summary>
              <p class="soft small">{withoutOverrides(names.join(', '))}</p>
            </details>
          )}
        </div>
      ))}
    </>
  );
}

function HoldCard({ hold }: { hold: Hold }) {
  const { showDialog, notify, canWrite } = usePage();
  const { isBusy, failure, run } = useAction();
  async function decide(decision: 'allow-deletes' | 'restore-missing') {
    if (decision === 'allow-deletes' && (await hasChanged(hold)))
      return notify({ text: 'What is held has changed meanwhile, so nothing went through. Look at it again.' });
    await syncOrFail({ remotes: hold.remotes, devices: hold.devices, decision });
    return notify({ text: decision === 'allow-deletes' ? 'The changes went through.' : 'All is as it was.' });
  }
  const confirm = (
    <Dialog title="Let this through?" action="Let it through" isDangerous onSubmit={() => decide('allow-deletes')}>
      <Batches {...hold} />
      <p class="soft">It then reaches your other accounts and phones too. The history keeps all that goes.</p>
    </Dialog>
  );
  return (
    <div class="card stack urgent">
      <Batches {...hold} />
      <FailureNotice failure={failure} />
      {canWrite && (
        <div class="row">
          <Button kind="primary" isBusy={isBusy} onClick={() => run(() => decide('restore-missing'))}>
            Put it all back
          </Button>
          <Button isDisabled={isBusy} onClick={() => showDialog(confirm)}>
            It was meant…
          </Button>
        </div>
      )}
    </div>
  );
}

export function Held({ status }: { status: Status }) {
  const holds = holdsIn(status);
  if (holds.length === 0) return null;
  return (
    <Section title="Held deletions" lead="So much at once is more often an accident than a wish.">
      {holds.map((hold) => (
        <HoldCard key={hold.side} hold={hold} />
      ))}
    </Section>
  );
}
