import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { SessionInfo } from '../../server/api/types.js';
import { Accounts } from '../accounts/accounts.js';
import { Activity } from '../activity/activity.js';
import { useCall } from '../core/calls.js';
import { type Page, PageContext, type Toast, usePage } from '../core/page.js';
import { useNavigation } from '../core/route.js';
import { Files } from '../files/files.js';
import { NeedsYou } from '../needs/needs-you.js';
import { LinkButton } from '../parts/button.js';
import { Awaited, Empty, Notice } from '../parts/states.js';
import { People } from '../people/people.js';
import { DateControl } from './date-control.js';
import { useShortcuts } from './shortcuts.js';
import { Sidebar } from './sidebar.js';
import { Toasts } from './toasts.js';

const VIEWS = new Map([
  ['people', People],
  ['new', People],
  ['activity', Activity],
  ['needs-you', NeedsYou],
  ['accounts', Accounts],
  ['files', Files],
]);

function NoSuchView() {
  return (
    <Empty icon="search" title="There is nothing at this address" isAlone>
      <LinkButton href={usePage().hrefTo({ path: [] })}>See everyone</LinkButton>
    </Empty>
  );
}

function Main({ isOffline }: { isOffline: boolean }) {
  const [place = 'people'] = usePage().route.path;
  const View = VIEWS.get(place) ?? NoSuchView;
  const element = useRef<HTMLElement>(null);
  useShortcuts();
  useLayoutEffect(() => element.current?.scrollTo(0, 0), [place]);
  return (
    <main id="main" ref={element} tabIndex={-1}>
      {isOffline && <Notice tone="failure">tempodex does not answer, so this may be out of date. Trying again…</Notice>}
      <View />
    </main>
  );
}

/** Asks before the tab is closed on an unsaved form. */
function useDrafts(): Page['drafts'] {
  const drafts = useRef(new Map<string, unknown>()).current;
  useEffect(() => {
    const warn = (event: Event) => drafts.size > 0 && event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, []);
  return drafts;
}

export function Shell({ session, isOffline }: { session: SessionInfo; isOffline: boolean }) {
  const navigation = useNavigation();
  const { at, path } = navigation.route;
  const loaded = useCall('overview', { at });
  const status = useCall('status', {}).value;
  const drafts = useDrafts();
  const [toast, notify] = useState<Toast>();
  const [dialog, showDialog] = useState<VNode>();
  useLayoutEffect(() => showDialog(undefined), [path.join('/')]);

  // Once there is a page, a failure is for its views to show, and takes no form away.
  const known = useRef(loaded.value);
  known.current = loaded.value ?? known.current;
  const overview = known.current;
  if (!overview) {
    return (
      <main class="alone">
        <div class="empty">
          <h1 class="unseen">tempodex</h1>
          <Awaited loaded={loaded} waiting="Opening your address book…">
            {() => null}
          </Awaited>
        </div>
      </main>
    );
  }

  const { today } = overview;
  const rights = { canWrite: session.role !== 'reader', isOwner: session.role === 'owner' };
  const page = {
    ...navigation,
    ...rights,
    session,
    overview,
    status,
    today,
    day: at ?? today,
    drafts,
    notify,
    showDialog,
  };
  return (
    <PageContext.Provider value={page}>
      <div class="shell">
        <Sidebar />
        <DateControl />
        <Main isOffline={isOffline} />
      </div>
      {dialog}
      <Toasts toast={toast} onClose={() => notify(undefined)} />
    </PageContext.Provider>
  );
}
