import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { compile } from '../../scripts/checkout.mjs';

/** Compiles the source once for the tests that run the command, so that they never run a stale `dist`. */
export function setup(project) {
  mkdirSync('.build', { recursive: true });
  const folder = mkdtempSync(join(resolve('.build'), 'test-'));
  compile(folder);
  project.provide('build', folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
