// Serves the built page. It holds no contact, so it needs no login.
import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { TempodexError } from '../../base/errors.js';
import type { ApiContext, ApiServer } from './context.js';
import { ApiRefusal } from './errors.js';

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};
const INDEX = 'index.html';

type Files = ReadonlyMap<string, { readonly plain: Buffer; readonly packed: Buffer }>;

/** All are read at once, so that an upgrade under a running daemon cannot mix two versions. */
async function loadFiles({ pageFolder, root }: ApiServer): Promise<Files> {
  // This code runs as part of the bundle in dist/cli.
  const folder = pageFolder ?? fileURLToPath(new URL('../web', import.meta.url));
  try {
    const index = (await readFile(join(folder, INDEX), 'utf8')).replaceAll('"/app/', () => `"${root}app/`);
    const contents = new Map([[INDEX, Buffer.from(index)]]);
    for (const name of await readdir(join(folder, 'assets')))
      contents.set(`assets/${name}`, await readFile(join(folder, 'assets', name)));
    return new Map(Array.from(contents, ([name, plain]) => [name, { plain, packed: gzipSync(plain) }]));
  } catch (cause) {
    throw new TempodexError('not-found', 'This installation has no built page.', {
      hint: 'Install tempodex again, or in a checkout run `npm run build`.',
      cause,
    });
  }
}

/** Any path that is no asset's is one of the page's views. */
export function pageHandlerFor(server: ApiServer): (c: ApiContext) => Promise<Response> {
  let files: Files | undefined;
  return async (c) => {
    files ??= await loadFiles(server);
    const path = c.req.path.slice('/app/'.length);
    const name = path.startsWith('assets/') ? path : INDEX;
    const file = files.get(name);
    if (!file) throw new ApiRefusal('not-found', 'The page has no such file.', 'Reload the page.');
    const isPacked = /\bgzip\b/.test(c.req.header('Accept-Encoding') ?? '');
    return c.body(new Uint8Array(isPacked ? file.packed : file.plain), 200, {
      'Content-Type': TYPES[extname(name)] ?? 'application/octet-stream',
      // An asset's name holds a hash of its content.
      'Cache-Control': name === INDEX ? 'no-cache' : 'max-age=31536000, immutable',
      Vary: 'Accept-Encoding',
      ...(isPacked && { 'Content-Encoding': 'gzip' }),
    });
  };
}
