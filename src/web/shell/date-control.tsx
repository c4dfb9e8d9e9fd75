import { useRef } from 'preact/hooks';
import { dayNumber, dayOfNumber, dayText, isDay, scaleOf } from '../core/days.js';
import { usePage } from '../core/page.js';
import { Button } from '../parts/button.js';
import { Icon } from '../parts/icon.js';

const YEAR = 365;
/** One far day would make the slider too coarse for all others. The field beside it takes any day. */
const [MOST_BACK, MOST_AHEAD] = [20 * YEAR, 3 * YEAR];
const MARGIN = 60;
/** A drag that comes this near to today, as a share of the slider, lands on it. */
const SNAP = 0.008;
const MOST_YEARS_MARKED = 12;

export function DateControl() {
  const { overview, today, day, adjust, go } = usePage();
  const isDragging = useRef(false);
  const now = dayNumber(today);
  const back = Math.min(Math.max(now - dayNumber(overview.firstDay) + MARGIN, YEAR), MOST_BACK);
  const ahead = Math.min(dayNumber(overview.lastDay) - now + MARGIN, MOST_AHEAD);
  const scale = scaleOf(now - back, now + ahead);

  function choose(chosen: string) {
    const at = chosen === today ? undefined : chosen;
    // Leaving today is one step of the browser's history, however far the drag goes on.
    if (day === today) go({ at });
    else adjust({ at });
  }

  function slide(number: number) {
    const isNearToday = isDragging.current && Math.abs(number - now) < SNAP * (back + ahead);
    choose(isNearToday ? today : dayOfNumber(number));
  }

  return (
    <section class={day === today ? 'date-control' : 'date-control away'} aria-label="Date">
      <label>
        <Icon name="calendar" />
        As on
        <input
          type="date"
          max="9999-12-31"
          value={day}
          onInput={({ currentTarget }) => isDay(currentTarget.value) && choose(currentTarget.value)}
          onBlur={({ currentTarget }) => {
            currentTarget.value = day;
          }}
        />
      </label>
      <div class="track">
        <div class="ruler" style={{ '--today': `${scale.placeOf(today)}%` }} aria-hidden="true">
          {scale.years(MOST_YEARS_MARKED).map(({ year, place }) => (
            <span style={{ left: `${place}%` }}>{year}</span>
          ))}
        </div>
        <input
          id="date-slider"
          type="range"
          aria-label="Day to show"
          aria-valuetext={day === today ? 'Today' : dayText(day)}
          min={scale.first}
          max={scale.last}
          value={dayNumber(day)}
          onInput={({ currentTarget }) => slide(currentTarget.valueAsNumber)}
          onPointerDown={() => {
            isDragging.current = true;
          }}
          onKeyDown={() => {
            isDragging.current = false;
          }}
        />
      </div>
      <Button kind={day === today ? undefined : 'primary'} isDisabled={day === today} onClick={() => choose(today)}>
        Today
      </Button>
    </section>
  );
}
