import type { Config } from '../config/settings.js';

/** Settings from the command line, which outlast changes to the file. */
export type Overrides = Partial<Config['daemon']>;

export function withOverrides(config: Config, overrides: Overrides): Config {
  return { ...config, daemon: { ...config.daemon, ...overrides } };
}
