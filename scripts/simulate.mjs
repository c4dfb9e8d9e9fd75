// Runs many histories of the sync simulation: node scripts/simulate.mjs [COUNT] [SEED]
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { install, ROOT } from './checkout.mjs';

const [count = '10000', seed = String(Date.now() % 1_000_000)] = process.argv.slice(2);
install();
process.stderr.write(`Running ${count} histories with seed ${seed}.\n`);
const vitest = [join(ROOT, 'node_modules', 'vitest', 'vitest.mjs'), 'run', 'test/simulation'];
const env = { ...process.env, TEMPODEX_HISTORIES: count, TEMPODEX_SEED: seed };
process.exitCode = spawnSync(process.execPath, vitest, { cwd: ROOT, env, stdio: 'inherit' }).status ?? 1;
