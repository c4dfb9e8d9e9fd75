import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writePrivately } from '../config/private-file.js';

export function openInBrowser(url: string): void {
  const [program = '', ...options] =
    process.platform === 'win32'
      ? ['rundll32', 'url.dll,FileProtocolHandler']
      : [process.platform === 'darwin' ? 'open' : 'xdg-open'];
  // The address has been printed, so a machine with no browser loses nothing.
  spawn(program, [...options, url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}

/** Other users of a machine can read a program's arguments. So the browser is given a private file that leads on. */
export async function openSecretInBrowser(url: string, folder: string): Promise<void> {
  const file = join(folder, 'open-page.html');
  const address = url.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
  await writePrivately(file, `<!doctype html><meta http-equiv="refresh" content="0;url=${address}">\n`);
  openInBrowser(pathToFileURL(file).href);
}
