import { expect, it } from 'vitest';
import { timelineOf } from '../../src/cli/render/timeline.js';
import { person } from '../../src/operations/contacts/person.js';
import { installation } from '../support/cli.js';
import { load, memoryTree, vcard } from '../support/trees.js';
import { workspaceOn } from '../support/workspaces.js';

async function drawn(options, ...cards) {
  const { tree } = memoryTree();
  for (const card of cards) await load(tree, card);
  return timelineOf(await person(await workspaceOn(tree), { who: 'ines-varga', ...options }), {
    today: '2025-06-15',
    columns: 80,
    ...options,
  });
}

const revisions = [
  vcard('Ines Varga', 'EMAIL:a@x.example', 'REV:2019-05-01T00:00:00Z'),
  vcard('Ines Varga', 'EMAIL:b@x.example', 'TEL;TYPE=CELL;X-VALID-FROM=2026:1', 'REV:2022-07-01T00:00:00Z'),
];

it('draws each value as a bar over the years, and says how each date is known', async () => {
  expect(await drawn({}, ...revisions)).toMatchInlineSnapshot(`
    [
      "Ines Varga  ines-varga · in shared",
      "                    2018   2020    2022   2024    2026",
      "name   Ines Varga   ┄┄━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━",
      "email  a@x.example  ┄┄━━━━━━━━━━━━━━━                   until 2022-07-01 (REV)",
      "       b@x.example                   ━━━━━━━━━━━━━━━━━  from 2022-07-01 (REV)",
      "phone  1 (cell)                                   ────  from 2026-01-01 (stated)",
    ]
  `);
});

it('draws only what held on a given day', async () => {
  const lines = (await drawn({ at: '2020-01-01' }, ...revisions)).join('\n');
  expect([lines.includes('a@x.example'), lines.includes('b@x.example')]).toEqual([true, false]);
});

it('shows long values whole, and no control character', async () => {
  const url = `https://x.example/${'a'.repeat(60)}`;
  const lines = (await drawn({}, vcard('Ines Varga', `URL:${url}`, 'NOTE:one\\n\x1b[2Jtwo'))).join('\n');
  expect([lines.includes(url), lines.includes('two'), lines.includes('\x1b')]).toEqual([true, true, false]);
});

it('gives a bad date one message', async () => {
  const { code, err } = await installation().attempt('show', 'ines', '--at', '2023-02-31');
  expect([code, err]).toEqual([2, expect.stringMatching(/^error: "2023-02-31" is not a date\.\nWrite .*\n$/)]);
});
