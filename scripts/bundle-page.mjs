// Bundles the page into FOLDER/web: node scripts/bundle-page.mjs FOLDER
// Each asset's name holds a hash of its content, so a browser never runs an old script against a new server.
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { licencesOf } from './licences.mjs';

const folder = join(process.argv[2], 'web');
fs.rmSync(folder, { recursive: true, force: true });

const { metafile } = await build({
  entryPoints: [
    { in: 'src/web/main.tsx', out: 'page' },
    { in: 'src/web/styles/page.css', out: 'page' },
    { in: 'src/web/icon.svg', out: 'icon' },
  ],
  outdir: join(folder, 'assets'),
  entryNames: '[name]-[hash]',
  loader: { '.svg': 'copy' },
  tsconfig: 'src/web/tsconfig.json',
  bundle: true,
  format: 'esm',
  target: ['chrome111', 'firefox121', 'safari16.4'],
  define: { 'process.env.NODE_ENV': '"production"' },
  minify: true,
  legalComments: 'none',
  metafile: true,
  logLevel: 'error',
});

const assets = Object.keys(metafile.outputs).map((path) => basename(path));
const html = fs
  .readFileSync('src/web/index.html', 'utf8')
  .replace(/assets\/\w+(\.\w+)/g, (_, ending) => `assets/${assets.find((name) => name.endsWith(ending))}`);
fs.writeFileSync(join(folder, 'index.html'), html);
fs.writeFileSync(join(folder, 'LICENSES.txt'), `The page holds code of these packages.\n\n${licencesOf(metafile)}`);
