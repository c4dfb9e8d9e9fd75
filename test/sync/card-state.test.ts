import { describe, expect, it } from 'vitest';
import { needsFetch, next } from '../../src/sync/card-state.js';

const junk = (version) => ({ direction: 'pull', href: 'a.vcf', reason: 'it holds no vCard', version });

const STATES = {
  'in step': { status: 'in-step' },
  'must fetch': { status: 'must-fetch' },
  missing: { status: 'missing', record: 'r1' },
  suspect: { status: 'suspect', record: 'r1', incoming: 'card', lacksPhoto: false },
  'suspect, with no photo': { status: 'suspect', record: 'r1', incoming: 'card', lacksPhoto: true },
  'create unconfirmed': { status: 'create-unconfirmed', name: 'Ines', wasAnswered: false },
  'create acknowledged': { status: 'create-unconfirmed', name: 'Ines', wasAnswered: true },
  unreadable: { status: 'unreadable', card: junk('1'), mustFetch: false },
  'unreadable, to fetch': { status: 'unreadable', card: junk('1'), mustFetch: true },
  'unreadable anew': { status: 'unreadable', card: junk('2'), mustFetch: false },
};

const EVENTS = {
  'we mean to write': { type: 'write-intended' },
  settled: { type: 'settled' },
  'fetch fails': { type: 'fetch-failed', name: 'Ines', reason: 'cut off' },
  'junk is fetched': { type: 'fetched-unreadable', card: junk('1') },
  'other junk is fetched': { type: 'fetched-unreadable', card: junk('2') },
  fetched: { type: 'fetched', name: 'Ines', lacksPhoto: false },
  'fetched with no photo': { type: 'fetched', name: 'Ines', lacksPhoto: true },
  'values are gone': { type: 'found-suspect', record: 'r1', incoming: 'card', lacksPhoto: false },
  'guard has judged': { type: 'suspicion-judged' },
  'not found': { type: 'not-found', record: 'r1' },
  'new card not found': { type: 'create-not-found', name: 'Ines', wasAnswered: true },
};

describe("a card's next state", () => {
  // biome-ignore format: a table
  it.each([
    // state                    event                    next state              actions
    ['in step',                 'we mean to write',      'must fetch',           []],
    ['must fetch',              'settled',               'in step',              []],
    ['must fetch',              'fetched',               'in step',              []],
    ['must fetch',              'fetched with no photo', 'must fetch',           ['warn']],
    ['in step',                 'fetch fails',           'must fetch',           ['report-problem']],
    ['missing',                 'fetch fails',           'must fetch',           ['report-problem']],
    ['suspect',                'fetch fails',           'suspect',             ['report-problem']],
    ['create unconfirmed',      'fetch fails',           'create unconfirmed',   ['report-problem']],
    ['unreadable',              'fetch fails',           'unreadable, to fetch', ['report-problem']],
    ['in step',                 'junk is fetched',       'unreadable',           ['report-set-aside']],
    ['missing',                 'junk is fetched',       'unreadable',           ['report-set-aside']],
    ['unreadable, to fetch',    'junk is fetched',       'unreadable',           []],
    ['unreadable',              'other junk is fetched', 'unreadable anew',      ['report-set-aside']],
    ['unreadable',              'fetched',               'in step',              []],
    ['in step',                 'values are gone',       'suspect',             []],
    ['suspect',                'guard has judged',      'in step',              []],
    ['suspect, with no photo', 'guard has judged',      'must fetch',           []],
    ['in step',                 'not found',             'missing',              []],
    ['suspect',                'not found',             'missing',              []],
    ['missing',                 'fetched',               'in step',              []],
    ['missing',                 'settled',               'in step',              []],
    ['must fetch',              'new card not found',    'create acknowledged',  []],
    ['create acknowledged',     'not found',             'create acknowledged',  []],
    ['create unconfirmed',      'not found',             'missing',              []],
    ['create acknowledged',     'fetched',               'in step',              []],
  ])('%s, then %s: %s', (state, event, expected, actions) => {
    const transition = next(STATES[state], EVENTS[event]);
    expect(transition.state).toEqual(STATES[expected]);
    expect(transition.actions.map(({ action }) => action)).toEqual(actions);
  });

  it('is fetched by the next pull unless it is in step or known to be unreadable', () => {
    const leftAlone = Object.keys(STATES).filter((name) => !needsFetch(STATES[name]));
    expect(leftAlone).toEqual(['in step', 'unreadable', 'unreadable anew']);
  });
});
