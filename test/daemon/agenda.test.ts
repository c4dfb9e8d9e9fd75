import { describe, expect, it } from 'vitest';
import { configSchema } from '../../src/config/settings.js';
import { Agenda } from '../../src/daemon/agenda.js';

const DOWN = { code: 'network', message: 'down' };
const REFUSED = { code: 'login', message: 'refused' };
const url = 'https://dav.example.org/';

/** An agenda whose first turns are over, on a clock that the test moves. */
function started(settings = {}, start = '2025-06-15T12:00:01Z') {
  const config = (more) => configSchema.parse({ timeZone: 'UTC', remotes: { home: { url } }, ...settings, ...more });
  let now = Date.parse(start);
  const agenda = new Agenda(config(), now);
  const first = agenda.take(now);
  for (const { name } of first) agenda.finish(name, now);

  /** Lets time pass in steps, and gives each turn as `time name trigger`. Every turn ends in `failure`. */
  function pass(seconds, { step = 5, failure = undefined } = {}) {
    const turns = [];
    for (let passed = 0; passed < seconds; passed += step) {
      now += step * 1000;
      agenda.advance(now);
      for (const { name, trigger } of agenda.take(now)) {
        turns.push(`${new Date(now).toISOString().slice(11, 19)} ${name} ${trigger}`);
        agenda.finish(name, now, failure);
      }
    }
    return turns;
  }
  return { agenda, first, pass, now: () => now, reconfigure: (more) => agenda.follow(config(more)) };
}

describe('the schedule', () => {
  it('begins with every remote that is not paused', () => {
    const { first } = started({ remotes: { home: { url }, old: { url, paused: true } } });
    expect(first).toEqual([{ name: 'home', trigger: 'start', isRecovering: false }]);
  });

  it('is every quarter of an hour unless a remote has its own, and a slot that is seen late still counts', () => {
    const { pass } = started({ remotes: { home: { url }, work: { url, schedule: '20 * * * *' } } });
    expect(pass(1800)).toEqual(['12:15:01 home schedule', '12:20:01 work schedule', '12:30:01 home schedule']);
  });

  it('makes up once for all the slots that fell during a run, and not before it is over', () => {
    const { agenda, pass, now } = started({ daemon: { schedule: '*/10 * * * * *' } });
    agenda.want('home', 'change');
    agenda.take(now());
    expect(pass(60)).toEqual([]);
    agenda.finish('home', now());
    expect(pass(3, { step: 1 })).toEqual(['12:01:02 home schedule']);
  });

  it('syncs once after a sleep', () => {
    const { pass } = started();
    expect(pass(8 * 3600, { step: 8 * 3600 })).toEqual(['20:00:01 home wake']);
    expect(pass(600)).toEqual([]);
  });

  it('keeps a slot in the hour that the clocks skip in spring', () => {
    const { pass } = started({ timeZone: 'Europe/Berlin', daemon: { schedule: '30 2 * * *' } }, '2025-03-30T00:55:00Z');
    expect(pass(3600, { step: 30 })).toEqual(['01:00:00 home schedule']);
  });

  it('does not stand still in the hour that is repeated in autumn', () => {
    const { pass } = started({ timeZone: 'Europe/Berlin' }, '2025-10-26T00:50:00Z');
    expect(pass(1800, { step: 30 })).toEqual(['01:00:00 home schedule', '01:15:00 home schedule']);
  });

  it('follows the configuration, and syncs at once only what is new or changed', () => {
    const { pass, reconfigure } = started({ remotes: { home: { url }, old: { url }, work: { url } } });
    reconfigure({ remotes: { home: { url, schedule: '1 * * * *' }, new: { url }, work: { url, paused: true } } });
    expect(pass(900)).toEqual(['12:00:06 new configuration', '12:01:01 home schedule', '12:15:01 new schedule']);
  });
});

describe('a failing remote', () => {
  const everySecond = { daemon: { schedule: '* * * * * *' } };
  const times = (turns) => turns.map((turn) => turn.slice(0, 8));

  it('is tried at doubling pauses, whatever its schedule, and up to every half hour', () => {
    const { pass } = started(everySecond);
    expect(times(pass(80, { failure: DOWN }))).toEqual(['12:00:06', '12:00:11', '12:00:21', '12:00:41', '12:01:21']);
    pass(3600, { failure: DOWN });
    expect(pass(7200, { failure: DOWN })).toHaveLength(4);
  });

  it('is tried again before its next slot, and is back on its schedule once it works', () => {
    const { agenda, pass } = started();
    agenda.want('home', 'change');
    pass(5, { failure: DOWN });
    expect(pass(900)).toEqual(['12:00:11 home retry', '12:15:01 home schedule']);
  });

  it('has a wrong password sent six times in its first day', () => {
    expect(started(everySecond).pass(86_400, { step: 30, failure: REFUSED })).toHaveLength(6);
  });

  it('is left alone for as long as it asks', () => {
    const { pass } = started(everySecond);
    pass(5, { failure: { ...DOWN, retryAt: '2025-06-15T12:10:00.000Z' } });
    expect(pass(595)).toEqual(['12:10:01 home retry']);
  });

  it.each([
    ['is tried after a sleep if the network was at fault', DOWN, 1],
    ['is not tried after a sleep if the password was', REFUSED, 0],
  ])('%s', (_, failure, turns) => {
    const { pass } = started(everySecond);
    pass(700, { failure });
    expect(pass(120, { step: 120 })).toHaveLength(turns);
  });

  it('is tried at once when its settings change', () => {
    const { pass, reconfigure } = started(everySecond);
    pass(5, { failure: REFUSED });
    reconfigure({ remotes: { home: { url, user: 'ada' } } });
    expect(pass(5)).toEqual(['12:00:11 home configuration']);
  });
});
