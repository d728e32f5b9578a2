import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const POSTGRES = { globalSetup: 'test/support/global-setup.ts' };

/** Each is a folder of test/ with a script of its own, as it is slow, or needs system packages or a registry. */
const SUITES = {
  browser: { ...POSTGRES, fileParallelism: false },
  caldav: POSTGRES,
  clients: POSTGRES,
  faults: { ...POSTGRES, maxWorkers: 2, testTimeout: 180_000 },
  image: { testTimeout: 900_000 },
  mcp: POSTGRES,
  ntfy: POSTGRES,
  package: { ...POSTGRES, testTimeout: 600_000 },
  // Each test starts a PostgreSQL of its own.
  proxies: {},
  sso: POSTGRES,
  thunderbird: POSTGRES,
  tools: POSTGRES,
  upgrade: { globalSetup: 'test/upgrade/build-release.ts', testTimeout: 180_000 },
  web: { globalSetup: [POSTGRES.globalSetup, 'test/web/support/global-setup.ts'] },
};

const MAIN = {
  ...POSTGRES,
  name: 'main',
  include: ['test/**/*.test.ts'],
  exclude: [`test/{${Object.keys(SUITES)}}/**`],
};

export default defineConfig({
  resolve: {
    alias: [
      // Vite would give the source graphql's ES build and Node gives Pothos the CommonJS one; their types do not mix.
      { find: /^graphql$/, replacement: 'graphql/index.js' },
      { find: /^@node-rs\/argon2$/, replacement: join(import.meta.dirname, 'test/support/quick-hashes.ts') },
    ],
  },
  test: {
    projects: [
      MAIN,
      ...Object.entries(SUITES).map(([name, own]) => ({ ...own, name, include: [`test/${name}/*.test.ts`] })),
    ].map((test, groupOrder) => ({ extends: true, test: { ...test, sequence: { groupOrder } } })),
    // Tests spend much of their time waiting, so there are more workers than cores.
    maxWorkers: Math.min(availableParallelism() + 2, 8),
    // Loading the server anew for each file would take longer than most files' tests.
    isolate: false,
    // As `todoql` sets it. Under `test`, graphql-js is slower and Yoga has another heartbeat.
    env: { NODE_ENV: 'production' },
    reporters: ['minimal'],
    silent: 'passed-only',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000, interval: 25 }, requireAssertions: true },
    coverage: { include: ['src/**'], reporter: ['text-summary', 'html'], thresholds: { lines: 85 } },
  },
});
