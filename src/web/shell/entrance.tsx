// Signs in, and then keeps the page in touch with the server.
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { SessionInfo } from '../../server/api/types.js';
import { apiUrl, asFailure, currentSession, type Failure, signIn, signInWays } from '../core/api.js';
import { useTitle } from '../core/calls.js';
import { ConnectionContext } from '../core/page.js';
import { Button, LinkButton } from '../parts/button.js';
import { Empty, FailureNotice, Loading } from '../parts/states.js';
import { useChanges } from './changes.js';
import { Shell } from './shell.js';

type Entry =
  | { readonly state: 'waiting' }
  | { readonly state: 'in'; readonly session: SessionInfo }
  | { readonly state: 'out'; readonly isLinkSpent: boolean }
  | { readonly state: 'failed'; readonly failure: Failure };

async function enter(): Promise<Entry> {
  const link = new URLSearchParams(location.hash.slice(1)).get('link');
  try {
    if (link) {
      // A link that was used already is no matter in a browser that it signed in.
      await signIn(link).catch((error) => {
        if (asFailure(error).told.code !== 'unauthorized') throw error;
      });
      history.replaceState(null, '', location.pathname + location.search);
    }
    return { state: 'in', session: await currentSession() };
  } catch (error) {
    const failure = asFailure(error);
    return failure.told.code === 'unauthorized' ? { state: 'out', isLinkSpent: !!link } : { state: 'failed', failure };
  }
}

function SignedOut({ isLinkSpent }: { isLinkSpent: boolean }) {
  const [hasProvider, setHasProvider] = useState(false);
  useTitle('Signed out');
  useEffect(() => {
    signInWays().then(
      ({ provider }) => setHasProvider(provider),
      () => setHasProvider(false),
    );
  }, []);
  return (
    <Empty icon="lock" title={isLinkSpent ? 'That link has been used, or is too old' : 'You are signed out'} isAlone>
      {hasProvider ? (
        <LinkButton kind="primary" href={apiUrl('sign-in/start')}>
          Sign in
        </LinkButton>
      ) : (
        <p class="soft">
          For a new link, run <code>tempodex web</code> on the computer where tempodex is installed, or ask the person
          who looks after it.
        </p>
      )}
    </Empty>
  );
}

function Connected({ session, onSignedOut }: { session: SessionInfo; onSignedOut: () => void }) {
  const { revision, refresh, isOffline } = useChanges();
  const connection = useMemo(() => ({ revision, refresh, onSignedOut }), [revision]);
  return (
    <ConnectionContext.Provider value={connection}>
      <Shell session={session} isOffline={isOffline} />
    </ConnectionContext.Provider>
  );
}

export function Entrance() {
  const [entry, setEntry] = useState<Entry>({ state: 'waiting' });
  const tryEntering = () => enter().then(setEntry);
  useEffect(() => {
    tryEntering();
    // A new link that is pasted into this tab differs from its address only after the #.
    addEventListener('hashchange', tryEntering);
    return () => removeEventListener('hashchange', tryEntering);
  }, []);
  if (entry.state === 'in')
    return <Connected session={entry.session} onSignedOut={() => setEntry({ state: 'out', isLinkSpent: false })} />;
  return (
    <main class="alone">
      {entry.state === 'waiting' && <Loading />}
      {entry.state === 'out' && <SignedOut isLinkSpent={entry.isLinkSpent} />}
      {entry.state === 'failed' && (
        <Empty icon="warning" title="The page cannot start" isAlone>
          <FailureNotice failure={entry.failure} />
          <Button onClick={tryEntering}>Try again</Button>
        </Empty>
      )}
    </main>
  );
}
