// Takes each rule out of the engine in turn, and checks that the simulation notices. A history counts only if the whole
// engine passes it. An argument chooses the rules whose names hold it.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleSimulation } from './bundle-simulation.mjs';
import { ROOT } from './checkout.mjs';

const MOST_HISTORIES = 2000;

const [text = ''] = process.argv.slice(2);
const allRules = JSON.parse(readFileSync(join(ROOT, 'test', 'simulation', 'rules.json'), 'utf8'));
const rules = allRules.filter(({ rule }) => rule.includes(text));
if (rules.length === 0) {
  process.stderr.write(`error: No rule's name holds "${text}". The names are in test/simulation/rules.json.\n`);
  process.exit(2);
}

function simulate(bundle, count, firstSeed, { themes }) {
  const options = [count, firstSeed, '--themes', themes, '--no-story'];
  return spawnSync(process.execPath, [bundle, ...options], { encoding: 'utf8' });
}

async function verdictOn(rule) {
  const { status, stdout, stderr } = simulate(await bundleSimulation(rule), MOST_HISTORIES, 1, rule);
  if (status === 0) return { words: `not noticed in ${MOST_HISTORIES} histories` };
  const [, seed, promise] = /^Seed (\d+) breaks (".*")/m.exec(stdout) ?? [];
  if (!seed) return { words: `the simulation crashed: ${stdout}${stderr}` };
  if (simulate(await bundleSimulation(), 1, seed, rule).status !== 0)
    return { words: `seed ${seed} fails with the rule in, too` };
  return { isNoticed: true, words: `seed ${seed} breaks ${promise}` };
}

for (const rule of rules) {
  const { isNoticed, words } = await verdictOn(rule);
  process.stdout.write(`${isNoticed ? 'ok    ' : 'FAILED'} ${rule.rule} (${rule.themes}): ${words}\n`);
  if (!isNoticed) process.exitCode = 1;
}
