import { useState } from 'preact/hooks';
import type { Progress, RemoteResult, SyncResult } from '../../server/api/types.js';
import { call, callWithProgress, Failure, type Input } from '../core/api.js';
import { useOnce } from '../core/calls.js';
import { usePage } from '../core/page.js';
import { contacts, count, someOf } from '../core/words.js';
import { Dialog } from '../parts/dialog.js';
import { Awaited, Notice, ProgressBar } from '../parts/states.js';

/** A sync reports an account's failure in its result. Here that is thrown. */
export async function syncOrFail(input: Input<'sync'>, onProgress?: (progress: Progress) => void): Promise<SyncResult> {
  const result = await callWithProgress('sync', input, onProgress);
  const failed = result.remotes.find(({ error }) => error);
  if (failed?.error) throw new Failure({ ...failed.error, message: `${failed.remote}: ${failed.error.message}` });
  return result;
}

export function syncText({ remotes }: SyncResult): string {
  const sum = (amount: (remote: RemoteResult) => number) =>
    remotes.reduce((total, remote) => total + amount(remote), 0);
  const changes = (direction: 'pulled' | 'pushed') =>
    sum(({ [direction]: made }) => made.create + made.update + made.delete);
  const waiting = sum(({ held, setAside }) => held.length + setAside.length);
  const problems = remotes.flatMap((remote) => remote.problems);
  const parts = [
    changes('pulled') > 0 && `${count(changes('pulled'), 'change')} came in.`,
    changes('pushed') > 0 && `${count(changes('pushed'), 'change')} went out.`,
    waiting > 0 && `See Needs you for ${contacts(waiting)}.`,
    problems.length > 0 && `${count(problems.length, 'problem')}: ${problems[0]}`,
  ];
  return `Synced. ${parts.filter(Boolean).join(' ') || 'All was in step.'}`;
}

const STEP_KINDS = [
  ['pull', 'create', 'come in'],
  ['pull', 'update', 'are known already, and gain values here'],
  ['pull', 'delete', 'are deleted here'],
  ['push', 'create', 'are copied to the account'],
  ['push', 'update', 'are changed in the account'],
  ['push', 'delete', 'are deleted from the account'],
] as const;

function Plan({ plan: { steps = [], remotes } }: { plan: SyncResult }) {
  const kinds = STEP_KINDS.map(([direction, action, text]) => ({
    text,
    names: steps.filter((step) => step.direction === direction && step.action === action).map(({ name }) => name),
  }));
  return (
    <>
      {steps.length === 0 && <p>No contact would change on either side.</p>}
      {kinds
        .filter(({ names }) => names.length > 0)
        .map(({ text, names }) => (
          <div>
            <h3>
              Contacts that {text}: {names.length.toLocaleString()}
            </h3>
            <p class="soft">{someOf(names)}.</p>
          </div>
        ))}
      {steps.length > 0 && steps.every(({ direction }) => direction === 'pull') && (
        <Notice icon="check">Nothing in the account itself changes.</Notice>
      )}
      {remotes
        .flatMap(({ problems, warnings }) => [...problems, ...warnings])
        .slice(0, 5)
        .map((line) => (
          <Notice tone="warning">{line}</Notice>
        ))}
    </>
  );
}

/** A new account is paused, so that the daemon does not sync it before its owner has seen this. */
export function FirstSyncDialog({ name }: { name: string }) {
  const { notify } = usePage();
  const [progress, setProgress] = useState<Progress>();
  const [isSyncing, setIsSyncing] = useState(false);
  const plan = useOnce(name, () =>
    syncOrFail({ remotes: [name], dryRun: true, steps: true, evenPaused: true }, setProgress),
  );
  const isPlanning = !plan.value && !plan.failure;
  async function start() {
    setProgress(undefined);
    setIsSyncing(true);
    try {
      await call('resumeRemote', { name });
      notify({ text: syncText(await syncOrFail({ remotes: [name] }, setProgress)) });
    } finally {
      setIsSyncing(false);
    }
  }
  return (
    <Dialog
      title={`The first sync of ${name}`}
      action="Start syncing"
      cancel="Not now"
      isDisabled={!plan.value}
      onSubmit={start}
    >
      <p class="soft">This is what it would do. Until you start it, the account stays paused.</p>
      {!isPlanning && <Awaited loaded={plan}>{(value) => <Plan plan={value} />}</Awaited>}
      {(isPlanning || isSyncing) && (
        <ProgressBar progress={progress} text={isSyncing ? 'Syncing' : 'Reading the account'} />
      )}
    </Dialog>
  );
}
