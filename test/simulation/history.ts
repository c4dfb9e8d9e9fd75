import { FIELDS } from './cards.js';
import { Random } from './random.js';
import { MIGRATIONS } from './steps/events.js';
import { FAULTS } from './steps/faults.js';
import { VARIATIONS } from './steps/new-people.js';
import { SERVERS } from './world/server.js';

// A history is plain data, made from a seed: how the world is set up, and its steps. Each history draws a few of the
// themes, so that their steps meet often, and the doubts that one theme raises do not hide another's faults.

const KINDS = Object.keys(SERVERS);
const index = (random) => random.below(12);
const stamp = (random) => random.oneOf(['new', 'new', 'none', 'same']);
const field = (random) => random.oneOf([...Object.keys(FIELDS), 'EMAIL', 'TEL', 'NOTE']);

/** A step whose members of these names are small numbers, with others from `more`. */
const step =
  (name, indexes = [], more = (_random) => ({})) =>
  (random) => ({ step: name, ...Object.fromEntries(indexes.map((key) => [key, index(random)])), ...more(random) });

const edit = (change) =>
  step('edit', ['side', 'person', 'value'], (random) => ({
    change,
    field: field(random),
    stamp: stamp(random),
    losesReply: random.chance(0.2),
  }));

const rivalEdits = (random) => {
  const field = random.oneOf(['NOTE', 'NOTE', 'ADR', 'TEL', 'TITLE']);
  const changes = { NOTE: ['add', 'clearNote', 'remove', 'correct'], ADR: ['correct'] }[field] ?? [
    'add',
    'correct',
    'remove',
  ];
  return { field, changes: random.listOf(2, 2, () => random.oneOf(changes)), stamp: stamp(random) };
};

const newCard = (random) => ({
  anchor: random.oneOf(['EMAIL', 'TEL']),
  fields: random.listOf(0, 4, () => (random.chance(0.15) ? 'ADR' : field(random))),
  hasBirthday: random.chance(0.3),
  stamp: stamp(random),
});

const fault = (random) => ({
  on: random.oneOf(['list', 'fetch', 'put', 'put', 'remove']),
  at: random.below(4),
  kind: random.oneOf(Object.keys(FAULTS)),
  person: index(random),
  // With no ETag, only these can be told from a server's own rewriting in the moment after a write.
  field: random.oneOf(['EMAIL', 'TEL']),
});

const disturbances = (random) => ({
  faults: random.listOf(0, 4, () => fault(random)),
  crashAt: random.chance(0.5) ? random.between(1, 30) : undefined,
  powerCut: random.chance(0.5),
});

const joining = (random) => ({
  kind: random.oneOf(KINDS),
  people: random.between(1, 15),
  variations: Object.keys(VARIATIONS).filter(() => random.chance(0.5)),
  stamp: stamp(random),
});

const days = (random) => ({ days: random.between(1, 9) });
const create = step('create', ['side'], newCard);

/** The steps of every history, each with its weight. */
const EVERYDAY = [
  [1, create],
  [5, edit('add')],
  [3, edit('remove')],
  [3, edit('correct')],
  [1, edit('addAgain')],
  [0.5, edit('clearNote')],
  [1, step('deleteCard', ['side', 'person'])],
  [1.5, step('passDays', [], days)],
  [3, step('settle')],
  [1, step('unattendedSync', ['home'])],
];

