import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

// Needs Debian's postgresql-15, pgbouncer, nginx-light and openssl. Each test starts instances of its own.
export default defineConfig({
  ...base,
  test: { ...base.test, globalSetup: [], include: ['test/proxies/*.test.ts'], exclude: [], testTimeout: 120_000 },
});
