// Runs the sync simulation as one bundle, which is several times as fast as under vitest. See docs/internals/simulation.md.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { install, ROOT } from './checkout.mjs';

install();
const { build } = await import('esbuild');
const outfile = join(ROOT, '.build', `simulation-${process.pid}.mjs`);
process.once('exit', () => rmSync(outfile, { force: true }));
await build({
  entryPoints: [join(ROOT, 'test', 'simulation', 'main.ts')],
  outfile,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  sourcemap: 'inline',
});
process.setSourceMapsEnabled(true);
await import(pathToFileURL(outfile));
