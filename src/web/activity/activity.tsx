import { useState } from 'preact/hooks';
import type { Run } from '../../server/api/types.js';
import { call, LONGEST_LIST } from '../core/api.js';
import { useCall, useOnce } from '../core/calls.js';
import { instantText } from '../core/days.js';
import { usePage } from '../core/page.js';
import { contacts } from '../core/words.js';
import { Button } from '../parts/button.js';
import { Changes, unlistedIn } from '../parts/changes.js';
import { Emblem, type IconName } from '../parts/icon.js';
import { Few, More } from '../parts/more.js';
import { Awaited, Empty } from '../parts/states.js';
import { View } from '../parts/view.js';
import { Deleted } from './deleted.js';
import { runTitle, UndoDialog } from './undo.js';

const RUNS_A_STEP = 15;

const ICONS: Readonly<Record<Run['kind'], IconName>> = {
  sync: 'sync',
  import: 'upload',
  edit: 'edit',
  undo: 'undo',
  device: 'device',
};

function AllChanges({ id }: { id: number }) {
  return (
    <Awaited loaded={useOnce(id, () => call('log', { run: id }))}>
      {({ items }) => (
        <Few items={items[0]?.changes ?? []} step={50}>
          {(shown) => <Changes changes={shown} />}
        </Few>
      )}
    </Awaited>
  );
}

function RunCard({ run }: { run: Run }) {
  const { showDialog, canWrite } = usePage();
  const [showsAll, setShowsAll] = useState(false);
  const more = unlistedIn(run, run.changes);
  return (
    <li class="card stack">
      <div class="row run-head">
        <Emblem name={ICONS[run.kind]} />
        <div class="grow">
          <h2>{runTitle(run)}</h2>
          <p class="soft small">
            {run.member && `${run.member} · `}
            {instantText(run.at)} · {contacts(run.contacts)} · no. {run.id}
          </p>
        </div>
        {run.undoneBy !== null && <span class="tag">Undone by no. {run.undoneBy}</span>}
        {run.undoneBy === null && canWrite && (
          <Button icon="undo" label={`Undo no. ${run.id}`} onClick={() => showDialog(<UndoDialog run={run.id} />)}>
            Undo
          </Button>
        )}
      </div>
      {showsAll ? <AllChanges id={run.id} /> : <Changes changes={run.changes} />}
      {!showsAll && more > 0 && <More left={more} onClick={() => setShowsAll(true)} />}
    </li>
  );
}

function Runs() {
  const [limit, setLimit] = useState(RUNS_A_STEP);
  return (
    <Awaited loaded={useCall('log', { limit })}>
      {({ items }) =>
        items.length === 0 ? (
          <Empty icon="activity" title="Nothing has happened yet">
            <p class="soft">Every sync, import and edit will be listed here, and each can be undone.</p>
          </Empty>
        ) : (
          <>
            <ul class="stack">
              {items.map((run) => (
                <RunCard key={run.id} run={run} />
              ))}
            </ul>
            {items.length >= limit && limit < LONGEST_LIST && (
              <More onClick={() => setLimit(Math.min(2 * limit, LONGEST_LIST))} />
            )}
          </>
        )
      }
    </Awaited>
  );
}

export function Activity() {
  const { route, hrefTo } = usePage();
  const showsDeleted = route.path[1] === 'deleted';
  const tabs = (
    <nav class="tabs" aria-label="Activity">
      <a href={hrefTo({ path: ['activity'] })} aria-current={showsDeleted ? undefined : 'page'}>
        Changes
      </a>
      <a href={hrefTo({ path: ['activity', 'deleted'] })} aria-current={showsDeleted ? 'page' : undefined}>
        Deleted
      </a>
    </nav>
  );
  const lead = showsDeleted
    ? 'Deleted contacts are kept for as long as you like.'
    : 'Who changed what, the latest first.';
  return (
    <View title="Activity" lead={lead} actions={tabs}>
      {showsDeleted ? <Deleted /> : <Runs />}
    </View>
  );
}
