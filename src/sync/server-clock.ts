import { refreshRecord } from '../books/records/save.js';
import { dueOn } from '../books/tree/feed.js';
import type { Writer } from '../books/tree/transaction.js';
import { addDays, dayOf, type Instant } from '../schema/day.js';

const DAY_MS = 86_400_000;

/** By how many whole days our clock is ahead of the server's, if they differ by more than one. Behind is negative. */
export function clockOffsetOf(now: Instant, serverTime: Instant): number | undefined {
  const days = (Date.parse(now) - Date.parse(serverTime)) / DAY_MS;
  return Math.abs(days) > 1 ? Math.round(days) : undefined;
}

/**
 * Notes the latest day that both our clock and a server's have reached. A stated date up to that day has come, and a
 * clock that is put back does not undo it. If the two agree on a much earlier day, both were wrong before.
 */
export async function confirmDay(writer: Writer, serverTime: Instant): Promise<void> {
  const { moment, head, today } = writer;
  const serverDay = dayOf(serverTime, moment.zone);
  const [day = today] = [serverDay, today].sort();
  const { confirmedDay } = head;
  const doAgree = clockOffsetOf(moment.now, serverTime) === undefined;
  const wereBothWrong = doAgree && confirmedDay !== undefined && day < confirmedDay && addDays(day, 2) < confirmedDay;
  if (confirmedDay === undefined || day > confirmedDay || wereBothWrong) writer.head = { ...head, confirmedDay: day };

  if (!wereBothWrong) return;

  // The plans that were taken for fulfilled lie ahead again.
  for (const due of head.dueDays.filter((other) => other > day && other <= confirmedDay))
    for (const record of await writer.records(await dueOn(writer.data, due))) refreshRecord(writer, record);
}
