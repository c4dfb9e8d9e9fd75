import { describe } from '../../history/facts/describe.js';
import { person } from '../../operations/contacts/person.js';
import { type Day, today } from '../../schema/day.js';
import { table, wrap } from '../render/columns.js';
import { summaryLine } from '../render/sync-report.js';
import { timelineOf } from '../render/timeline.js';
import { differenceLines } from '../render/values.js';
import { paint, print } from '../terminal.js';
import { SERVERS, type ServerName, type Stage, type Values } from './stage.js';

type Edit = readonly [server: ServerName, uid: string, values: Values];

const MIRA = 'mira-quill';
const PAST_DAY = '2021-06-01' as Day;

// The addresses are under .example, and the numbers are from the ranges that Ofcom keeps for fiction.
const CAST: readonly Edit[] = [
  ['home', MIRA, { FN: 'Mira Quill', N: 'Quill;Mira;;;', TEL: '+44 7700 900101', EMAIL: 'mq42@college.example' }],
  ['home', 'tomas-wren', { FN: 'Tomas Wren', N: 'Wren;Tomas;;;', TEL: '+44 7700 900303' }],
  ['work', 'noor-ember', { FN: 'Noor Ember', N: 'Ember;Noor;;;', EMAIL: 'noor@lantern.example' }],
];

const YEARS: Readonly<Record<string, Edit>> = {
  '2019-09-02': ['work', MIRA, { ORG: 'Lantern Maps', TITLE: 'Surveyor', EMAIL: 'mira@lantern.example' }],
  '2020-11-14': ['home', MIRA, { ADR: ';;4 Heron Row;Leeds;;;' }],
  '2022-04-04': ['work', MIRA, { TITLE: 'Chief Surveyor' }],
  '2023-07-22': ['home', MIRA, { ADR: ';;9 Kelp Lane;Whitby;;;' }],
};

const LAST_DAY = '2025-03-03';
const CLASH: readonly Edit[] = [
  ['home', MIRA, { TEL: '+44 7700 900202' }],
  ['work', MIRA, { ORG: 'Tidewater Labs', EMAIL: 'mira@tidewater.example' }],
];

const columns = () => Math.min(process.stdout.columns || 100, 100);
const indented = (lines: readonly string[]) => lines.map((line) => `  ${line}`.trimEnd());

/** A heading, and the command whose output follows. */
function scene(title: string, command?: string): void {
  print('', paint('bold', title), command ? `  ${paint('yellow', `$ tempodex ${command}`)}` : []);
}

async function mirror(stage: Stage): Promise<void> {
  stage.setDay('2018-05-07');
  for (const edit of CAST) await stage.edit(...edit);
  scene('1. In 2018, home has two contacts and work has one. A sync gives both all three.', 'sync');
  print(indented((await stage.sync()).remotes.map((remote) => summaryLine(remote))));
}

async function merge(stage: Stage): Promise<void> {
  for (const [day, edit] of Object.entries(YEARS)) {
    stage.setDay(day);
    await stage.edit(...edit);
    await stage.sync();
  }
  stage.setDay(LAST_DAY);
  for (const edit of CLASH) await stage.edit(...edit);
  const { steps = [], remotes } = await stage.sync();

  scene('2. Years of edits later, both servers change Mira Quill between two syncs.');
  for (const step of steps.filter(({ direction }) => direction === 'pull')) {
    print(`  On ${step.remote}:`, differenceLines(step, '    '));
  }
  scene('3. The sync merges them field by field, with no conflict to settle.', 'sync');
  print(indented(remotes.map((remote) => summaryLine(remote))));
  const rows = [];
  for (const server of SERVERS) {
    const { properties } = await stage.card(server, MIRA);
    const values = ['TEL', 'ORG', 'EMAIL'].flatMap((field) => properties.filter(({ name }) => name === field));
    rows.push([`Now on ${server}:`, ...values.map((property) => describe({ property }).value)]);
  }
  print('', table(rows, '  '));
}

async function lookBack({ bridge, setDay }: Stage): Promise<void> {
  setDay(undefined);
  const timeline = async (at?: Day) => {
    const mira = await person(bridge, { who: MIRA, at });
    print(indented(timelineOf(mira, { today: today(), at, columns: columns() - 2 })));
  };
  scene('4. The servers get only what is true today. tempodex remembers the rest.', 'show mira');
  await timeline();
  print(paint('dim', "  ┄ began before we first saw it. REV: dated by the card's own revision stamp."));
  scene('5. So you can ask about any day.', `show mira --at ${PAST_DAY}`);
  await timeline(PAST_DAY);
}

export async function tell(stage: Stage): Promise<void> {
  const [home, work] = SERVERS.map((name) => `"${name}" (${new URL(stage.servers[name].url).host})`);
  const opening = `Two CardDAV servers are running on this machine, ${home} and ${work}. The people are made up and the clock is turned back, but the syncs are real, over HTTP.`;
  print(wrap(opening, Math.min(columns(), 80)));
  await mirror(stage);
  await merge(stage);
  await lookBack(stage);
}

export function tellWhatNext(): void {
  scene('Now with your own contacts. The demo has left nothing behind.');
  const commands = [
    ['remote add home https://dav.example.org --user YOU', 'or icloud, fastmail'],
    ['sync --dry-run', 'see the plan first'],
    ['daemon', 'keep syncing'],
  ] as const;
  const width = commands[0][0].length;
  print(commands.map(([command, note]) => `  tempodex ${command.padEnd(width)}  ${paint('dim', `# ${note}`)}`));
  print('  Add a second remote with `--book home`, and the two mirror each other.');
  if (process.env.npm_lifecycle_event === 'start') print('  In this checkout, write `npm start --` for `tempodex`.');
}
