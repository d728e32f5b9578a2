import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { parseConfig } from '../../src/app/config.ts';
import { startApp } from '../../src/app/running/app.ts';
import { createLogger } from '../../src/platform/logging/logger.ts';
import { Client, PASSWORD } from './client.ts';
import { createDatabase } from './database.ts';

export const ADMIN_EMAIL = 'admin@example.com';
export const JWT_SECRET = 'a secret for tests, long enough to be accepted';

/** What a test's server starts from. An empty string unsets one. */
export const TEST_SETTINGS = {
  PORT: '0',
  JWT_SECRET,
  ADMIN_EMAIL,
  ADMIN_PASSWORD: PASSWORD,
  RATE_LIMIT_PER_MINUTE: '0',
  SHUTDOWN_DELAY_MS: '0',
};

/** The clients of a server that is listening at `url`. */
export function clientsOf(url) {
  const anonymous = new Client(url);
  let admin;
  const server = {
    url,
    anonymous,
    admin: () => (admin ??= anonymous.logIn(ADMIN_EMAIL)),
    newUser: async (overrides = {}) => (await server.admin()).newUser(overrides),
  };
  return server;
}

/** Starts the app in this process, on a real port. Without DATABASE_URL it gets a database of its own. */
export async function startServer(settings = {}, plugins = []) {
  const database = settings.DATABASE_URL ? undefined : await createDatabase();
  const config = parseConfig({ ...TEST_SETTINGS, DATABASE_URL: database?.url, ...settings });
  const logs = [];
  const logger = await createLogger(config.LOG_LEVEL, {
    write(line) {
      logs.push(JSON.parse(line));
      if (logs.at(-1).level === 'error') console.error(line);
    },
  });
  const app = await startApp(
    config,
    logger,
    (error) => {
      throw error;
    },
    plugins,
  );
  return {
    ...clientsOf(app.url),
    app,
    database,
    logs,
    async close() {
      await app.close();
      await database?.drop();
    },
  };
}

/** One server for the tests of a file, or of a describe block. `settings` may be a function, to be read late. */
export function useServer(settings = {}, plugins = []) {
  const server = {};
  beforeAll(async () => {
    Object.assign(server, await startServer(typeof settings === 'function' ? await settings() : settings, plugins));
  });
  afterAll(() => server.close?.());
  return server;
}

/** One on this database, which is closed when the test ends. */
export async function serverOn({ url }, settings = {}) {
  const server = await startServer({ DATABASE_URL: url, ...settings });
  onTestFinished(server.close);
  return server;
}
