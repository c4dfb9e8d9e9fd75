// Bundles the command into FOLDER/cli: node scripts/bundle.mjs FOLDER
// Finding and loading some 400 small modules would take longer than a sync with no change.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/** What most commands load. The other dependencies stay in node_modules, and are loaded when they are needed. */
const BUNDLED = new Set(['commander', 'lowdb', 'luxon', 'saxes', 'tsdav', 'yaml', 'zod']);

const outdir = join(process.argv[2], 'cli');
const { dependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
fs.rmSync(outdir, { recursive: true, force: true });

const { metafile } = await build({
  entryPoints: ['src/cli/main.ts'],
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.has(name)),
  // yaml's build for Node is CommonJS, from which nothing unused can be left out.
  alias: { yaml: './node_modules/yaml/browser/index.js' },
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  legalComments: 'none',
  metafile: true,
  logLevel: 'error',
});

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
const licences = [...packages].sort().map((folder) => {
  const { name, version, license } = JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? fs.readFileSync(join(folder, file), 'utf8') : ''}`;
});
fs.writeFileSync(join(outdir, 'LICENSES.txt'), `The command holds code of these packages.\n\n${licences.join('\n\n')}`);
