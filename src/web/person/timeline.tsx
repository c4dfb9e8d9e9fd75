// Every value that a contact ever had, as a bar on one scale of years. A bar's end fades where its day is not sure.
import type { KnownDay, Person, PersonFact } from '../../server/api/types.js';
import { call } from '../core/api.js';
import { useAction, useDone } from '../core/calls.js';
import { dayNumber, dayText, holdsOn, type Scale, scaleOf } from '../core/days.js';
import { usePage } from '../core/page.js';
import { byField, fieldName, isWorthShowing, sourceText, valueText } from '../core/words.js';
import { Button } from '../parts/button.js';
import { Few } from '../parts/more.js';
import { FailureNotice } from '../parts/states.js';
import { Value } from '../parts/values.js';

const MARGIN = 240;
const MOST_YEARS_MARKED = 5;

const SURENESS: Readonly<Record<KnownDay['basis'], string>> = {
  stated: 'stated',
  rev: 'card saved',
  observed: 'noticed',
};

function rangeText({ from, until }: PersonFact, today: string): string {
  const [start, end] = [from, until].map((known) => known && `${dayText(known.day)} (${SURENESS[known.basis]})`);
  if (start && end) return `${start} to ${end}`;
  if (end) return `Until ${end}`;
  return from ? `${from.day > today ? 'From' : 'Since'} ${start}` : 'Start not known';
}

function scaleFor({ facts, firstSeenOn }: Person, today: string): Scale {
  const days = [today, firstSeenOn, ...facts.flatMap(({ from, until }) => [from?.day, until?.day])];
  const numbers = days.flatMap((day) => (day ? dayNumber(day) : [])).sort((a, b) => a - b);
  return scaleOf((numbers[0] ?? 0) - MARGIN, (numbers.at(-1) ?? 0) + MARGIN);
}

function Bar({ fact: { from, until }, scale }: { fact: PersonFact; scale: Scale }) {
  const left = from ? scale.placeOf(from.day) : 0;
  const right = until ? scale.placeOf(until.day) : 100;
  const fade = (known: KnownDay | null) => (known?.basis === 'stated' || known?.basis === 'rev' ? '0px' : '18px');
  const style = {
    left: `${left}%`,
    width: `${right - left}%`,
    '--in': fade(from),
    '--out': until ? fade(until) : '0px',
  };
  return (
    <div class="lane" aria-hidden="true">
      <span style={style} />
    </div>
  );
}

function RestoreValue({ person, fact }: { person: Person; fact: PersonFact }) {
  const { isBusy, failure, run } = useAction();
  const done = useDone();
  const { field, value } = fact;
  const restore = async () =>
    done(`${fieldName(field)} restored.`, await call('restoreValue', { who: person.id, field, value }));
  return (
    <>
      <Button kind="quiet" label={`Restore ${valueText(fact)}`} isBusy={isBusy} onClick={() => run(restore)}>
        Restore
      </Button>
      <FailureNotice failure={failure} />
    </>
  );
}

export function Timeline({ person }: { person: Person }) {
  const { day, today, canWrite } = usePage();
  const scale = scaleFor(person, today);
  const facts = person.facts
    .filter(isWorthShowing)
    .sort((a, b) => byField(a, b) || (b.from?.day ?? '').localeCompare(a.from?.day ?? ''));
  const isCurrent = ({ field, value }: PersonFact) =>
    facts.some((other) => other.field === field && other.value === value && holdsOn(other, today));
  const canRestore = (fact: PersonFact) =>
    canWrite && !person.deletedOn && !!fact.until && fact.until.day <= today && !isCurrent(fact);
  return (
    <div class={day === today ? 'card timeline' : 'card timeline away'} style={{ '--day': `${scale.placeOf(day)}%` }}>
      <div class="years" aria-hidden="true">
        {scale.years(MOST_YEARS_MARKED).map(({ year, place }) => (
          <span style={{ left: `${place}%` }}>{year}</span>
        ))}
      </div>
      <Few items={facts} step={100}>
        {(shown) => (
          <ul>
            {shown.map((fact, index) => {
              const isFirst = shown[index - 1]?.field !== fact.field;
              return (
                <li class={`${holdsOn(fact, day) ? 'held' : ''} ${isFirst ? 'first' : ''}`}>
                  <p class={isFirst ? 'field-name soft small' : 'unseen'}>{fieldName(fact.field)}</p>
                  <div class="told">
                    <div class="row">
                      <Value of={fact} />
                      {canRestore(fact) && <RestoreValue person={person} fact={fact} />}
                    </div>
                    <p class="soft small">
                      {rangeText(fact, today)} · <bdi>{sourceText(fact.source)}</bdi>
                    </p>
                  </div>
                  <Bar fact={fact} scale={scale} />
                </li>
              );
            })}
          </ul>
        )}
      </Few>
      <details>
        <summary>How sure are these dates?</summary>
        <dl class="pairs small">
          <div>
            <dt>stated</dt>
            <dd>Someone gave this day.</dd>
          </div>
          <div>
            <dt>card saved</dt>
            <dd>The card with the change was saved that day. The change in life may be older.</dd>
          </div>
          <div>
            <dt>noticed</dt>
            <dd>tempodex saw the change that day. It happened then, or some time before.</dd>
          </div>
        </dl>
      </details>
    </div>
  );
}