/** Each theme's share of the histories, and the steps that it adds. */
const THEMES = {
  faults: [0.5, [6, step('disturbedSync', ['home'], disturbances)]],
  forms: [0.3, [3, edit('reorder')], [2, edit('respell')], [3, edit('prefer')]],
  crowded: [0.15, [5, step('editAtOnce', ['side', 'person', 'value'], rivalEdits)]],
  commands: [
    0.35,
    [1, step('addHere', ['home', 'person'])],
    [
      1.5,
      step('addHere', ['home', 'person'], (random) => ({ bound: random.oneOf(['from', 'until']), ...days(random) })),
    ],
    [1, step('removeHere', ['home', 'person', 'value'])],
    [0.5, step('deleteHere', ['home', 'person'])],
  ],
  clocks: [
    0.3,
    [3, step('setClock', ['home'], (random) => ({ hours: random.oneOf([0, 0, 0, 1, -1, 72, -72, 8760, -8760]) }))],
    [1.5, step('setZone', ['home'], (random) => ({ zone: random.oneOf(['UTC', 'UTC+14', 'UTC-12']) }))],
  ],
  serverBackups: [0.25, [4, step('backUpServer', ['server'])], [3, step('restoreServer', ['server', 'backup'])]],
  homeBackups: [0.12, [1.5, step('backUpHome', ['home'])], [2, step('restoreHome', ['home', 'backup'])]],
  addresses: [
    0.2,
    [1.5, step('changeUrl', ['server'], (random) => ({ migration: random.oneOf(Object.keys(MIGRATIONS)) }))],
    [1, step('addRemoteAgain', ['home', 'server'])],
  ],
  account: [
    0.15,
    [
      3,
      step('moveCard', ['person'], (random) => ({
        isBack: random.chance(0.5),
        seenIn: random.oneOf([undefined, undefined, 'neither', 'both']),
      })),
    ],
  ],
  merges: [0.15, [1, create], [1.5, step('merge', ['person', 'other'])]],
  namesakes: [
    0.12,
    [2, step('createNamesake', ['side'], newCard)],
    [0.5, step('createFamily', [], (random) => ({ isReversed: random.chance(0.5), stamp: stamp(random) }))],
  ],
  joins: [0.12, [1, step('joinServer', [], joining)]],
  devices: [
    0.3,
    [6, step('refreshDevice', ['device'], (random) => ({ losesReplies: random.chance(0.4) }))],
    [
      0.7,
      step('editAfterLostReplies', ['device', 'person'], (random) => ({
        count: random.between(1, 3),
        field: field(random),
        stamp: stamp(random),
      })),
    ],
  ],
  secondHome: [0.12, [3, step('unattendedSync', ['home'])]],
  trickles: [
    0.02,
    [1, step('trickle', ['server'], (random) => ({ atOnce: random.between(2, 4), minutes: random.oneOf([1, 200]) }))],
  ],
};

export const THEME_NAMES = Object.keys(THEMES);

function themesFor(random, chosen) {
  const drawn = THEME_NAMES.filter((theme) => random.chance(THEMES[theme][0]));
  const themes = chosen ?? drawn;
  // A card is matched only within its side's book, so an installation that first meets an account's contact on a mirror
  // stores it twice.
  const meetsLate = themes.includes('secondHome') || themes.includes('homeBackups');
  return meetsLate ? themes.filter((theme) => theme !== 'account') : themes;
}

function weighted(random, options) {
  let left = random.fraction() * options.reduce((sum, [weight]) => sum + weight, 0);
  for (const [weight, option] of options) {
    left -= weight;
    if (left < 0) return option;
  }
  return options[0][1];
}

/** `chosen` may name the history's `themes` and its `store`, which are otherwise drawn. */
export function historyOf(seed, chosen = {}) {
  const random = new Random(Math.imul(seed, 0x9e3779b1));
  const themes = themesFor(random, chosen.themes);
  const has = (theme) => themes.includes(theme);
  // An installation that has to learn everything from the servers needs one that can store everything.
  const firstKinds = has('secondHome') || has('homeBackups') || has('joins') ? ['faithful', 'without tokens'] : KINDS;
  const drawnStore = random.chance(has('faults') ? 0.1 : 0.03) ? 'lowdb' : 'map';
  const setup = {
    servers: [random.oneOf(firstKinds), ...random.listOf(1, has('account') ? 1 : 2, () => random.oneOf(KINDS))],
    homes: has('secondHome') ? 2 : 1,
    devices: has('devices') ? random.listOf(1, 2, () => ({ sendsIfMatch: random.chance(0.3) })) : [],
    hasAccount: has('account'),
    store: chosen.store ?? drawnStore,
  };
  const options = [...EVERYDAY, ...themes.flatMap((theme) => THEMES[theme].slice(1))];
  const steps = [
    ...random.listOf(1, 2, () => create(random)),
    ...(random.chance(0.7) ? [{ step: 'settle' }] : []),
    ...random.listOf(3, 18, () => weighted(random, options)(random)),
  ];
  return { seed, themes, setup, steps };
}
