import { groupBy } from '../../base/group-by.js';
import type { HeldOnDevice, RemoteResult, SyncStep } from '../../operations/sync/results.js';
import { count, number, paint, safe } from '../terminal.js';
import { differenceLines } from './values.js';

const MOST_NAMES = 8;
const DONE = { create: 'new', update: 'changed', delete: 'deleted' } as const;
const HELD = {
  delete: 'the deletion of',
  strip: 'the removal of values from',
  revert: 'a return to old cards for',
} as const;

function tallyText(tally: RemoteResult['pulled']): string {
  return (['create', 'update', 'delete'] as const)
    .flatMap((action) => (tally[action] > 0 ? `${number(tally[action])} ${DONE[action]}` : []))
    .join(', ');
}

/** @example summaryOf(report) // 'home: pulled 2 new, 1 changed; pushed 1 deleted' */
export function summaryLine({ remote, pulled, pushed, held, problems, error }: RemoteResult, isPlan = false): string {
  const parts = [
    tallyText(pulled) && `${isPlan ? 'would pull' : 'pulled'} ${tallyText(pulled)}`,
    tallyText(pushed) && `${isPlan ? 'would push' : 'pushed'} ${tallyText(pushed)}`,
    held.length > 0 && `${number(held.length)} held`,
    problems.length > 0 && count(problems.length, 'problem'),
    error && 'failed',
  ].filter(Boolean);
  return `${safe(remote)}: ${parts.join('; ') || 'no changes'}`;
}

/** What is held for one remote or device, a line for each kind. */
export function heldLines(side: string, held: RemoteResult['held']): string[] {
  return Array.from(groupBy(held, ({ direction, action }) => `${direction} ${action}`).values(), (some) => {
    const names = some
      .slice(0, MOST_NAMES)
      .map(({ name }) => name)
      .join(', ');
    const more = some.length > MOST_NAMES ? ` and ${number(some.length - MOST_NAMES)} more` : '';
    const what = `${HELD[some[0]?.action ?? 'delete']} ${count(some.length, 'contact')}`;
    return safe(
      `Held: ${what}, ${some[0]?.direction === 'pull' ? 'made on' : 'to be sent to'} ${side}: ${names}${more}.`,
    );
  });
}

export const heldOnDeviceLines = ({ device, held }: HeldOnDevice) => heldLines(`the device ${device}`, held);

export function setAsideLines(remote: string, { length }: RemoteResult['setAside']): string[] {
  if (length === 0) return [];
  return [`${remote}: ${count(length, 'card is', 'cards are')} set aside; \`tempodex status\` lists them.`];
}

/** The steps of a sync by person, then by remote and field. */
export function stepLines(steps: readonly SyncStep[]): string[] {
  return [...groupBy(steps, ({ handle }) => handle).values()].flatMap((ofOne) => [
    paint('bold', safe(ofOne[0]?.name ?? '')),
    ...ofOne.flatMap((step) => [
      `  ${step.direction === 'pull' ? 'from' : 'to'} ${safe(step.remote)}: ${DONE[step.action]}`,
      ...(step.action === 'delete' ? [] : differenceLines(step, '    ')),
    ]),
  ]);
}
