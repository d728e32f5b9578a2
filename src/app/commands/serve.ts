import { createLogger } from '../../platform/logging/logger.ts';
import type { Config } from '../config.ts';
import { type App, startApp } from '../running/app.ts';
import { runUntilStopped } from './run-until-stopped.ts';
import type { Shell } from './shell.ts';

export async function serve(shell: Shell): Promise<void> {
  const config = await shell.config();
  const logger = await createLogger(config.LOG_LEVEL);
  await runUntilStopped(logger, config.SHUTDOWN_DELAY_MS, async (onFatal) => {
    const app = await startApp(config, logger, onFatal);
    logger.info({ url: `${app.url}/graphql`, data: app.dataLocation }, 'listening');
    // The banner goes to standard error, not to the log: it is for a person, and may contain the first password.
    shell.messages.write(banner(app, config));
    return app;
  });
}

function banner({ url, dataLocation, howToLogIn }: App, { APP, GRAPHIQL, PUBLIC_URL }: Config): string {
  const app = APP ? `\n  App      ${PUBLIC_URL ?? url}/app/ (open it in a browser)` : '';
  return `
TodoQL is running.${app}
  Address  ${url}/graphql${GRAPHIQL ? ' (the API, and GraphiQL in a browser)' : ' (the API)'}
  Data     ${dataLocation}
  Log in   ${howToLogIn}

`;
}
