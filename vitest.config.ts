import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Vite would give the source graphql's ES build and Node gives Pothos the CommonJS one; their types do not mix.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    globalSetup: 'test/support/global-setup.ts',
    include: ['test/**/*.test.ts'],
    // These need system packages or a registry, and have scripts of their own.
    exclude: ['**/node_modules/**', 'test/{browser,clients,package,proxies,upgrade}/**'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000, interval: 25 }, requireAssertions: true },
    coverage: { include: ['src/**'], reporter: ['text-summary', 'html'], thresholds: { lines: 85 } },
  },
});
