import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.ts',
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // No test may reach the database of whoever runs it.
    env: { TZ: 'UTC', TEMPODEX_DATABASE_URL: '', TEMPODEX_WORKSPACE: '' },
  },
});
