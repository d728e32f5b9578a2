import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: { include: ['test/package/*.test.ts'], testTimeout: 600_000, expect: { requireAssertions: true } },
});
