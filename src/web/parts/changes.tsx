// What a run did, or would do.
import type { ContactChange, DatedValue, Leftover, Run, RunResult } from '../../server/api/types.js';
import { dayText } from '../core/days.js';
import { bookText, byField, contacts, count, fieldName, isWorthShowing, labelText, someOf } from '../core/words.js';
import { Notice } from './states.js';
import { ContactLink, Value } from './values.js';

type Pair = ContactChange['facts'][number];

const ACTIONS: Readonly<Record<ContactChange['action'], readonly [text: string, tone: string]>> = {
  create: ['added', 'good'],
  update: ['changed', ''],
  delete: ['deleted', 'failure'],
  restore: ['brought back', 'good'],
  merge: ['merged into', ''],
  split: ['split from', ''],
};

function effectOf({ before, after }: Pair): 'gained' | 'lost' | 'altered' {
  if (!before) return after?.until && after.until.basis !== 'stated' ? 'altered' : 'gained';
  if (!after || (after.until && !before.until)) return 'lost';
  return before.until && !after.until ? 'gained' : 'altered';
}

/** A day that someone gave, or what else is new about a value that stays. */
function remarkOn(pair: Pair, { from, until, label }: DatedValue): string {
  const isAltered = effectOf(pair) === 'altered';
  if (isAltered && !pair.before) return 'in the history only';
  return [
    isAltered && label !== pair.before?.label && `now ${label ? labelText(label).toLowerCase() : 'with no label'}`,
    from?.basis === 'stated' && from.day !== pair.before?.from?.day && `from ${dayText(from.day)}`,
    until?.basis === 'stated' && `until ${dayText(until.day)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function Diff({ pairs }: { pairs: readonly Pair[] }) {
  const lines = pairs
    .flatMap((pair) => {
      const value = pair.after ?? pair.before;
      return value && isWorthShowing(value) ? [{ value, effect: effectOf(pair), remark: remarkOn(pair, value) }] : [];
    })
    .sort((a, b) => byField(a.value, b.value) || b.effect.localeCompare(a.effect));
  if (lines.length === 0) return null;
  return (
    <ul class="diff">
      {lines.map(({ value, effect, remark }) => (
        <li>
          <span class="soft">{fieldName(value.field)}</span>
          <span>
            <span class={effect}>
              <span class="unseen">{effect}: </span>
              <Value of={value} />
            </span>
            {remark && <span class="soft small"> {remark}</span>}
          </span>
        </li>
      ))}
    </ul>
  );
}

function Change({ change: { contact, action, other, books, facts } }: { change: ContactChange }) {
  const [text, tone] = ACTIONS[action];
  const isMoved = books && action === 'update';
  return (
    <li>
      <p class="row">
        <ContactLink contact={contact} />
        {action !== 'update' && <span class={`tag ${tone}`}>{text}</span>}
        {other && <ContactLink contact={other} />}
        {isMoved && <span class="tag">now in {someOf(books.after.map(bookText))}</span>}
      </p>
      {action !== 'create' && <Diff pairs={facts} />}
    </li>
  );
}

export function Changes({ changes }: { changes: readonly ContactChange[] }) {
  return (
    <ul class="changes">
      {changes.map((change) => (
        <Change change={change} />
      ))}
    </ul>
  );
}

export function unlistedIn({ contacts: total }: Run, changes: readonly ContactChange[]): number {
  return total - new Set(changes.map(({ contact }) => contact.id)).size;
}

function reachText({ kind, name, gains, loses }: RunResult['reach'][number]): string {
  const parts = [gains > 0 && `gains ${contacts(gains)}`, loses > 0 && `loses ${contacts(loses)}`];
  return `The ${kind === 'remote' ? 'account' : 'device'} ${name} ${parts.filter(Boolean).join(' and ')}.`;
}

export function RunPreview({ plan: { run, reach, left = [] } }: { plan: RunResult & { left?: readonly Leftover[] } }) {
  const more = run ? unlistedIn(run, run.changes) : 0;
  const isEmpty = !run || (run.contacts === 0 && !run.movedBook);
  return (
    <>
      {reach.length > 0 && (
        <Notice {...(reach.some(({ loses }) => loses > 0) && { tone: 'warning' })}>
          <strong>At the next sync</strong>
          {reach.map((side) => (
            <p>{reachText(side)}</p>
          ))}
        </Notice>
      )}
      {left.length > 0 && (
        <Notice>
          What has changed since stays as it is, for {someOf([...new Set(left.map(({ contact }) => contact.name))])}.
        </Notice>
      )}
      {isEmpty && <p>No contact would change.</p>}
      {run?.movedBook && (
        <p>
          The book {run.movedBook.from} becomes {run.movedBook.to}.
        </p>
      )}
      {!isEmpty && <Changes changes={run.changes} />}
      {more > 0 && <p class="soft">And {count(more, 'more contact')}.</p>}
    </>
  );
}
