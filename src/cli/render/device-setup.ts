import { renderUnicodeCompact } from 'uqr';
import { LINK_MINUTES } from '../../operations/access/sessions.js';
import type { DeviceSetup } from '../../operations/devices/results.js';
import { paint } from '../terminal.js';

/** The light modules are the ones drawn, so a terminal with a light theme is given colours of our own. */
function qrLines(text: string): string[] {
  return renderUnicodeCompact(text, { border: 2 })
    .split('\n')
    .map((line) => `  ${paint('whiteOnBlack', line)}`);
}

/** A phone gets in only over TLS, so a plain address is given no code to scan. */
export function setupLines({ davx5Url, profileUrl }: DeviceSetup): string[] {
  const apple = `On an iPhone, iPad or Mac, this address gives a profile. It works once, within ${LINK_MINUTES} minutes:`;
  return [
    ...(davx5Url ? ['', 'On Android, scan this to open DAVx5:', ...qrLines(davx5Url), `  ${davx5Url}`] : []),
    ...(profileUrl
      ? ['', apple, ...(profileUrl.startsWith('https:') ? qrLines(profileUrl) : []), `  ${profileUrl}`]
      : []),
  ];
}
