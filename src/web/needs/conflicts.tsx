import type { Conflict } from '../../server/api/types.js';
import { call } from '../core/api.js';
import { useAction, useDone } from '../core/calls.js';
import { instantText } from '../core/days.js';
import { usePage } from '../core/page.js';
import { sourceText } from '../core/words.js';
import { Button } from '../parts/button.js';
import { Few } from '../parts/more.js';
import { FailureNotice } from '../parts/states.js';
import { ContactLink, ValueList } from '../parts/values.js';
import { Section } from '../parts/view.js';

const REASONS: Readonly<Record<Conflict['reason'], string>> = {
  clash: 'Changed in two places',
  refused: 'A device edited an outdated card',
  overwritten: 'Edited in an account that is only written to',
  rollback: 'An account went back to an older card',
};

function ConflictCard({ conflict }: { conflict: Conflict }) {
  const { id, contact, kept, keptSource, lost, lostSource, newer } = conflict;
  const { canWrite, notify } = usePage();
  const { isBusy, failure, run } = useAction();
  const done = useDone();
  // The newer value is what the card shows as in use, so choosing against it is no surprise.
  const hasNewer = newer.length > 0;
  const choose = async () => done(`Changed ${contact.name}.`, await call('chooseConflict', { id, force: hasNewer }));
  async function keep() {
    await call('dismissConflicts', { ids: [id] });
    notify({ text: `Left ${contact.name} as it is.` });
  }
  return (
    <li class="card stack">
      <div>
        <h3>
          <ContactLink contact={contact} /> {conflict.contactDeleted && <span class="tag failure">deleted</span>}
        </h3>
        <p class="soft small">
          {REASONS[conflict.reason]} · {instantText(conflict.at)}
        </p>
      </div>
      <div class="sides">
        <div class="stack">
          <p class="soft small">
            In use{hasNewer ? ', and set since' : keptSource && `, from ${sourceText(keptSource)}`}
          </p>
          <ValueList values={hasNewer ? newer : kept} none="No such value" />
          {canWrite && (
            <Button isDisabled={isBusy} onClick={() => run(keep)}>
              Keep this
            </Button>
          )}
        </div>
        <div class="stack">
          <p class="soft small">The other, from {sourceText(lostSource)}</p>
          <ValueList values={lost} none="No such value" />
          {canWrite && (
            <Button isDisabled={isBusy} onClick={() => run(choose)}>
              Use this instead
            </Button>
          )}
        </div>
      </div>
      <FailureNotice failure={failure} />
    </li>
  );
}

export function Conflicts({ conflicts }: { conflicts: readonly Conflict[] }) {
  if (conflicts.length === 0) return null;
  return (
    <Section title="Conflicts" lead="One value is in use, and the other waits in the history.">
      <Few items={conflicts} step={10}>
        {(shown) => (
          <ul class="stack">
            {shown.map((conflict) => (
              <ConflictCard key={conflict.id} conflict={conflict} />
            ))}
          </ul>
        )}
      </Few>
    </Section>
  );
}
