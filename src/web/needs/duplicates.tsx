import { useState } from 'preact/hooks';
import type { ContactName, DuplicatePair } from '../../server/api/types.js';
import { call } from '../core/api.js';
import { useAction, useCall, useDone, useOnce } from '../core/calls.js';
import { holdsOn } from '../core/days.js';
import { usePage } from '../core/page.js';
import { byField, isStoredPhoto, isWorthShowing } from '../core/words.js';
import { Avatar } from '../parts/avatar.js';
import { Button } from '../parts/button.js';
import { RunPreview } from '../parts/changes.js';
import { PreviewDialog } from '../parts/dialog.js';
import { Check } from '../parts/fields.js';
import { Few } from '../parts/more.js';
import { Awaited, FailureNotice } from '../parts/states.js';
import { ContactLink, ValueList } from '../parts/values.js';
import { Section } from '../parts/view.js';

const REASONS: Readonly<Record<DuplicatePair['reasons'][number]['kind'], string>> = {
  email: 'Same email',
  phone: 'Same phone',
  name: 'Same name',
  'name-order': 'Same name in another order',
  'similar-name': 'Similar name',
};

function Side({ contact }: { contact: ContactName }) {
  const { today } = usePage();
  const loaded = useCall('person', { who: contact.id });
  const facts = loaded.value?.facts.filter((fact) => holdsOn(fact, today) && isWorthShowing(fact)) ?? [];
  const values = facts.filter((fact) => fact.field !== 'name' && !isStoredPhoto(fact)).sort(byField);
  return (
    <div class="stack">
      <div class="row">
        <Avatar contact={contact} photo={facts.find(isStoredPhoto)?.value} />
        <div class="grow">
          <ContactLink contact={contact} />
          <p class="soft small">{loaded.value?.books.filter((book) => book !== '/').join(', ')}</p>
        </div>
      </div>
      <Awaited loaded={loaded}>{() => <ValueList values={values} none="Only a name" />}</Awaited>
    </div>
  );
}

function MergeDialog({ contacts: [first, second] }: Pick<DuplicatePair, 'contacts'>) {
  const done = useDone();
  const [isSwapped, setIsSwapped] = useState(false);
  const input = isSwapped ? { who: second.id, other: first.id } : { who: first.id, other: second.id };
  const plan = useOnce(input, () => call('mergeContacts', { ...input, dryRun: true }));
  async function merge() {
    const result = await call('mergeContacts', input);
    done(`Merged into ${result.contact.name}.`, result);
  }
  return (
    <PreviewDialog title="Merge into one contact?" action="Merge" plan={plan} onSubmit={merge}>
      {(value) => (
        <>
          <p class="soft">Every number and email of both is kept, and you can split them again later.</p>
          {value.overruled.length > 0 && (
            <div>
              <h3>Kept only in the history</h3>
              <ValueList values={value.overruled.filter(isWorthShowing)} />
            </div>
          )}
          <Check isChecked={isSwapped} onChange={setIsSwapped}>
            Where they differ, prefer the second
          </Check>
          <RunPreview plan={value} />
        </>
      )}
    </PreviewDialog>
  );
}

function PairCard({ pair: { contacts, reasons } }: { pair: DuplicatePair }) {
  const { showDialog, notify, canWrite } = usePage();
  const { isBusy, failure, run } = useAction();
  async function dismiss() {
    const input = { who: contacts[0].id, other: contacts[1].id };
    await call('dismissDuplicate', input);
    notify({
      text: 'They will not be suggested again.',
      undo: () => call('dismissDuplicate', { ...input, undo: true }),
    });
  }
  return (
    <li class="card stack">
      <div class="sides">
        {contacts.map((contact) => (
          <Side key={contact.id} contact={contact} />
        ))}
      </div>
      <FailureNotice failure={failure} />
      <div class="row">
        <p class="grow soft small">{[...new Set(reasons.map(({ kind }) => REASONS[kind]))].join(' · ')}</p>
        {canWrite && (
          <>
            <Button isBusy={isBusy} onClick={() => run(dismiss)}>
              Not the same
            </Button>
            <Button kind="primary" icon="merge" onClick={() => showDialog(<MergeDialog contacts={contacts} />)}>
              Merge…
            </Button>
          </>
        )}
      </div>
    </li>
  );
}

export function Duplicates({ pairs }: { pairs: readonly DuplicatePair[] }) {
  if (pairs.length === 0) return null;
  return (
    <Section title="Likely duplicates" lead="The likeliest first. Nothing is merged unless you say so.">
      <Few items={pairs} step={5}>
        {(shown) => (
          <ul class="stack">
            {shown.map((pair) => (
              <PairCard key={pair.contacts.map(({ id }) => id).join()} pair={pair} />
            ))}
          </ul>
        )}
      </Few>
    </Section>
  );
}
