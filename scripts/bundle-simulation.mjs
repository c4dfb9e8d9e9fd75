// The simulation as one bundle, which is several times as fast as under vitest. See docs/internals/simulation.md.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { install, ROOT } from './checkout.mjs';

const BUNDLE = join(ROOT, '.build', `simulation-${process.pid}.mjs`);
process.once('exit', () => rmSync(BUNDLE, { force: true }));

/** A rule's source, with a function that returns at once. The rules are in test/simulation/rules.json. */
function sourceWithout({ file, function: name, when = 'true', returns, adds = '' }) {
  const source = readFileSync(join(ROOT, file), 'utf8');
  const head = new RegExp(`^(?:.*function |  (?:private )?(?:async )?)${name}[<(][^]*?\\)(?:: .*)? \\{\\n`, 'm');
  if (!head.test(source)) throw new Error(`${file} has no function ${name}. Update test/simulation/rules.json.`);
  return `${source.replace(head, (text) => `${text}if (${when}) return ${returns};\n`)}\n${adds}`;
}

const takingOut = (rule) => ({
  name: 'take a rule out',
  setup(build) {
    const contents = sourceWithout(rule);
    build.onLoad({ filter: /\.ts$/ }, ({ path }) =>
      path === join(ROOT, rule.file) ? { contents, loader: 'ts' } : undefined,
    );
  },
});

/** Returns the path of the bundle, which is deleted on exit. With a `rule`, the engine in it lacks that rule. */
export async function bundleSimulation(rule) {
  install();
  const { build } = await import('esbuild');
  await build({
    entryPoints: [join(ROOT, 'test', 'simulation', 'main.ts')],
    outfile: BUNDLE,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    sourcemap: 'inline',
    plugins: rule ? [takingOut(rule)] : [],
  });
  return BUNDLE;
}
