import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

// Needs the git history, and the npm registry for the release's own dependencies.
export default defineConfig({
  ...base,
  test: {
    ...base.test,
    globalSetup: 'test/upgrade/build-release.ts',
    include: ['test/upgrade/*.test.ts'],
    exclude: [],
    testTimeout: 180_000,
  },
});
