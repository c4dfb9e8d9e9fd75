// Bundles the command into FOLDER/cli: node scripts/bundle.mjs FOLDER
// Finding and loading hundreds of small modules would take longer than a sync with no change. In the bundle a module is
// still run only when it is first imported.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { licencesOf } from './licences.mjs';
import { withQuickSpreads } from './quick-spreads.mjs';

/** What most commands load, and what `require` cannot. The other dependencies stay in node_modules. */
const BUNDLED = new Set([
  'commander',
  'lowdb',
  'luxon',
  'oauth4webapi',
  'openid-client',
  'saxes',
  'string-width',
  'tsdav',
]);

const folder = join(process.argv[2], 'cli');
const { dependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const common = { format: 'cjs', platform: 'node', target: 'node20', logLevel: 'error' };
fs.rmSync(folder, { recursive: true, force: true });

await build({ ...common, entryPoints: ['src/cli/launch.cts'], outfile: join(folder, 'main.cjs') });

const { metafile, outputFiles } = await build({
  ...common,
  entryPoints: ['src/cli/main.ts'],
  bundle: true,
  external: Object.keys(dependencies).filter((name) => !BUNDLED.has(name)),
  define: { 'import.meta.url': '__url' },
  supported: { 'dynamic-import': false },
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 500,
  legalComments: 'none',
  metafile: true,
  write: false,
});
// Only regular expressions still hold other characters than ASCII, which would double the text's size in memory.
const text = withQuickSpreads(outputFiles[0].text).replace(
  /[\u0080-\uffff]/g,
  (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
);
const hash = createHash('sha256').update(text).digest('hex').slice(0, 12);
fs.writeFileSync(join(folder, 'tempodex.cjs'), `// ${hash}\n(function (require, __url) {${text}\n})\n`);

fs.writeFileSync(join(folder, 'LICENSES.txt'), `The command holds code of these packages.\n\n${licencesOf(metafile)}`);
