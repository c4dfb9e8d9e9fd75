// The answers that are files. An export or a backup is first written whole to a temporary file: a slow reader then
// holds up nobody, a failure is an error and never a short file, and the browser is told the length.

import { createReadStream } from 'node:fs';
import { mkdtemp, open, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import type { ExportFormat } from '../../../formats/types.js';
import { perform } from '../../../operations/catalogue.js';
import { storedPhoto } from '../../../operations/contacts/person.js';
import { writeBackupToDownload } from '../../../operations/upkeep/backup/download.js';
import type { Workspace } from '../../../operations/workspace.js';
import type { ApiContext, ApiServer } from '../context.js';
import { ApiRefusal } from '../errors.js';
import type { Input } from '../input.js';

type FileKind = readonly [ending: string, type: string];

/** The formats that are one file. */
const EXPORT_KINDS: Readonly<Record<Exclude<ExportFormat, 'vdir' | 'sortal'>, FileKind>> = {
  vcard3: ['vcf', 'text/vcard; charset=utf-8'],
  vcard4: ['vcf', 'text/vcard; charset=utf-8'],
  jcard: ['json', 'application/vcard+json'],
  v1: ['json', 'application/json'],
  'google-csv': ['csv', 'text/csv; charset=utf-8'],
  'outlook-csv': ['csv', 'text/csv; charset=utf-8'],
  ics: ['ics', 'text/calendar; charset=utf-8'],
};

/** By the ending of a blob's name, which its first bytes decided. Anything else, SVG too, is never shown. */
const PICTURE_TYPES: Readonly<Record<string, string>> = {
  jpeg: 'image/jpeg',
  png: 'image/png',
  gif: 'image/gif',
};

const MOST_LEFT_OUT = 20;

const INERT = { 'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'; sandbox" };

/** `write` makes the file, and gives its name, its type and any other headers. */
async function sendFile(
  c: ApiContext,
  write: (path: string) => Promise<{ name: string; type: string; headers?: Record<string, string> }>,
): Promise<Response> {
  const folder = await mkdtemp(join(tmpdir(), 'tempodex-'));
  const remove = () => rm(folder, { recursive: true, force: true }).catch(() => {});
  try {
    const path = join(folder, 'download');
    const { name, type, headers } = await write(path);
    const all = {
      ...INERT,
      ...headers,
      'Content-Type': type,
      'Content-Length': String((await stat(path)).size),
      'Content-Disposition': `attachment; filename="${name}"`,
    };
    const file = createReadStream(path).on('close', remove);
    const { outgoing } = c.env;
    if (outgoing.destroyed) file.destroy();
    else outgoing.on('close', () => file.destroy());
    return c.body(Readable.toWeb(file) as ReadableStream, 200, all);
  } catch (error) {
    await remove();
    throw error;
  }
}

/** As a query string, the commonest first. A card chooses its properties' names, and a header must stay short. */
function leftOutHeaderOf(leftOut: Readonly<Record<string, number>>): string {
  const pairs = Object.entries(leftOut).map(([what, count]): [string, string] => [what.slice(0, 60), String(count)]);
  return new URLSearchParams(pairs.slice(0, MOST_LEFT_OUT)).toString();
}

export function sendExport(c: ApiContext, server: ApiServer, workspace: Workspace, input: Input): Promise<Response> {
  const { format = 'vcard3' } = input;
  const [, [ending, type] = []] = Object.entries(EXPORT_KINDS).find(([name]) => name === format) ?? [];
  return sendFile(c, async (path) => {
    if (type === undefined)
      throw new ApiRefusal(
        'usage',
        'That format is no single file.',
        `Choose ${Object.keys(EXPORT_KINDS).join(', ')}.`,
      );
    const file = await open(path, 'wx', 0o600);
    const hooks = { write: (text: string) => file.appendFile(text) };
    const exporting = perform(workspace, { operation: 'export', input, face: 'api', hooks });
    const { contacts, leftOut } = await server.track(exporting.finally(() => file.close()));
    const headers = {
      'Tempodex-Contacts': String(contacts),
      'Tempodex-Left-Out': leftOutHeaderOf(leftOut),
    };
    return { name: `contacts-${workspace.tree.moment().today}.${ending}`, type, headers };
  });
}

export function sendBackup(c: ApiContext, server: ApiServer, workspace: Workspace): Promise<Response> {
  const { tree } = workspace;
  return sendFile(c, async (path) => {
    await server.track(writeBackupToDownload(workspace, path, server.closing));
    return { name: `tempodex-${tree.moment().today}.backup`, type: 'application/octet-stream' };
  });
}

export async function sendPhoto(c: ApiContext, workspace: Workspace, name: string): Promise<Response> {
  const [, ending] = /^[\da-f]{40}\.([a-z]{3,4})$/.exec(name) ?? [];
  const bytes = ending === undefined ? undefined : await storedPhoto(workspace, name);
  if (!bytes || ending === undefined) throw new ApiRefusal('not-found', 'There is no such photo.');
  const type = PICTURE_TYPES[ending];
  return c.body(new Uint8Array(bytes), 200, {
    ...INERT,
    'Content-Type': type ?? 'application/octet-stream',
    ...(type === undefined && { 'Content-Disposition': 'attachment' }),
    'Cache-Control': 'private, max-age=86400, immutable',
  });
}
