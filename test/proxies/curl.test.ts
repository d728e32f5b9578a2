import { expect, test } from 'vitest';
import { PASSWORD } from '../support/client.ts';
import { launch, spawnServer } from '../support/process.ts';
import { ADMIN_EMAIL } from '../support/server.ts';
import { startPostgres15 } from './postgres-15.ts';

test('curl waits for a challenge, and offers HTTP/2, to a server that reaches PostgreSQL by its socket', async () => {
  const { site, port, asSuperuser } = await startPostgres15();
  await asSuperuser('create database app');
  const { url } = await spawnServer({
    DATABASE_URL: `postgresql://postgres:unused@/app?host=${site.folder}&port=${port}`,
  });
  for (const flag of ['--anyauth', '--http2']) {
    const args = ['--noproxy', '*', '-u', `${ADMIN_EMAIL}:${PASSWORD}`, '--json', '{"query":"{ me { role } }"}'];
    expect((await launch(['curl', flag, ...args, `${url}/graphql`]).exited).stdout).toBe(
      '{"data":{"me":{"role":"ADMIN"}}}',
    );
  }
});
