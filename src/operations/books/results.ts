import type { Leftover, RunResult } from '../log/results.js';

export interface Book {
  /** `/` for the root. */
  readonly path: string;
  /** How many contacts are in the book itself. */
  readonly contacts: number;
  /** How many are in it or below it. */
  readonly total: number;
  /** The names of what is mounted on it. */
  readonly remotes: readonly string[];
  readonly devices: readonly string[];
}

export interface CreateBookResult {
  readonly path: string;
  /** False if it was there already. */
  readonly created: boolean;
}

export interface RestoreBookResult extends RunResult {
  readonly dryRun: boolean;
  /** The contacts that have since been merged into others, and stay so. */
  readonly left: readonly Leftover[];
}
