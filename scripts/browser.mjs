// A real Chromium and a served page, for the tests, the benchmark and the README's picture.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** The program that CHROMIUM names, or else the first on the PATH. */
export function findChromium() {
  const onPath = NAMES.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)));
  return (process.env.CHROMIUM ? [process.env.CHROMIUM] : onPath).find((path) => existsSync(path));
}

/** It can reach nothing but loopback. */
export async function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('This needs Chromium. Install it, or set CHROMIUM to its path.');
  const { chromium } = await import('playwright-core');
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
  ];
  return chromium.launch({ executablePath, args });
}

/** The link that a running `tempodex web` or `tempodex demo --web` prints. */
export async function linkFrom(child) {
  for await (const line of createInterface({ input: child.stdout })) if (line.includes('#link=')) return line;
  throw new Error('tempodex ended without printing a link.');
}
