import { spawn } from 'node:child_process';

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
