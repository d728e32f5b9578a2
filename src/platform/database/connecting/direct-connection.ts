import pg from 'pg';
import { OperatorError } from '../../../core/errors.ts';
import { OLDEST_POSTGRES } from '../../../core/oldest-postgres.ts';
import { ENCODING_HINT, mayHaveSplitPassword } from '../../../core/urls.ts';
import { connectionOptions, describeUrl } from './database-url.ts';
import { prepareSession } from './session.ts';

/**
 * Runs `work` on a new connection outside the pool, without the pool's statement time-out. Throws if the database's
 * version or encoding is not supported.
 */
export async function withDirectConnection<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = await connect(url);
  try {
    await assertSupported(client);
    await prepareSession(client);
    return await work(client);
  } finally {
    await client.end();
  }
}

async function connect(url: string): Promise<pg.Client> {
  try {
    const client = new pg.Client({ ...connectionOptions(url), connectionTimeoutMillis: 10_000 });
    // An `error` event with no listener would end the process. Ignoring it is safe: the running statement rejects too.
    client.on('error', () => {});
    await client.connect();
    return client;
  } catch (cause) {
    throw cannotConnect(url, cause);
  }
}

export function cannotConnect(url: string, cause: unknown): OperatorError {
  const { message, code } = cause as NodeJS.ErrnoException;
  if (mayHaveSplitPassword(url)) {
    return new OperatorError(`Cannot connect to PostgreSQL (${code ?? 'no answer'}). ${ENCODING_HINT}`);
  }
  return new OperatorError(
    `Cannot connect to PostgreSQL at ${describeUrl(url)}: ${message || code}. ${adviceFor(message)}`,
    {
      cause,
    },
  );
}

function adviceFor(message: string): string {
  if (/unsupported startup parameter.*(options|search_path)/.test(message))
    return 'A pooler takes no `options` in its URL. Set them for the role, as with `alter role current_user set search_path = NAME`.';
  return message.includes('unsupported startup parameter')
    ? 'If DATABASE_URL is a pooler, also set DATABASE_DIRECT_URL.'
    : 'Check that it runs, and check DATABASE_URL.';
}

async function assertSupported(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ major: number; encoding: string }>(
    `select current_setting('server_version_num')::int / 10000 as major, current_setting('server_encoding') as encoding`,
  );
  for (const { major, encoding } of rows) {
    if (major < OLDEST_POSTGRES) {
      throw new OperatorError(`The database is PostgreSQL ${major}. TodoQL needs ${OLDEST_POSTGRES} or later.`);
    }
    if (encoding !== 'UTF8') {
      throw new OperatorError(`The database's encoding is ${encoding}. Create one with ENCODING 'UTF8'.`);
    }
  }
}
