import { writeFileSync } from 'node:fs';
import { findHome, type Home } from '../../src/config/home.js';
import { temporaryFolder } from '../support/folders.js';

/** A home whose folder does not exist yet. */
export function newHome(): Home {
  return findHome({ TEMPODEX_HOME: `${temporaryFolder()}/home` }, process.platform);
}

export function homeWith(config: string): Home {
  const home = findHome({ TEMPODEX_HOME: temporaryFolder() }, process.platform);
  writeFileSync(home.configFile, config);
  return home;
}
