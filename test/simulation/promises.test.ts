import fc from 'fast-check';
import { it } from 'vitest';
import { FIELDS, SERVERS } from './servers.js';
import { World } from './world.js';

const HISTORIES = Number(process.env.TEMPODEX_HISTORIES ?? 300);
const SEED = Number(process.env.TEMPODEX_SEED ?? 1);

const small = fc.nat(5);
const field = fc.constantFrom(...Object.keys(FIELDS));
const step = (name, members = {}) => fc.record({ step: fc.constant(name), ...members });
const create = step('create', { side: small, fields: fc.array(field, { maxLength: 5 }) });

const fault = fc.record({
  on: fc.constantFrom('list', 'fetch', 'put', 'put', 'remove'),
  at: fc.nat(3),
  kind: fc.constantFrom('outage', 'request lost', 'reply lost', 'killed', 'edit before', 'edit after'),
  person: small,
  // With no ETag, only these can be told from a server's own rewriting in the moment after a write.
  field: fc.constantFrom('EMAIL', 'TEL'),
});

const anyStep = fc.oneof(
  { weight: 1, arbitrary: create },
  { weight: 6, arbitrary: step('add', { side: small, person: small, field, stamps: fc.boolean() }) },
  { weight: 3, arbitrary: step('remove', { side: small, person: small, value: fc.nat(9) }) },
  { weight: 1, arbitrary: step('delete', { side: small, person: small }) },
  {
    weight: 1,
    arbitrary: step('editHere', {
      person: small,
      action: fc.constantFrom('add', 'from', 'until', 'delete'),
      days: fc.integer({ min: 1, max: 9 }),
    }),
  },
  { weight: 2, arbitrary: step('passDays', { days: fc.integer({ min: 1, max: 9 }) }) },
  { weight: 2, arbitrary: step('sync') },
  {
    weight: 4,
    arbitrary: step('disturbedSync', {
      faults: fc.array(fault, { maxLength: 4 }),
      crashAt: fc.option(fc.integer({ min: 1, max: 30 }), { freq: 2 }),
      powerCut: fc.boolean(),
    }),
  },
);

it(`keeps its five promises through ${HISTORIES} histories of edits, faults and crashes`, { timeout: 0 }, async () => {
  const servers = fc.array(fc.constantFrom(...Object.keys(SERVERS)), { minLength: 3, maxLength: 4 });
  const start = fc.array(create, { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(
    servers,
    start,
    fc.array(anyStep, { maxLength: 30, size: 'max' }),
    async (kinds, first, rest) => {
      const world = new World(kinds);
      for (const { step: name, ...members } of [...first, ...rest, { step: 'sync' }]) await world[name](members);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: HISTORIES });
});
